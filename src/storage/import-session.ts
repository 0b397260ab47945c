import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../core/rig-error.ts";
import { unpackSession } from "./session-file.ts";
import { listSessions } from "./session-list.ts";
import { openSession } from "./session-reader.ts";
import { newSessionDir } from "./session-writer.ts";

/** Adds a session's file to a data folder, whole or not at all. A session that is there already is left as it is. */
export async function importSession(
  file: string,
  dataDir: string,
): Promise<{ dir: string; wasHere: boolean }> {
  let draft: string | undefined;
  try {
    await mkdir(dataDir, { recursive: true });
    draft = await mkdtemp(join(dataDir, ".import-"));
    await unpackSession(file, draft);
    const { id, rig, startedAt } = (await openSession(draft)).manifest;
    const twin = (await listSessions(dataDir)).find(({ manifest }) => manifest.id === id);
    if (twin) return { dir: twin.dir, wasHere: true };
    const dir = newSessionDir(dataDir, rig.name, new Date(startedAt));
    await rename(draft, dir);
    return { dir, wasHere: false };
  } catch (error) {
    throw fileError("write", dataDir, error);
  } finally {
    if (draft) await rm(draft, { recursive: true, force: true });
  }
}
