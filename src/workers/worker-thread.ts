import { extname } from "node:path";
import { Worker, workerData } from "node:worker_threads";
import { catalogueFolders } from "../core/catalogue-folders.ts";
import { RigError } from "../core/rig-error.ts";
import type { Answer, Call } from "./worker-main.ts";

const OWN_EXTENSION = extname(import.meta.filename);
/** By default a busy thread keeps 48 MB for short-lived objects, of which an analysis needs few at a time. */
const resourceLimits = { maxYoungGenerationSizeMb: 6 };

/** What a thread is told as it starts. */
export interface ThreadSettings {
  /** It gives way to the main thread where the processors are all busy. */
  inBackground: boolean;
}

export const isOnWorkerThread = (workerData as Partial<ThreadSettings> | null)?.inBackground !== undefined;

/** A module's address names its source, but once built it is JavaScript. */
export function loadable(moduleUrl: URL): string {
  return String(moduleUrl).replace(/\.ts$/, OWN_EXTENSION);
}

function startWorker(settings: ThreadSettings): Worker {
  const options = { resourceLimits, workerData: settings };
  const main = loadable(new URL("./worker-main.ts", import.meta.url));
  if (OWN_EXTENSION === ".js") return new Worker(new URL(main), options);
  // Node 20 does not pass a TypeScript loader on to a thread.
  const withLoader = `
    const { register } = await import(${JSON.stringify(import.meta.resolve("tsx/esm/api"))});
    register();
    await import(${JSON.stringify(main)});`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(withLoader)}`), {
    execArgv: [],
    ...options,
  });
}

type Work = (...args: never[]) => unknown;

/** Calls one of a module's exported functions by name. Arguments and the result are copied, so they must be plain data. */
export type Calls<Module> = <Name extends keyof Module & string>(
  name: Name,
  ...args: Parameters<Extract<Module[Name], Work>>
) => Promise<Awaited<ReturnType<Extract<Module[Name], Work>>>>;

/** The same calls, with their results in another form. */
export type CallsGiving<Module, Result> = <Name extends keyof Module & string>(
  name: Name,
  ...args: Parameters<Extract<Module[Name], Work>>
) => Result;

interface Waiting {
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

/** A thread that runs exported functions, so that their work does not hold up acquisition. It starts on first use. */
export class WorkerThread {
  #worker?: Worker;
  readonly #waiting = new Map<number, Waiting>();
  readonly #settings: ThreadSettings;
  #nextId = 0;

  constructor(settings: ThreadSettings = { inBackground: false }) {
    this.#settings = settings;
  }

  /** `Module` is `typeof import(…)` of the same file. A RigError comes back as one. */
  module<Module>(moduleUrl: URL): Calls<Module> {
    return ((name: string, ...args: unknown[]) => this.#call(moduleUrl, name, args)) as Calls<Module>;
  }

  /** Starts the thread and imports a module ahead of the first call, which will report any fault. */
  load(moduleUrl: URL): void {
    this.#call(moduleUrl, undefined, []).catch(() => undefined);
  }

  async close(): Promise<void> {
    const worker = this.#worker;
    this.#abandon(new Error("The worker thread was closed."));
    await worker?.terminate();
  }

  #call(moduleUrl: URL, exportName: string | undefined, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const worker = (this.#worker ??= this.#start());
      const id = this.#nextId++;
      worker.postMessage({
        id,
        moduleUrl: loadable(moduleUrl),
        exportName,
        args,
        folders: catalogueFolders(),
      } satisfies Call);
      this.#waiting.set(id, { resolve, reject });
      worker.ref();
    });
  }

  #start(): Worker {
    const worker = startWorker(this.#settings);
    const lost = (error: unknown) => this.#worker === worker && this.#abandon(error);
    worker.on("message", (answer: Answer) => this.#settle(answer));
    worker.on("error", lost);
    worker.on("exit", (status) => lost(new Error(`The worker thread ended with status ${status}.`)));
    return worker;
  }

  #settle(answer: Answer): void {
    const waiting = this.#waiting.get(answer.id);
    this.#waiting.delete(answer.id);
    if (this.#waiting.size === 0) this.#worker?.unref();
    if (answer.kind === "returned") waiting?.resolve(answer.value);
    else waiting?.reject(answer.kind === "refused" ? new RigError(answer.code, answer.phrase) : answer.error);
  }

  #abandon(error: unknown): void {
    this.#worker = undefined;
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}
