import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { TriggerState } from "../acquisition/trigger.ts";
import { identified, type Identification } from "../core/identification.ts";
import { RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import type { Streamed } from "../pipeline/sample-stream.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import { sessionProvenance } from "../storage/annotations.ts";
import { openSession } from "../storage/session-reader.ts";
import type { JournalEvent } from "../storage/session-types.ts";
import { createSession, newSessionDir } from "../storage/session-writer.ts";
import { AnalysisQueue } from "./analysis-queue.ts";
import { lowSpace, notRecording, resumed, WAITING_FOR_ROOM } from "./disk-hints.ts";
import { DiskWatch, type DiskStatus } from "./disk-watch.ts";
import { Recorder, type Entry } from "./recorder.ts";

const MAX_WAITING_BYTES = 4_000_000;
const LOOK_AT_DISK_EVERY_MS = 1000;
/** How long a rate of writing takes to show. Where only runs are kept, the first seconds are no guide. */
const RATE_SHOWS_AFTER_MS = { everything: 2000, runs: 60_000 };
/** Several seconds of a fast rig. With less, a new session would fail before it held a run. */
const ROOM_TO_RESUME_BYTES = 500_000;
/** A disk that has room and fails all the same is tried ever less often, so that it is not littered with sessions. */
const MAX_RETRY_MS = 60_000;

/** Its identification changes that of the rig file. */
export interface SessionOptions extends Identification {
  rig: Rig;
  dataDir: string;
  /** The first session's folder, in place of a new one in the data folder. */
  out?: string;
  operator?: string;
  /** Known beforehand. A device that says so is marked in any case. */
  simulated?: boolean;
  /** False for a simulator that runs at another speed, whose clock is then not held against the host's. */
  realTime?: boolean;
  replay?: { of: string; testedAt?: string } & Identification;
  limit?: { samples?: number; seconds?: number; runs?: number };
}

/** What it does not name is carried over. */
export interface SessionChanges extends Identification {
  operator?: string;
  rig?: Rig;
  /** Of an edited rig: the present name of each channel that keeps its tare, by its name before. */
  renamed?: Map<string, string>;
}

interface Listeners {
  onResult: (result: RunResult) => void;
  onError: (error: Error) => void;
  /** A new session has begun by itself, after the failure that had this code. */
  onResumed?: (code: string) => void;
}

/** A new calibration brings its own zero. */
function zerosKept(zeros: Record<string, number>, before: Rig, after: Rig, renamed?: Map<string, string>) {
  const calibrationOf = ({ channels }: Rig, name: string) =>
    channels.find((each) => each.name === name)?.calibration;
  const kept = Object.entries(zeros).flatMap(([name, zero]): [string, number][] => {
    const isAlike = isDeepStrictEqual(calibrationOf(before, name), calibrationOf(after, name));
    const next = renamed ? renamed.get(name) : isAlike ? name : undefined;
    return next === undefined ? [] : [[next, zero]];
  });
  return Object.fromEntries(kept);
}

/** With any correction that was made meanwhile, unless the disk has lost it. */
const identificationOf = ({ writer }: Recorder): Promise<Identification> =>
  openSession(writer.dir)
    .then(sessionProvenance)
    .catch(() => writer.manifest);

/** A bench's sessions, one after another. The tare, the set-point and the trigger's arming carry over. */
export class BenchSessions {
  readonly #options: SessionOptions;
  readonly #listeners: Listeners;
  readonly #queue = new AnalysisQueue();
  #recorder?: Recorder;
  #zeros: Record<string, number> = {};
  #turn: Promise<unknown> = Promise.resolve();
  #closed = false;
  readonly #disk = new DiskWatch();
  #diskTimer?: NodeJS.Timeout;
  #failedAt?: Date;
  #retry = { atMs: 0, waitMs: 0 };
  /** Tells of the time that was lost before the present session, until it has a run. */
  #resumed?: Warning;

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
    return this.#recorder?.writer.failure !== undefined;
  }

  get disk(): DiskStatus {
    const recording = !this.failed && !this.#closed;
    const { freeBytes, lastsS } = this.#disk;
    return {
      recording,
      sessionBytes: this.recorder.writer.writtenBytes,
      freeBytes,
      lastsS: recording ? lastsS : undefined,
    };
  }

  /** What a technician should know about the disk now. */
  get hints(): Warning[] {
    if (this.failed) return this.#resumes ? [WAITING_FOR_ROOM] : [];
    const { realTime = true, replay, limit } = this.#options;
    const { rig, runs } = this.recorder;
    const isBrief = !realTime || replay !== undefined || (limit?.samples ?? limit?.runs) !== undefined;
    const hints = [
      runs === 0 ? this.#resumed : undefined,
      lowSpace(this.disk, rig, { isBrief, limitS: limit?.seconds }),
    ];
    return hints.filter((hint) => hint !== undefined);
  }

  get reachedLimit(): boolean {
    const { pipeline, runs } = this.recorder;
    return pipeline.stream.reachedLimit || runs >= (this.#options.limit?.runs ?? Infinity);
  }

  get triggerState(): TriggerState {
    if (this.failed) return "disarmed";
    return this.#queue.busy ? "capturing" : this.recorder.triggerState;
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
  begin(changes: SessionChanges = {}, onSwitched?: () => void): Promise<void> {
    return this.#inTurn(() => this.#switch(changes, onSwitched));
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      this.#closed = true;
      clearTimeout(this.#diskTimer);
      this.#disk.close();
      await this.#recorder?.close();
      await this.#queue.close();
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #switch(changes: SessionChanges, onSwitched?: () => void): Promise<void> {
    if (this.#closed) throw new RigError("bench-closed", "This bench has been closed. Start rigscope again.");
    const last = this.#recorder;
    const { rig, replay } = this.#options;
    const next = await this.#open(
      changes.rig ?? last?.rig,
      changes.operator ?? last?.writer.manifest.operator,
      last ? identified(await identificationOf(last), changes) : identified(rig, replay, this.#options),
    );
    this.#recorder = next;
    this.#resumed = this.#failedAt && resumed(this.#failedAt, new Date());
    this.#failedAt = undefined;
    this.#disk.restart();
    if (!last) void this.#watchDisk();
    if (this.#options.realTime === false) this.take({ kind: "unpaced" });
    if (last) this.#zeros = zerosKept(this.#zeros, last.rig, next.rig, changes.renamed);
    for (const event of last ? this.#carriedOver(last) : this.#opening()) this.take(event);
    onSwitched?.();
    await last?.close();
  }

  /** A recording that was asked for as one session, or as a replay, ends with that session. */
  get #resumes(): boolean {
    const { out, limit, replay } = this.#options;
    return !this.#closed && (out ?? limit ?? replay) === undefined;
  }

  async #watchDisk(): Promise<void> {
    const { writer, rig } = this.recorder;
    this.#disk.mark(performance.now(), writer.writtenBytes, RATE_SHOWS_AFTER_MS[rig.keep ?? "everything"]);
    await this.#disk.look(dirname(writer.dir));
    // The alarm stands meanwhile, and the next look tries again.
    if (this.failed) await this.#inTurn(() => this.#resume()).catch(() => undefined);
    if (!this.#closed)
      this.#diskTimer = setTimeout(() => void this.#watchDisk(), LOOK_AT_DISK_EVERY_MS).unref();
  }

  async #resume(): Promise<void> {
    const { failure } = this.recorder.writer;
    const nowMs = performance.now();
    if (!failure || !this.#resumes || !this.#disk.hasRoom(ROOM_TO_RESUME_BYTES) || nowMs < this.#retry.atMs)
      return;
    const isAgain = nowMs - this.#retry.atMs < MAX_RETRY_MS;
    const waitMs = Math.min(MAX_RETRY_MS, LOOK_AT_DISK_EVERY_MS + (isAgain ? 2 * this.#retry.waitMs : 0));
    this.#retry = { atMs: nowMs + waitMs, waitMs };
    await this.#switch({}, () => this.#listeners.onResumed?.(failure.code));
  }

  #stopped(error: RigError): void {
    this.#failedAt = new Date();
    this.#listeners.onError(notRecording(error));
  }

  async #open(
    rig = this.#options.rig,
    operator = this.#options.operator,
    about: Identification,
  ): Promise<Recorder> {
    const { dataDir, out, replay, simulated = false } = this.#options;
    const dir = out !== undefined && !this.#recorder ? out : newSessionDir(dataDir, rig.name);
    const writer = await createSession(dir, {
      rig,
      operator: operator || undefined,
      ...about,
      simulated: this.#recorder?.pipeline.stream.simulated ?? simulated,
      replayOf: replay?.of,
      onError: (error) =>
        this.#recorder?.writer.dir === dir ? this.#stopped(error) : this.#listeners.onError(error),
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

  #carriedOver({ pipeline }: Recorder): JournalEvent[] {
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
