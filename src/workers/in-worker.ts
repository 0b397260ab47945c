import { runExport, type Target } from "./run-export.ts";
import { isOnWorkerThread, loadable, WorkerThread, type Calls, type CallsGiving } from "./worker-thread.ts";

type AsBytes = typeof import("./as-bytes.ts");
const AS_BYTES = new URL("./as-bytes.ts", import.meta.url);

/** An idle thread still holds the memory of its last job. */
const IDLE_MS = 60_000;

/** Threads that share work of one kind. */
export class Lane {
  readonly #seats: { thread: WorkerThread; jobs: number; idle?: NodeJS.Timeout }[];
  readonly #closesIdle: boolean;

  constructor(threads: number, { closesIdle }: { closesIdle: boolean }) {
    this.#seats = Array.from({ length: threads }, () => ({
      thread: new WorkerThread({ inBackground: true }),
      jobs: 0,
    }));
    this.#closesIdle = closesIdle;
  }

  /** The least busy thread, which stays open until it is released. */
  take(): { thread: WorkerThread; release: () => void } {
    const seat = this.#seats.reduce((idlest, other) => (other.jobs < idlest.jobs ? other : idlest));
    clearTimeout(seat.idle);
    seat.jobs++;
    const release = () => {
      if (--seat.jobs === 0 && this.#closesIdle)
        seat.idle = setTimeout(() => void seat.thread.close(), IDLE_MS).unref();
    };
    return { thread: seat.thread, release };
  }
}

/** Analyses, reports and downloads. Two threads, so that one long job does not hold up the next. */
const JOBS = new Lane(2, { closesIdle: true });

/** Lists and details, which must not wait behind a job. Its one thread remembers what it has read. */
export const LOOKUPS = new Lane(1, { closesIdle: false });

const targetOf = (moduleUrl: URL, exportName: string, args: unknown[]): Target => ({
  moduleUrl: loadable(moduleUrl),
  exportName,
  args,
});

/** A module's functions, run on a shared thread. `Module` is `typeof import(…)` of the same file. */
export function inWorker<Module>(moduleUrl: URL, lane = JOBS): Calls<Module> {
  // Work that is off the main thread already starts no threads of its own.
  if (isOnWorkerThread)
    return ((name, ...args) => runExport(targetOf(moduleUrl, name, args))) as Calls<Module>;
  return (name, ...args) => {
    const { thread, release } = lane.take();
    return thread
      .module<Module>(moduleUrl)(name, ...args)
      .finally(release);
  };
}

/** The same, with each result as the bytes of its JSON. However large it is, it costs this thread nothing. */
export function jsonInWorker<Module>(moduleUrl: URL, lane = JOBS): CallsGiving<Module, Promise<Uint8Array>> {
  return (name, ...args) => inWorker<AsBytes>(AS_BYTES, lane)("asJson", targetOf(moduleUrl, name, args));
}

/** The same for functions that give text or bytes, whole or bit by bit. Each piece is made only when it is asked for. */
export function streamInWorker<Module>(moduleUrl: URL): CallsGiving<Module, AsyncIterable<Uint8Array>> {
  return async function* (name, ...args) {
    const { thread, release } = JOBS.take();
    const work = thread.module<AsBytes>(AS_BYTES);
    try {
      const stream = await work("openStream", targetOf(moduleUrl, name, args));
      try {
        for (let piece; (piece = await work("nextPiece", stream));) yield piece;
      } finally {
        await work("closeStream", stream);
      }
    } finally {
      release();
    }
  };
}
