import { messageOf } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { analyseRun, type CaughtRun, type UnnumberedResult } from "./analyse-run.ts";
import { WorkerThread } from "./worker-thread.ts";

const ANALYSIS = new URL("./analyse-run.ts", import.meta.url);
/** Only a source faster than real time gets this far ahead. Analysing in its thread then slows it down. */
const MOST_WAITING = 8;

/** Stands in for a run's result, so that a fault in the analysis costs neither the recording nor the run's place. */
function failed({ capture, simulated }: CaughtRun, rig: Rig, error: unknown): UnnumberedResult {
  const message = `The analysis failed (${messageOf(error)}). The samples are kept: please report it with this session.`;
  return {
    test: rig.kind === "bearing" ? "stiffness" : "decay",
    startS: capture.timeS[0],
    endS: capture.timeS[capture.timeS.length - 1],
    simulated,
    repeatBecause: message,
    trace: { x: [], y: [] },
    warnings: [{ code: "analysis-failed", message }],
  };
}

/** Analyses a bench's runs on a thread of their own, and hands the results over in the order of the runs. */
export class AnalysisQueue {
  readonly #thread = new WorkerThread();
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;

  constructor() {
    // Loading the analysis now spares the first run the wait.
    this.#thread.load(ANALYSIS);
  }

  get busy(): boolean {
    return this.#waiting > 0;
  }

  add(run: CaughtRun, rig: Rig, testedAt: string, deliver: (results: UnnumberedResult[]) => void): void {
    const analysed = new Promise<UnnumberedResult[]>((resolve) => {
      if (this.#waiting >= MOST_WAITING) resolve(analyseRun(run, rig, testedAt));
      else resolve(this.#thread.call(ANALYSIS, "analyseRun", run, rig, testedAt));
    }).catch((error: unknown) => [failed(run, rig, error)]);
    this.#waiting++;
    this.#last = Promise.all([analysed, this.#last]).then(([results]) => {
      this.#waiting--;
      deliver(results);
    });
  }

  /** Resolves once every run given so far has been handed over. */
  drained(): Promise<void> {
    return this.#last;
  }

  async close(): Promise<void> {
    await this.#last;
    await this.#thread.close();
  }
}
