// On Windows a reader, an indexer or a virus scanner that has a file open holds up its renaming for a moment.
import { renameSync } from "node:fs";
import { rename } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./rig-error.ts";

const MAX_ATTEMPTS = 20;
const PAUSE_MS = 50;

function throwUnlessHeld(error: unknown, attempt: number): void {
  const isHeld = process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "");
  if (!isHeld || attempt === MAX_ATTEMPTS) throw error;
}

/** Puts a file or folder in its place, waiting up to a second for another program to let go of it. */
export async function renameWithRetry(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      throwUnlessHeld(error, attempt);
      await sleep(PAUSE_MS);
    }
  }
}

/** The same, for a change that nothing may come between. It blocks the thread while it waits. */
export function renameWithRetrySync(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      throwUnlessHeld(error, attempt);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}
