// The other end of a WorkerThread.
import { parentPort } from "node:worker_threads";
import type { Message } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import { runExport, type Target } from "./run-export.ts";

export interface Call extends Target {
  id: number;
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

async function serve({ id, ...target }: Call): Promise<void> {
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

parentPort?.on("message", (call: Call) => void serve(call));
