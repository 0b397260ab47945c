import { messageOf } from "../core/rig-error.ts";
import type { Capture } from "../kinds/capture.ts";
import { noFinding } from "../kinds/run.ts";
import { analyse, type UnnumberedResult } from "../results/analyse.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { specimenKind, testsOn, type RunResult } from "../runs/kinds.ts";
import { WorkerThread } from "../workers/worker-thread.ts";

const ANALYSIS = new URL("../results/analyse.ts", import.meta.url);
/** Only a source faster than real time gets this far ahead. Analysing in its thread then slows it down. */
const MAX_WAITING = 8;

/** Stands in for a run's result, so that a fault in the analysis costs neither the recording nor the run's place. */
function failed(capture: Capture, rig: Rig, error: unknown): UnnumberedResult {
  const message = `The analysis failed (${messageOf(error)}). The samples are kept: please report it with this session.`;
  const finding = noFinding(testsOn(specimenKind(rig.kind))[0].id, capture, message);
  return {
    ...finding,
    simulated: capture.simulated ?? false,
    warnings: [{ code: "analysis-failed", message }],
  };
}

/** A closed bench's thread has the analysis loaded and compiled, so it is kept this long for the next, such as a replay. */
const SPARE_MS = 60_000;
const spares = new Map<WorkerThread, NodeJS.Timeout>();

function takeThread(): WorkerThread {
  const [thread = new WorkerThread()] = spares.keys();
  clearTimeout(spares.get(thread));
  spares.delete(thread);
  return thread;
}

function putAside(thread: WorkerThread): void {
  const end = () => spares.delete(thread) && void thread.close();
  spares.set(thread, setTimeout(end, SPARE_MS).unref());
}

export interface Delivery {
  /** Gives the results that are now stored, with their numbers. */
  store(results: UnnumberedResult[]): Promise<RunResult[]>;
  announce(result: RunResult): void;
}

/** Analyses a bench's runs on a thread of their own, and hands the results over in the order of the runs. */
export class AnalysisQueue {
  readonly #thread = takeThread();
  readonly #work = this.#thread.module<typeof import("../results/analyse.ts")>(ANALYSIS);
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;
  #isOpen = true;

  constructor() {
    // Loading the analysis now spares the first run the wait.
    this.#thread.load(ANALYSIS);
  }

  get busy(): boolean {
    return this.#waiting > 0;
  }

  add(capture: Capture, rig: Rig, delivery: Delivery): void {
    const analysed = new Promise<UnnumberedResult[]>((resolve) => {
      if (this.#waiting >= MAX_WAITING) resolve(analyse(capture, rig));
      else resolve(this.#work("analyse", capture, rig));
    }).catch((error: unknown) => [failed(capture, rig, error)]);
    this.#waiting++;
    this.#last = Promise.all([analysed, this.#last]).then(async ([results]) => {
      const stored = await delivery.store(results);
      this.#waiting--;
      for (const result of stored) delivery.announce(result);
    });
  }

  /** Resolves once every run given so far has been handed over. */
  drained(): Promise<void> {
    return this.#last;
  }

  async close(): Promise<void> {
    await this.#last;
    if (this.#isOpen) putAside(this.#thread);
    this.#isOpen = false;
  }
}
