// The other end of a WorkerThread.
import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { setCatalogueFolders } from "../core/catalogue-folders.ts";
import type { Message } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import { runExport, type Target } from "./run-export.ts";
import type { ThreadSettings } from "./worker-thread.ts";

export interface Call extends Target {
  id: number;
  /** Of the catalogue. */
  folders: string[];
}

export type Answer = { id: number } & (
  | { kind: "returned"; value: unknown }
  | { kind: "refused"; code: string; phrase: Message }
  | { kind: "threw"; error: unknown }
);

/** Bytes that have their memory to themselves are handed over, not copied. */
function memoryOf(value: unknown): ArrayBuffer[] {
  const isWhole = value instanceof Uint8Array && value.byteLength === value.buffer.byteLength;
  return isWhole && value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
}

async function serve({ id, folders, ...target }: Call): Promise<void> {
  setCatalogueFolders(folders);
  const answer = (message: Answer, handedOver?: ArrayBuffer[]) =>
    parentPort?.postMessage(message, handedOver);
  try {
    const value = await runExport(target);
    answer({ id, kind: "returned", value }, memoryOf(value));
  } catch (error) {
    if (error instanceof RigError) answer({ id, kind: "refused", code: error.code, phrase: error.phrase });
    else answer({ id, kind: "threw", error });
  }
}

/** To a third of the main thread's share. Only Linux keeps a priority for each thread: elsewhere the whole process would slow. */
function giveWay(): void {
  try {
    if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 5));
  } catch {
    // A sandbox may forbid it, and the work is done all the same.
  }
}

if ((workerData as ThreadSettings).inBackground) giveWay();
parentPort?.on("message", (call: Call) => void serve(call));
