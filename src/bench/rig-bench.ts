import { EventEmitter } from "node:events";
import type { Delay } from "../acquisition/calibrating.ts";
import type { Measured } from "../core/measured.ts";
import type { Recording } from "../core/recording.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import type { Circumstances } from "../pipeline/captures.ts";
import { rigId } from "../rig/rig-file.ts";
import type { Calibration, Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import { BenchSensors } from "./bench-sensors.ts";
import { BenchSessions, type SessionChanges } from "./bench-sessions.ts";
import type { Bench, BenchEvents, BenchOptions, BenchStatus } from "./bench-types.ts";
import { refusePlanWithout, type Feed, type FeedSink } from "./feed.ts";
import { Intake } from "./intake.ts";
import { PlanRun } from "./plans/plan-run.ts";
import type { Plan } from "./plans/plan-schema.ts";
import type { PlanStatus } from "./plans/plan-status.ts";
import type { Refit } from "./refitting.ts";
import { RigChanges } from "./rig-changes.ts";
import { RigControls } from "./rig-controls.ts";
import { RigDevice } from "./rig-device.ts";
import { RigSafety } from "./rig-safety.ts";
import { sessionStatus } from "./session-status.ts";

export async function openBench(options: BenchOptions): Promise<RigBench> {
  const bench = new RigBench(options);
  await bench.start();
  return bench;
}

/** One rig at work. It wires the feed, the sessions, the controls and the safety, and decides who may command the rig. */
export class RigBench extends EventEmitter<BenchEvents> implements Bench {
  /** For a plan or the autopilot. The commands of the bench itself are a person's, and are refused during a plan. */
  readonly controls: RigControls;
  readonly changes: RigChanges;
  onAutopilot = false;
  readonly #options: BenchOptions;
  readonly #sessions: BenchSessions;
  #feed: Feed;
  readonly #safety = new RigSafety((reason) => {
    this.#halt(reason).catch(() => undefined);
    this.#changed();
  });
  readonly #intake: Intake;
  readonly #sensors: BenchSensors;
  readonly #device: RigDevice;
  #plan?: PlanRun;
  #closing?: Promise<void>;

  constructor(options: BenchOptions) {
    super();
    this.setMaxListeners(0);
    this.#options = options;
    this.#device = new RigDevice(options.rigFile);
    const failed = (error: unknown) =>
      this.#safety.raise({ code: codeOf(error) ?? "failed", message: messageOf(error) });
    this.#sessions = new BenchSessions(options, {
      onResult: (result) => {
        this.emit("result", result);
        this.#changed();
      },
      onError: failed,
      onResumed: (code) => {
        this.#feed.handshake();
        this.#safety.withdraw(code);
        this.#changed();
      },
    });
    this.#intake = new Intake({
      sessions: this.#sessions,
      safety: this.#safety,
      takesCommands: () => this.#feed.identity !== undefined,
      onSamples: (samples) => this.emit("samples", samples),
      onChange: () => this.#changed(),
    });
    const sink: FeedSink = {
      take: (entry) => this.#intake.take(entry),
      changed: () => {
        if (this.#intake.hasSamples) this.#safety.linkChanged(this.#feed.state, this.controls.can("set"));
        this.#changed();
      },
      identified: (deviceId) => this.#device.learn(this.rig, deviceId),
      failed,
      wantsMore: () => this.#sessions.wantsMore(),
    };
    this.#feed = options.feed(sink);
    this.controls = new RigControls({
      feed: this.#feed,
      sessions: this.#sessions,
      safety: this.#safety,
      journal: (event) => this.#intake.take(event),
      onChange: () => this.#changed(),
    });
    this.changes = new RigChanges(options, {
      bench: this,
      controls: this.controls,
      refuseDuringPlan: () => this.#refuseDuringPlan(),
      takeOver: () => this.emit("takenOver"),
      closeFeed: async () => {
        await this.#feed.close();
        this.#device.forget();
      },
      openFeed: (feed) => {
        if (this.#closing) return;
        this.controls.useFeed((this.#feed = feed(sink)));
        this.#feed.start();
      },
    });
    this.#sensors = new BenchSensors(this.#sessions, this.#intake.readings, this.changes);
  }

  async start(): Promise<void> {
    await this.#sessions.begin();
    this.#feed.start();
  }

  get id(): string {
    return rigId(this.rig);
  }

  get formerIds(): string[] {
    return this.changes.formerIds;
  }

  get rigFile(): string | undefined {
    return this.#options.rigFile;
  }

  get rig(): Rig {
    return this.#device.of(this.#sessions.recorder.rig);
  }

  get firstRig(): Rig {
    return this.#device.of(this.changes.firstRig);
  }

  get leftUnsafe(): string | undefined {
    return this.controls.leftUnsafe;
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
    const hints = [this.changes.warning, this.#device.warning, this.#options.labHint?.(this.rig)];
    return {
      ...sessionStatus(this.#feed, this.#sessions, hints),
      alarm: this.#safety.alarm,
      plan: this.#plan?.status,
      onAutopilot: this.onAutopilot,
    };
  }

  recent(seconds: number, options?: { holds?: boolean }): Recording {
    return this.#sessions.recorder.pipeline.recent(seconds, options);
  }

  results(): RunResult[] {
    return [...this.#sessions.recorder.results];
  }

  arm(armed: boolean): void {
    this.#refuseDuringPlan();
    if (armed) this.changes.mounted();
    else this.emit("takenOver");
    this.controls.arm(armed);
  }

  async pluck(amplitudeMm?: number): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.pluck(amplitudeMm);
  }

  takeOver(): void {
    this.#refuseDuringPlan();
    this.emit("takenOver");
  }

  async setForce(forceN: number): Promise<void> {
    this.takeOver();
    await this.controls.setForce(forceN);
    if (forceN > 0) this.changes.mounted();
  }

  async ramp(forceN: number, seconds?: number): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.ramp(forceN, seconds);
  }

  async tare(channel?: string): Promise<void> {
    const prompt = this.#plan?.status.prompt;
    // A plan that waits to be told to go on leaves the rig to the technician, who may have just mounted a film.
    const refuseUnlessAtPrompt = () => {
      if (!prompt?.confirm || prompt !== this.#plan?.status.prompt) this.#refuseDuringPlan();
    };
    refuseUnlessAtPrompt();
    // A plan that began or went on during the reading has moved the rig.
    const zeros = await this.#sensors.readZeros(channel).finally(refuseUnlessAtPrompt);
    this.#intake.take({ kind: "tare", zeros });
  }

  readRaw(channel: string): Promise<Measured> {
    return this.#sensors.readRaw(channel);
  }

  calibrate(channel: string, calibration: Calibration, unit?: string): Promise<string | undefined> {
    return this.#sensors.calibrate(channel, calibration, unit);
  }

  async setZero(channel: string): Promise<string | undefined> {
    this.#refuseDuringPlan();
    return this.#sensors.setZero(channel);
  }

  setDelays(delays: Delay[]): Promise<string | undefined> {
    return this.#sensors.setDelays(delays);
  }

  circumstances(fromS: number, toS: number): Circumstances {
    return this.#sessions.recorder.pipeline.stream.circumstances(fromS, toS);
  }

  refit(change: Refit): Promise<string | undefined> {
    return this.changes.refit(change);
  }

  async stop(): Promise<void> {
    await this.#halt("It was stopped.", () => this.controls.stop());
  }

  async newSession(changes?: SessionChanges): Promise<void> {
    this.#refuseDuringPlan();
    await this.controls.newSession(changes);
  }

  startPlan(plan: Plan, { restart = false } = {}): Promise<PlanStatus> {
    this.#refuseDuringPlan();
    refusePlanWithout(this.#feed.state, this.rig);
    const { dataDir, mount } = this.#options;
    this.#plan = new PlanRun(this, plan, {
      dataDir,
      restart,
      mount,
      controls: this.controls,
      onChange: () => this.#changed(),
    });
    this.changes.mounted();
    this.emit("takenOver");
    return this.#plan.start();
  }

  confirm(): void {
    this.#plan?.confirm();
  }

  async reviewPlan(): Promise<void> {
    await this.#plan?.review();
  }

  /** Like `close`, but it is refused while that would cut a plan short. */
  async retire(): Promise<void> {
    this.#refuseDuringPlan();
    await this.close();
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

  async #halt(reason: string, makeSafe = () => this.controls.makeSafe()): Promise<void> {
    this.emit("takenOver");
    await Promise.all([this.#plan?.abort(reason), makeSafe()]);
  }

  #refuseDuringPlan(): void {
    if (this.#plan?.running)
      throw new RigError("plan-running", "A plan is running. Let it end, or stop it first.");
    if (this.changes.isUnderWay)
      throw new RigError("being-changed", "The rig is being changed in Connect. Try again in a moment.");
  }

  #changed(): void {
    if (this.listenerCount("status") > 0) this.emit("status", this.status());
  }
}
