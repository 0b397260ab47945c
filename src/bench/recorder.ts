import type { TriggerState } from "../acquisition/trigger.ts";
import type { Capture } from "../kinds/capture.ts";
import { IdleFilter } from "../pipeline/idle-filter.ts";
import { Pipeline, type PipelineOutput } from "../pipeline/pipeline.ts";
import type { Streamed } from "../pipeline/sample-stream.ts";
import { numbered, type UnnumberedResult } from "../results/analyse.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import type { JournalEntry, JournalRecord, SessionWriter } from "../storage/session-types.ts";
import { inWorker } from "../workers/in-worker.ts";
import type { AnalysisQueue } from "./analysis-queue.ts";

const sessionWork = inWorker<typeof import("../results/archive/correct-session.ts")>(
  new URL("../results/archive/correct-session.ts", import.meta.url),
);

const HEALTH_EVERY_MS = 10_000;
/** The rest are on the disk. */
const RESULTS_HELD = 200;

/** A journal record before it is timed. A replay brings the times of the original. */
export type Entry = JournalEntry & { hostMs?: number };

export interface RecorderOptions {
  writer: SessionWriter;
  queue: AnalysisQueue;
  /** When the samples were taken, if not now. */
  testedAt?: string;
  onResult: (result: RunResult) => void;
  onError: (error: Error) => void;
}

/** One session being recorded. Its runs come from what the journal holds, and get a number only once they are stored. */
export class Recorder {
  readonly writer: SessionWriter;
  /** Sees all that arrives, whether it is kept or not. */
  readonly pipeline: Pipeline;
  readonly results: RunResult[] = [];
  readonly #options: RecorderOptions;
  /** Sees the journal alone, as a replay will. Where everything is kept, the two pipelines are one. */
  readonly #journalled: Pipeline;
  readonly #filter?: IdleFilter;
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
    const newPipeline = () => new Pipeline(this.rig, { simulated, startedAt: options.testedAt ?? startedAt });
    this.pipeline = newPipeline();
    this.#filter = this.rig.keep === "runs" ? new IdleFilter(this.rig, this.pipeline) : undefined;
    this.#journalled = this.#filter ? newPipeline() : this.pipeline;
  }

  get rig(): Rig {
    return this.writer.manifest.rig;
  }

  get runs(): number {
    return this.#runs;
  }

  get triggerState(): TriggerState {
    const { trigger, isWaiting } = this.#journalled;
    return trigger.state === "capturing" || isWaiting ? "capturing" : this.pipeline.trigger.state;
  }

  get ageMs(): number {
    return performance.now() - this.#startMs;
  }

  take(entry: Entry): Streamed[] {
    this.#hostMs = entry.hostMs ?? performance.now() - this.#startMs;
    const record = { ...entry, hostMs: this.#hostMs };
    const { streamed } = this.#filter ? this.#sift(record, this.#filter) : this.#journal(record);
    if (this.pipeline.stream.simulated) this.writer.markSimulated();
    if (this.#hostMs >= this.#healthDueMs) this.#saveHealth();
    return streamed;
  }

  /** Analyses the run that is under way, if any, and resolves once all is on the disk. */
  async close(): Promise<void> {
    for (const record of this.#filter?.end() ?? []) this.#journal(record);
    this.#analyse(this.#journalled.end().captures);
    if (this.#filter) this.pipeline.end();
    if (this.pipeline.stream.simulated) this.writer.markSimulated();
    await this.#options.queue.drained();
    this.#saveHealth();
    await this.writer.close();
    if (!this.#trustedClock || !this.#journalled.stream.clockError?.warning) return;
    const reason = "The rate proved wrong after the first runs.";
    await sessionWork("correctSession", this.writer.dir, [], reason).catch(this.#options.onError);
  }

  #sift(record: JournalRecord, filter: IdleFilter): PipelineOutput {
    const output = this.pipeline.take(record);
    const isWanted = this.triggerState === "capturing";
    for (const kept of filter.take(record, output, { isWanted })) this.#journal(kept);
    return output;
  }

  #journal(record: JournalRecord): PipelineOutput {
    this.writer.append(record);
    const output = this.#journalled.take(record);
    this.#analyse(output.captures);
    return output;
  }

  #analyse(captures: Capture[]): void {
    if (this.writer.failure) return;
    for (const capture of captures) {
      const hasSamples = this.writer.journalled();
      this.#options.queue.add(capture, this.rig, {
        store: async (results) => ((await hasSamples) ? this.#store(results) : []),
        announce: (result) => this.#announce(result),
      });
    }
  }

  async #store(results: UnnumberedResult[]): Promise<RunResult[]> {
    const stored: RunResult[] = [];
    for (const result of numbered(results, this.#runs + 1))
      if (await this.writer.addResult(result)) stored.push(result);
    return stored;
  }

  #announce(result: RunResult): void {
    this.#runs = result.run;
    this.#trustedClock ||= !result.warnings.some(({ code }) => code === "wrong-rate");
    if (this.results.push(result) > RESULTS_HELD) this.results.shift();
    this.#options.onResult(result);
  }

  #saveHealth(): void {
    this.writer.addHealth(this.#hostMs, this.pipeline.stream.health());
    this.#healthDueMs = this.#hostMs + HEALTH_EVERY_MS;
  }
}
