import { WorkerThread } from "./worker-thread.ts";

/** Two, so that a quick request need not wait behind a long one. */
const THREADS = [new WorkerThread(), new WorkerThread()];
/** An idle thread still holds the memory of its last job. */
const IDLE_MS = 60_000;
const idleTimers = new Map<WorkerThread, NodeJS.Timeout>();

/** Runs a module's exported function on another thread. Arguments and the result must be plain data. */
export async function inWorker<Result>(
  moduleUrl: URL | string,
  exportName: string,
  ...args: unknown[]
): Promise<Result> {
  const thread = THREADS.reduce((least, other) => (other.calls < least.calls ? other : least));
  clearTimeout(idleTimers.get(thread));
  try {
    return await thread.call<Result>(moduleUrl, exportName, ...args);
  } finally {
    clearTimeout(idleTimers.get(thread));
    if (thread.calls === 0) idleTimers.set(thread, setTimeout(() => void thread.close(), IDLE_MS).unref());
  }
}
