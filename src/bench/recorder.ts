import { HealthCounter } from "../acquisition/health-counter.ts";
import type { RunResult } from "../analysis/run-result.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalEvent, SessionWriter } from "../storage/session-types.ts";
import type { UnnumberedResult } from "./analyse-run.ts";
import type { AnalysisQueue } from "./analysis-queue.ts";
import { Pipeline, type PipelineOutput } from "./pipeline.ts";
import type { Streamed } from "./sample-stream.ts";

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
}

/** One session being recorded: everything goes to the journal first, then through the pipeline. */
export class Recorder {
  readonly writer: SessionWriter;
  readonly pipeline: Pipeline;
  readonly counter: HealthCounter;
  readonly results: RunResult[] = [];
  readonly #options: RecorderOptions;
  readonly #startMs = performance.now();
  #runs = 0;
  #hostMs = 0;
  #healthDueMs = HEALTH_EVERY_MS;

  constructor(options: RecorderOptions) {
    this.#options = options;
    this.writer = options.writer;
    this.counter = new HealthCounter(this.rig);
    this.pipeline = new Pipeline(this.rig, this.writer.manifest);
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
    if (record.kind === "connected") this.counter.connected();
    return this.#use(this.pipeline.take(record));
  }

  /** Analyses the run that is under way, if any, and resolves once all is on the disk. */
  async close(): Promise<void> {
    this.#use(this.pipeline.end());
    await this.#options.queue.drained();
    this.#saveHealth();
    await this.writer.close();
  }

  #use({ streamed, runs }: PipelineOutput): Streamed[] {
    for (const item of streamed) this.counter.add(item, this.#hostMs);
    if (this.pipeline.stream.simulated) this.writer.markSimulated();
    if (this.#hostMs >= this.#healthDueMs) this.#saveHealth();
    const { queue, testedAt = this.writer.manifest.startedAt } = this.#options;
    for (const run of runs) queue.add(run, this.rig, testedAt, (results) => this.#store(results));
    return streamed;
  }

  #store(results: UnnumberedResult[]): void {
    for (const unnumbered of results) {
      const result = { run: ++this.#runs, ...unnumbered };
      this.writer.addResult(result);
      if (this.results.push(result) > RESULTS_HELD) this.results.shift();
      this.#options.onResult(result);
    }
  }

  #saveHealth(): void {
    this.writer.addHealth(this.#hostMs, this.counter.health());
    this.#healthDueMs = this.#hostMs + HEALTH_EVERY_MS;
  }
}
