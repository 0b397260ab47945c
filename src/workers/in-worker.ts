import { WorkerThread, type Calls } from "./worker-thread.ts";

/** Two, so that a quick request need not wait behind a long one. */
const THREADS = [new WorkerThread(), new WorkerThread()];
/** An idle thread still holds the memory of its last job. */
const IDLE_MS = 60_000;
const idleTimers = new Map<WorkerThread, NodeJS.Timeout>();

/** A module's functions, run on whichever shared thread is less busy. `Module` is `typeof import(…)` of the same file. */
export function inWorker<Module>(moduleUrl: URL): Calls<Module> {
  return (name, ...args) => {
    const thread = THREADS.reduce((idlest, other) => (other.calls < idlest.calls ? other : idlest));
    clearTimeout(idleTimers.get(thread));
    return thread
      .module<Module>(moduleUrl)(name, ...args)
      .finally(() => {
        clearTimeout(idleTimers.get(thread));
        if (thread.calls === 0)
          idleTimers.set(thread, setTimeout(() => void thread.close(), IDLE_MS).unref());
      });
  };
}
