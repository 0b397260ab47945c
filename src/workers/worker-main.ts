// The other end of a WorkerThread.
import { parentPort } from "node:worker_threads";
import type { Message } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";

export interface Call {
  id: number;
  moduleUrl: string;
  /** With none, the module is only loaded. */
  exportName?: string;
  args: unknown[];
}

export type Answer = { id: number } & (
  | { kind: "returned"; value: unknown }
  | { kind: "refused"; code: string; phrase: Message }
  | { kind: "threw"; error: unknown }
);

async function serve({ id, moduleUrl, exportName, args }: Call): Promise<void> {
  const answer = (message: Answer) => parentPort?.postMessage(message);
  try {
    const module = (await import(moduleUrl)) as Record<string, (...args: unknown[]) => unknown>;
    answer({ id, kind: "returned", value: exportName && (await module[exportName](...args)) });
  } catch (error) {
    if (error instanceof RigError) answer({ id, kind: "refused", code: error.code, phrase: error.phrase });
    else answer({ id, kind: "threw", error });
  }
}

parentPort?.on("message", (call: Call) => void serve(call));
