import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { isSessionFolder } from "./session-layout.ts";
import { openSession } from "./session-reader.ts";
import type { Session } from "./session-types.ts";

/** Deep enough for data/2026/chains/monday, and shallow enough that naming a home folder does no harm. */
const MAX_DEPTH = 3;

/** The session folders in a data folder, which may itself be one or keep them in folders of its own. */
export async function findSessionDirs(dataDir: string, depth = MAX_DEPTH): Promise<string[]> {
  if (isSessionFolder(dataDir)) return [dataDir];
  if (depth === 0) return [];
  const entries = await readdir(dataDir, { withFileTypes: true }).catch(() => []);
  const dirs: string[] = [];
  for (const entry of entries) {
    if (!entry.isDirectory() || entry.name.startsWith(".") || entry.name === "node_modules") continue;
    dirs.push(...(await findSessionDirs(join(dataDir, entry.name), depth - 1)));
  }
  return dirs;
}

/** The sessions in a data folder, newest first. One that cannot be opened hides no other. */
export async function listSessions(
  dataDir: string,
  onUnreadable?: (dir: string, error: unknown) => void,
): Promise<Session[]> {
  const sessions: Session[] = [];
  for (const dir of await findSessionDirs(dataDir)) {
    try {
      sessions.push(await openSession(dir));
    } catch (error) {
      onUnreadable?.(dir, error);
    }
  }
  return sessions.sort((a, b) => Date.parse(b.manifest.startedAt) - Date.parse(a.manifest.startedAt));
}
