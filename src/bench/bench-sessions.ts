import { isDeepStrictEqual } from "node:util";
import type { TriggerState } from "../acquisition/trigger.ts";
import { RigError } from "../core/rig-error.ts";
import type { Streamed } from "../pipeline/sample-stream.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import type { JournalEvent } from "../storage/session-types.ts";
import { createSession, newSessionDir } from "../storage/session-writer.ts";
import { AnalysisQueue } from "./analysis-queue.ts";
import { Recorder, type Entry } from "./recorder.ts";

const MAX_WAITING_BYTES = 4_000_000;

export interface SessionOptions {
  rig: Rig;
  dataDir: string;
  /** The first session's folder, in place of a new one in the data folder. */
  out?: string;
  operator?: string;
  /** Known beforehand. A device that says so is marked in any case. */
  simulated?: boolean;
  /** False for a simulator that runs at another speed, whose clock is then not held against the host's. */
  realTime?: boolean;
  replay?: { of: string; testedAt?: string };
  limit?: { samples?: number; seconds?: number; runs?: number };
}

interface Listeners {
  onResult: (result: RunResult) => void;
  onError: (error: Error) => void;
}

/** A bench's sessions, one after another. The tare, the set-point and the trigger's arming carry over. */
export class BenchSessions {
  readonly #options: SessionOptions;
  readonly #listeners: Listeners;
  readonly #queue = new AnalysisQueue();
  #recorder?: Recorder;
  #zeros: Record<string, number> = {};
  #turn: Promise<unknown> = Promise.resolve();
  #closed = false;
  #failed = false;

  constructor(options: SessionOptions, listeners: Listeners) {
    this.#options = options;
    this.#listeners = listeners;
  }

  get recorder(): Recorder {
    if (!this.#recorder) throw new Error("No session has begun.");
    return this.#recorder;
  }

  /** The disk has stopped taking the present session. */
  get failed(): boolean {
    return this.#failed;
  }

  get reachedLimit(): boolean {
    const { pipeline, runs } = this.recorder;
    return pipeline.stream.reachedLimit || runs >= (this.#options.limit?.runs ?? Infinity);
  }

  get triggerState(): TriggerState {
    return this.#queue.busy ? "capturing" : this.recorder.pipeline.trigger.state;
  }

  take(entry: Entry): Streamed[] {
    if (this.#closed) return [];
    if (entry.kind === "tare") this.#zeros = { ...this.#zeros, ...entry.zeros };
    return this.recorder.take(entry);
  }

  /** Under a limit of runs it waits for the analysis too, which a fast replay would otherwise outrun. */
  async wantsMore(): Promise<boolean> {
    if (this.recorder.writer.waitingBytes > MAX_WAITING_BYTES) await this.recorder.writer.flush();
    if (this.#options.limit?.runs !== undefined) await this.#queue.drained();
    return !this.reachedLimit;
  }

  /** The next session is ready before the last one ends, so every byte lands in one of them. */
  begin(changes: { operator?: string; rig?: Rig } = {}, onSwitched?: () => void): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#closed)
        throw new RigError("bench-closed", "This bench has been closed. Start rigscope again.");
      const last = this.#recorder;
      const next = await this.#open(
        changes.rig ?? last?.rig,
        changes.operator ?? last?.writer.manifest.operator,
      );
      this.#recorder = next;
      this.#failed = false;
      if (this.#options.realTime === false) this.take({ kind: "unpaced" });
      for (const event of last ? this.#carriedOver(last, next.rig) : this.#opening()) this.take(event);
      onSwitched?.();
      await last?.close();
    });
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      this.#closed = true;
      await this.#recorder?.close();
      await this.#queue.close();
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #open(rig = this.#options.rig, operator = this.#options.operator): Promise<Recorder> {
    const { dataDir, out, replay, simulated = false } = this.#options;
    const dir = out !== undefined && !this.#recorder ? out : newSessionDir(dataDir, rig.name);
    const writer = await createSession(dir, {
      rig,
      operator: operator || undefined,
      simulated: this.#recorder?.pipeline.stream.simulated ?? simulated,
      replayOf: replay?.of,
      onError: (error) => {
        this.#failed ||= this.#recorder?.writer === writer;
        this.#listeners.onError(error);
      },
    });
    const onResult = (result: RunResult) => {
      if (this.#recorder?.writer === writer) this.#listeners.onResult(result);
    };
    return new Recorder({
      writer,
      queue: this.#queue,
      testedAt: replay?.testedAt,
      onResult,
      onError: this.#listeners.onError,
    });
  }

  #opening(): JournalEvent[] {
    const { samples, seconds } = this.#options.limit ?? {};
    return samples === undefined && seconds === undefined ? [] : [{ kind: "limit", samples, seconds }];
  }

  /** A new calibration brings its own zero. */
  #carriedOver({ pipeline, rig: before }: Recorder, rig: Rig): JournalEvent[] {
    const calibrationOf = ({ channels }: Rig, name: string) =>
      channels.find((each) => each.name === name)?.calibration;
    const stillHolds = ([name]: [string, number]) =>
      isDeepStrictEqual(calibrationOf(before, name), calibrationOf(rig, name));
    this.#zeros = Object.fromEntries(Object.entries(this.#zeros).filter(stillHolds));

    const events: JournalEvent[] = [];
    const forceN = pipeline.stream.log.setPointN;
    if (Object.keys(this.#zeros).length > 0) events.push({ kind: "tare", zeros: this.#zeros });
    if (forceN !== undefined) events.push({ kind: "command", command: { kind: "set", forceN } });
    // The rest of a run that was under way is caught as one that was armed for too late.
    const { state } = pipeline.trigger;
    if (state !== "armed") events.push({ kind: "armed", armed: false });
    if (state === "capturing") events.push({ kind: "armed", armed: true });
    return events;
  }
}
