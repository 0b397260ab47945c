import type { Imported } from "../../../../results/archive/import-into-catalogue.ts";
import { address, navigate, post, toast, upload } from "../../ui/index.ts";

/** Adds a colleague's .rigscope file to the sessions, and opens it. */
export async function importSession(file: File): Promise<void> {
  const { name, wasHere } = await post<Imported>("/sessions/import", { file: await upload(file) });
  toast(wasHere ? "This session is already here, and was left as it is." : "The session has been added.");
  navigate(address(["sessions", name]));
}
