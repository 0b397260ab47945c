// A folder for work in progress is named for its process, so that a later one can tell when a kill has left it behind.
import { createHash } from "node:crypto";
import { mkdtemp, readdir, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf } from "../core/rig-error.ts";

/** Hashed, as a host's name may hold anything. */
const hostKey = () => createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

async function idleMs(dir: string): Promise<number> {
  const paths = [dir, ...(await readdir(dir)).map((name) => join(dir, name))];
  const times = await Promise.all(paths.map(async (path) => (await stat(path)).mtimeMs));
  return Date.now() - Math.max(...times);
}

/**
 * Removes the drafts whose process has ended. One of another computer, or whose process number is in use again, goes
 * once nothing has been written in it for `maxIdleMs`. It never rejects: what cannot be removed does no harm.
 */
export async function removeDeadDrafts(parent: string, prefix: string, maxIdleMs = Infinity): Promise<void> {
  for (const name of await readdir(parent).catch(() => [])) {
    const owner = name.startsWith(prefix) && /^(?:(\w{8})-(\d+)-)?\w{6}$/.exec(name.slice(prefix.length));
    if (!owner) continue;
    const dir = join(parent, name);
    const isOrphan = owner[1] === hostKey() && hasEnded(Number(owner[2]));
    if (isOrphan || (await idleMs(dir).catch(() => 0)) > maxIdleMs) {
      await rm(dir, { recursive: true, force: true }).catch(() => undefined);
    }
  }
}

export function makeDraft(parent: string, prefix: string): Promise<string> {
  return mkdtemp(join(parent, `${prefix}${hostKey()}-${process.pid}-`));
}
