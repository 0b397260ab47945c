import { counted } from "../../../../core/number-text.ts";
import type { Imported } from "../../../../results/archive/import-into-catalogue.ts";
import { address, navigate, post, toast, upload } from "../../ui/index.ts";

function outcomeText({ wasHere, merged }: Imported): string {
  if (!wasHere) return "The session has been added.";
  if (!merged) return "This session is already here, and the file holds nothing newer.";
  const { recording, runs, revisions, annotations, reanalysed } = merged;
  const gains = [
    runs > 0 ? counted(runs, "run") : recording && "the later part of its recording",
    revisions > 0 && counted(revisions, "revision"),
    annotations > 0 && counted(annotations, "note or exclusion", "notes or exclusions"),
  ].filter((gain) => gain !== false);
  const gained = gains.length > 0 ? `, and has gained ${new Intl.ListFormat("en-GB").format(gains)}` : "";
  const again = reanalysed ? " All of it was analysed again, with the newer calibration." : "";
  return `This session was already here${gained}.${again}`;
}

/** Adds a colleague's .rigscope file to the sessions, or merges it into the one that is here, and opens it. */
export async function importSession(file: File): Promise<void> {
  const imported = await post<Imported>("/sessions/import", { file: await upload(file) });
  toast(outcomeText(imported));
  navigate(address(["sessions", imported.name]));
}
