import { post } from "../state/api.ts";
import { toast } from "./toast.tsx";

/** Puts a change of the rig to use, and says where it is kept. */
export async function saveToRig(path: string, change: object): Promise<void> {
  const { rigFile } = await post<{ rigFile?: string }>(path, change);
  toast(
    rigFile
      ? "Saved in the rig file. A new session has begun."
      : "In use until rigscope ends, as this rig has no rig file.",
  );
}
