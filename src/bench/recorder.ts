import { Pipeline, type PipelineOutput } from "../pipeline/pipeline.ts";
import type { Streamed } from "../pipeline/sample-stream.ts";
import { numbered, type UnnumberedResult } from "../results/analyse.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import type { JournalEvent, SessionWriter } from "../storage/session-types.ts";
import { inWorker } from "../workers/in-worker.ts";
import type { AnalysisQueue } from "./analysis-queue.ts";

const sessionWork = inWorker<typeof import("../results/archive/correct-session.ts")>(
  new URL("../results/archive/correct-session.ts", import.meta.url),
);

const HEALTH_EVERY_MS = 10_000;
/** The rest are on the disk. */
const RESULTS_HELD = 200;

/** A journal record before it is timed. A replay brings the times of the original. */
export type Entry = ({ kind: "bytes"; bytes: Uint8Array } | JournalEvent) & { hostMs?: number };

export interface RecorderOptions {
  writer: SessionWriter;
  queue: AnalysisQueue;
  /** When the samples were taken, if not now. */
  testedAt?: string;
  onResult: (result: RunResult) => void;
  onError: (error: Error) => void;
}

/** One session being recorded: everything goes to the journal first, then through the pipeline. */
export class Recorder {
  readonly writer: SessionWriter;
  readonly pipeline: Pipeline;
  readonly results: RunResult[] = [];
  readonly #options: RecorderOptions;
  readonly #startMs = performance.now();
  #runs = 0;
  /** Some run was stored before the clock was known to be wrong. */
  #trustedClock = false;
  #hostMs = 0;
  #healthDueMs = HEALTH_EVERY_MS;

  constructor(options: RecorderOptions) {
    this.#options = options;
    this.writer = options.writer;
    const { simulated, startedAt } = this.writer.manifest;
    this.pipeline = new Pipeline(this.rig, { simulated, startedAt: options.testedAt ?? startedAt });
  }

  get rig(): Rig {
    return this.writer.manifest.rig;
  }

  get runs(): number {
    return this.#runs;
  }

  take(entry: Entry): Streamed[] {
    this.#hostMs = entry.hostMs ?? performance.now() - this.#startMs;
    const record = { ...entry, hostMs: this.#hostMs };
    this.writer.append(record);
    return this.#use(this.pipeline.take(record));
  }

  /** Analyses the run that is under way, if any, and resolves once all is on the disk. */
  async close(): Promise<void> {
    this.#use(this.pipeline.end());
    await this.#options.queue.drained();
    this.#saveHealth();
    await this.writer.close();
    if (!this.#trustedClock || !this.pipeline.stream.clockError?.warning) return;
    const reason = "The rate proved wrong after the first runs.";
    await sessionWork("correctSession", this.writer.dir, [], reason).catch(this.#options.onError);
  }

  #use({ streamed, captures }: PipelineOutput): Streamed[] {
    if (this.pipeline.stream.simulated) this.writer.markSimulated();
    if (this.#hostMs >= this.#healthDueMs) this.#saveHealth();
    for (const capture of captures)
      this.#options.queue.add(capture, this.rig, (results) => this.#store(results));
    return streamed;
  }

  #store(results: UnnumberedResult[]): void {
    for (const result of numbered(results, this.#runs + 1)) {
      this.#runs = result.run;
      this.#trustedClock ||= !result.warnings.some(({ code }) => code === "wrong-rate");
      this.writer.addResult(result);
      if (this.results.push(result) > RESULTS_HELD) this.results.shift();
      this.#options.onResult(result);
    }
  }

  #saveHealth(): void {
    this.writer.addHealth(this.#hostMs, this.pipeline.stream.counter.health());
    this.#healthDueMs = this.#hostMs + HEALTH_EVERY_MS;
  }
}
