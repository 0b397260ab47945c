import { EventEmitter } from "node:events";
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { unitOf } from "../acquisition/calibration.ts";
import type { Decoded } from "../acquisition/decoding/decoded.ts";
import type { Measured } from "../core/measured.ts";
import type { Recording } from "../core/recording.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import { parseValue } from "../core/yaml-text.ts";
import type { CalibratedSamples } from "../pipeline/sample-stream.ts";
import { rigId, saveCalibration, saveRefit } from "../rig/rig-file.ts";
import { rigSchema, type Calibration, type Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import { benchHints } from "./bench-hints.ts";
import { BenchSessions, type SessionOptions } from "./bench-sessions.ts";
import type { Bench, BenchEvents, BenchStatus } from "./bench-types.ts";
import type { Feed, OpenFeed } from "./feed.ts";
import { PlanRun } from "./plans/plan-run.ts";
import type { Plan } from "./plans/plan-schema.ts";
import type { PlanStatus } from "./plans/plan-status.ts";
import { RawReadings, READING_S } from "./raw-readings.ts";
import type { Entry } from "./recorder.ts";
import { refitted, type Refit } from "./refitting.ts";
import { RigControls } from "./rig-controls.ts";
import { RigSafety } from "./rig-safety.ts";

export interface BenchOptions extends SessionOptions {
  id?: string;
  feed: OpenFeed;
  /** Where a new calibration, specimen or limit is saved. */
  rigFile?: string;
  /** Changes a simulated rig's specimen. On a real rig a plan asks the technician to. */
  mount?: (specimen: NonNullable<Rig["specimen"]>) => void;
  /** Releases what stands behind the feed, such as a simulator. */
  onClosed?: () => void;
}

export async function openBench(options: BenchOptions): Promise<RigBench> {
  const bench = new RigBench(options);
  await bench.start();
  return bench;
}

/** One rig at work. It wires the feed, the sessions, the controls and the safety, and decides who may command the rig. */
export class RigBench extends EventEmitter<BenchEvents> implements Bench {
  readonly id: string;
  firstRig: Rig;
  /** For a plan or the autopilot. The commands of the bench itself are a person's, and are refused during a plan. */
  readonly controls: RigControls;
  onAutopilot = false;
  readonly #options: BenchOptions;
  readonly #sessions: BenchSessions;
  readonly #feed: Feed;
  readonly #safety = new RigSafety((reason) => {
    this.#halt(reason).catch(() => undefined);
    this.#changed();
  });
  readonly #readings = new RawReadings();
  #plan?: PlanRun;
  #closing?: Promise<void>;

  constructor(options: BenchOptions) {
    super();
    this.setMaxListeners(0);
    this.id = options.id ?? rigId(options.rig);
    this.firstRig = options.rig;
    this.#options = options;
    const failed = (error: unknown) =>
      this.#safety.raise({ code: codeOf(error) ?? "failed", message: messageOf(error) });
    this.#sessions = new BenchSessions(options, {
      onResult: (result) => {
        this.emit("result", result);
        this.#changed();
      },
      onError: failed,
    });
    this.#feed = options.feed({
      take: (entry) => this.#take(entry),
      changed: (state) => {
        this.#safety.linkChanged(state, { holdsForce: this.controls.can("set") });
        this.#changed();
      },
      failed,
      wantsMore: () => this.#sessions.wantsMore(),
    });
    this.controls = new RigControls({
      feed: this.#feed,
      sessions: this.#sessions,
      safety: this.#safety,
      journal: (event) => this.#take(event),
      onChange: () => this.#changed(),
    });
  }

  async start(): Promise<void> {
    await this.#sessions.begin();
    this.#feed.start();
  }

  get rig(): Rig {
    return this.#sessions.recorder.rig;
  }

  get sessionDir(): string {
    return this.#sessions.recorder.writer.dir;
  }

  /** It has all the samples or runs that it was opened for. */
  get reachedLimit(): boolean {
    return this.#sessions.reachedLimit;
  }

  get clockWarning(): Warning | undefined {
    return this.#sessions.recorder.pipeline.stream.clockError?.warning;
  }

  status(): BenchStatus {
    const { recorder, triggerState } = this.#sessions;
    const { pipeline, writer, runs } = recorder;
    return {
      link: this.#feed.state,
      health: pipeline.stream.counter.health(),
      trigger: triggerState,
      simulated: pipeline.stream.simulated,
      capabilities: this.#feed.identity?.capabilities ?? [],
      channels: pipeline.stream.calibrator.channels.map((channel) => ({
        name: channel.name,
        unit: unitOf(channel),
      })),
      session: { name: basename(writer.dir), operator: writer.manifest.operator, runs },
      setPointN: pipeline.stream.log.setPointN,
      hints: benchHints(recorder),
      alarm: this.#safety.alarm,
      plan: this.#plan?.status,
      onAutopilot: this.onAutopilot,
    };
  }

  recent(seconds: number): Recording {
    return this.#sessions.recorder.pipeline.recent(seconds);
  }

  results(): RunResult[] {
    return [...this.#sessions.recorder.results];
  }

  arm(armed: boolean): void {
    this.#refuseDuringPlan();
    if (!armed) this.emit("takenOver");
    this.controls.arm(armed);
  }

  async pluck(amplitudeMm?: number): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.pluck(amplitudeMm);
  }

  async setForce(forceN: number): Promise<void> {
    this.#refuseDuringPlan();
    this.emit("takenOver");
    await this.controls.setForce(forceN);
  }

  async ramp(forceN: number, seconds?: number): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.ramp(forceN, seconds);
  }

  async tare(channel?: string): Promise<void> {
    this.#refuseDuringPlan();
    const { channels } = this.#sessions.recorder.pipeline.stream.calibrator;
    const names = channel
      ? [channel]
      : channels.filter(({ role }) => role !== "force").map(({ name }) => name);
    this.#refuseTareInMotion();
    const zeros = await Promise.all(
      names.map(async (name) => [name, (await this.readRaw(name)).value] as const),
    );
    // A plan that began during the reading has moved the rig.
    this.#refuseDuringPlan();
    this.#refuseTareInMotion();
    this.#take({ kind: "tare", zeros: Object.fromEntries(zeros) });
  }

  async readRaw(channel: string): Promise<Measured> {
    this.#position(channel);
    return this.#readings.read(channel);
  }

  async calibrate(channel: string, calibration: Calibration, unit?: string): Promise<string | undefined> {
    const position = this.#position(channel);
    const { channels } = this.#sessions.recorder.pipeline.stream.calibrator;
    const changed = { ...channels[position], calibration, unit: unit ?? channels[position].unit };
    const rig = parseValue(
      { ...this.rig, channels: channels.with(position, changed) },
      rigSchema,
      "The calibration",
    );
    this.#refuseDuringPlan();
    const { rigFile } = this.#options;
    if (rigFile) saveCalibration(rigFile, rig.channels[position]);
    await this.newSession({ rig });
    return rigFile;
  }

  async refit(change: Refit): Promise<string | undefined> {
    this.#refuseDuringPlan();
    const rig = refitted(this.rig, change, this.status().setPointN);
    const { rigFile, mount } = this.#options;
    if (rigFile) saveRefit(rigFile, rig, change.specimen?.catalogue);
    this.emit("takenOver");
    if (rig.specimen && !isDeepStrictEqual(rig.specimen, this.rig.specimen)) {
      // Neither the old specimen's last swings nor the knocks of mounting may become a run of the new one.
      this.controls.arm(false);
      mount?.(rig.specimen);
    }
    await this.newSession({ rig });
    this.firstRig = rig;
    return rigFile;
  }

  async stop(): Promise<void> {
    await this.#halt("It was stopped.");
  }

  async newSession(changes?: { operator?: string; rig?: Rig }): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.newSession(changes);
  }

  startPlan(plan: Plan, { restart = false } = {}): Promise<PlanStatus> {
    this.#refuseDuringPlan();
    const { dataDir, mount } = this.#options;
    this.#plan = new PlanRun(this, plan, {
      dataDir,
      restart,
      mount,
      controls: this.controls,
      onChange: () => this.#changed(),
    });
    this.emit("takenOver");
    return this.#plan.start();
  }

  confirm(): void {
    this.#plan?.confirm();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    this.emit("takenOver");
    await this.#plan?.abort("rigscope was closed.");
    await this.#feed.close();
    this.#options.onClosed?.();
    await this.#sessions.close();
  }

  #take(entry: Entry): Decoded[] {
    const before = this.#sessions.triggerState;
    const streamed = this.#sessions.take(entry);
    for (const item of streamed) {
      if (item.kind === "samples") this.#pass(item);
      else this.#safety.hear(item, { takesCommands: this.#feed.identity !== undefined });
    }
    const named = streamed.some(({ kind }) => kind === "identity" || kind === "channels");
    if (named || entry.kind !== "bytes" || before !== this.#sessions.triggerState) this.#changed();
    return streamed;
  }

  #pass(samples: CalibratedSamples): void {
    this.#readings.add(samples, this.#sessions.recorder.pipeline.stream.calibrator);
    this.#safety.watch(this.rig, samples.calibrated);
    this.emit("samples", samples.calibrated);
  }

  async #halt(reason: string): Promise<void> {
    this.emit("takenOver");
    await Promise.all([this.#plan?.abort(reason), this.controls.makeSafe()]);
  }

  #refuseDuringPlan(): void {
    if (this.#plan?.running)
      throw new RigError("plan-running", "A plan is running. Let it end, or stop it first.");
  }

  #refuseTareInMotion(): void {
    if (!this.#sessions.recorder.pipeline.hasMovedWithin(READING_S)) return;
    throw new RigError(
      "moving",
      "The rig is moving, so its present reading is no zero. Let it come to rest, then tare.",
    );
  }

  #position(channel: string): number {
    const names = this.#sessions.recorder.pipeline.stream.calibrator.channels.map(({ name }) => name);
    if (names.includes(channel)) return names.indexOf(channel);
    throw new RigError(
      "no-channel",
      `This rig has no channel "${channel}". Choose one of: ${names.join(", ")}.`,
    );
  }

  #changed(): void {
    if (this.listenerCount("status") > 0) this.emit("status", this.status());
  }
}
