// The journal's exclusive creation is what keeps a second writer out. This file tells readers whether the first lives.
import { rm, stat, utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf } from "../core/rig-error.ts";
import { readJson, unlessMissing, writeJson } from "./files.ts";
import { FILES } from "./session-layout.ts";
import type { SessionState } from "./session-types.ts";

/** A process number may be used again, and means nothing on another machine; a lock left untouched is dead. */
const STALE_AFTER_MS = 30_000;

interface Holder {
  host: string;
  pid: number;
}

const lockPath = (dir: string) => join(dir, FILES.recording);

export function takeLock(dir: string): Promise<void> {
  return writeJson(lockPath(dir), { host: hostname(), pid: process.pid } satisfies Holder);
}

export function refreshLock(dir: string, now = new Date()): Promise<void> {
  return utimes(lockPath(dir), now, now);
}

/** Leaves the lock behind, dead, as the mark of a session that did not end well. */
export function abandonLock(dir: string): Promise<void> {
  return refreshLock(dir, new Date(Date.now() - 2 * STALE_AFTER_MS));
}

export function releaseLock(dir: string): Promise<void> {
  return rm(lockPath(dir), { force: true });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

export async function sessionState(dir: string): Promise<SessionState> {
  const path = lockPath(dir);
  const holder = (await readJson(path)) as Partial<Holder> | undefined;
  const lock = await unlessMissing(path, stat(path));
  if (!lock) return "finished";
  if (!holder?.pid || Date.now() - lock.mtimeMs > STALE_AFTER_MS) return "interrupted";
  return holder.host !== hostname() || isRunning(holder.pid) ? "recording" : "interrupted";
}
