// A copy that was taken while the session was recording lacks whatever came later, and says so in this file.
import { join } from "node:path";
import { z } from "zod";
import { readJson } from "./files.ts";

export const COPY_MARK = "copy.json";

const markSchema = z.object({ takenAt: z.iso.datetime() });

export const copyMark = (takenAt: Date) => `${JSON.stringify({ takenAt })}\n`;

/** When the copy was taken, in ISO 8601. Undefined for the original, and for a copy of the ended session. */
export async function copiedWhileRecordingAt(dir: string): Promise<string | undefined> {
  return markSchema.safeParse(await readJson(join(dir, COPY_MARK))).data?.takenAt;
}
