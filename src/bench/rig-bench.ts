import { EventEmitter } from "node:events";
import { basename } from "node:path";
import type { Capability, Command } from "../../firmware-protocol/messages.ts";
import { unitOf } from "../acquisition/calibration.ts";
import type { Decoded } from "../acquisition/decoded.ts";
import type { LinkState } from "../acquisition/link-state.ts";
import type { RunResult } from "../analysis/run-result.ts";
import type { Measured } from "../core/measured.ts";
import type { Recording } from "../core/recording.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import { parseValue } from "../core/yaml-text.ts";
import { rigId, saveCalibration } from "../rig/rig-file.ts";
import { rigSchema, type Calibration, type Rig } from "../rig/rig-schema.ts";
import { benchHints } from "./bench-hints.ts";
import { BenchSessions, type SessionOptions } from "./bench-sessions.ts";
import type { Bench, BenchEvents, BenchStatus, PlanStatus } from "./bench-types.ts";
import type { Feed, OpenFeed } from "./feed.ts";
import { PlanRun } from "./plans/plan-run.ts";
import type { Plan } from "./plans/plan-schema.ts";
import { RawReadings } from "./raw-readings.ts";
import type { Entry } from "./recorder.ts";
import { checkAmplitude, checkForce, OverloadWatch } from "./rig-limits.ts";
import type { CalibratedSamples } from "./sample-stream.ts";

const DEFAULT_RAMP_S = 4;

export interface BenchOptions extends SessionOptions {
  id?: string;
  feed: OpenFeed;
  /** Where a new calibration is saved. */
  rigFile?: string;
  /** False for a simulator or a replay that runs at another speed. */
  realTime?: boolean;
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

/** One rig at work: its feed, its session, its commands and its safety. */
export class RigBench extends EventEmitter<BenchEvents> implements Bench {
  readonly id: string;
  readonly firstRig: Rig;
  readonly #options: BenchOptions;
  readonly #sessions: BenchSessions;
  readonly #feed: Feed;
  readonly #overload = new OverloadWatch();
  readonly #readings = new RawReadings();
  #alarm?: Warning;
  #plan?: PlanRun;
  #linkWasLost = false;
  #closing?: Promise<void>;

  constructor(options: BenchOptions) {
    super();
    this.setMaxListeners(0);
    this.id = options.id ?? rigId(options.rig);
    this.firstRig = options.rig;
    this.#options = options;
    const failed = (error: unknown) =>
      this.#raise({ code: codeOf(error) ?? "failed", message: messageOf(error) });
    this.#sessions = new BenchSessions(options, {
      onResult: (result) => {
        this.emit("result", result);
        this.#changed();
      },
      onError: failed,
    });
    this.#feed = options.feed({
      take: (entry) => this.#take(entry),
      changed: (state) => this.#linkChanged(state),
      failed,
      caughtUp: () => this.#sessions.caughtUp(),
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

  /** It has all the samples that it was opened for. */
  get reachedLimit(): boolean {
    return this.#sessions.recorder.pipeline.stream.reachedLimit;
  }

  status(): BenchStatus {
    const { recorder, triggerState } = this.#sessions;
    const { pipeline, writer, counter, runs } = recorder;
    return {
      link: this.#feed.state,
      health: counter.health(),
      trigger: triggerState,
      simulated: pipeline.stream.simulated,
      capabilities: this.#feed.identity?.capabilities ?? [],
      channels: pipeline.stream.calibrator.channels.map((channel) => ({
        name: channel.name,
        unit: unitOf(channel),
      })),
      session: { name: basename(writer.dir), operator: writer.manifest.operator, runs },
      setPointN: pipeline.setPointN,
      hints: benchHints(recorder, this.#options),
      alarm: this.#alarm,
      plan: this.#plan?.status,
    };
  }

  recent(seconds: number): Recording {
    return this.#sessions.recorder.pipeline.recent(seconds);
  }

  results(): RunResult[] {
    return [...this.#sessions.recorder.results];
  }

  arm(armed: boolean): void {
    this.#take({ kind: "armed", armed });
  }

  async pluck(amplitudeMm?: number): Promise<void> {
    if (amplitudeMm !== undefined) checkAmplitude(this.rig, amplitudeMm);
    this.#require("pluck", "This rig has no release. Pluck or tap it by hand: the trigger will catch it.");
    await this.#command({ kind: "pluck", amplitudeUm: amplitudeMm && Math.round(amplitudeMm * 1000) });
  }

  async setForce(forceN: number): Promise<void> {
    checkForce(this.rig, forceN);
    await this.#command({ kind: "set", forceN }, { byHand: !this.#can("set") });
  }

  async ramp(forceN: number, seconds = DEFAULT_RAMP_S): Promise<void> {
    checkForce(this.rig, forceN);
    this.#require(
      "ramp",
      "This rig cannot apply a load. Load and unload it by hand: the trigger will catch it.",
    );
    await this.#command({ kind: "ramp", forceN, seconds });
  }

  async tare(channel?: string): Promise<void> {
    const { channels } = this.#sessions.recorder.pipeline.stream.calibrator;
    const names = channel
      ? [channel]
      : channels.filter(({ role }) => role !== "force").map(({ name }) => name);
    const zeros = await Promise.all(
      names.map(async (name) => [name, (await this.readRaw(name)).value] as const),
    );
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

  async stop(): Promise<void> {
    await this.#makeSafe("It was stopped.");
  }

  async newSession(changes: { operator?: string; rig?: Rig } = {}): Promise<void> {
    await this.#sessions.begin(changes, () => this.#feed.handshake());
    this.#alarm = undefined;
    this.#changed();
  }

  startPlan(plan: Plan, { restart = false } = {}): Promise<PlanStatus> {
    this.#refuseDuringPlan();
    const { dataDir, mount } = this.#options;
    this.#plan = new PlanRun(this, plan, {
      dataDir,
      restart,
      mount,
      makeSafe: () => this.#commandSafe(),
      onChange: () => this.#changed(),
    });
    return this.#plan.start();
  }

  confirm(): void {
    this.#plan?.confirm();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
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
      else this.#heed(item);
    }
    const named = streamed.some(({ kind }) => kind === "identity" || kind === "channels");
    if (named || entry.kind !== "bytes" || before !== this.#sessions.triggerState) this.#changed();
    return streamed;
  }

  #pass(samples: CalibratedSamples): void {
    this.#readings.add(samples, this.#sessions.recorder.pipeline.stream.calibrator);
    const overload = this.#overload.check(this.rig, samples.calibrated);
    if (overload) this.#raise(overload);
    this.emit("samples", samples.calibrated);
  }

  #heed(item: Decoded): void {
    if (item.kind === "unusable") this.#raise({ code: item.code, message: item.message });
    const restarted = item.kind === "boot" && this.#hasSamples();
    if (!this.#feed.identity || !(item.kind === "safe" || restarted)) return;
    const what = item.kind === "safe" ? `went to its safe state (${item.reason})` : "restarted";
    this.#raise({ code: "device-safe", message: `The rig ${what}. Check it, then set it again.` });
  }

  #hasSamples(): boolean {
    return this.#sessions.recorder.counter.health().samples > 0;
  }

  /** A lost device cannot be reached, so it is also told when it is back. Its own watchdog covers the time between. */
  #linkChanged({ kind }: LinkState): void {
    const lost = (kind === "lost" || kind === "stalled") && this.#hasSamples();
    const back = kind === "streaming" && this.#linkWasLost;
    if ((lost && !this.#linkWasLost) || back) this.#makeSafe("The link was lost.").catch(() => undefined);
    if (lost || back) this.#linkWasLost = lost;
    this.#changed();
  }

  #raise(alarm: Warning): void {
    this.#alarm = alarm;
    this.#makeSafe(alarm.message).catch(() => undefined);
    this.#changed();
  }

  async #makeSafe(reason: string): Promise<void> {
    await Promise.all([this.#plan?.abort(reason), this.#commandSafe()]);
  }

  /** A tension that was set by hand stays. */
  async #commandSafe(): Promise<void> {
    if (!this.#feed.identity) return;
    await this.#feed.send({ kind: "safe" });
    if (this.#can("set")) this.#take({ kind: "command", command: { kind: "safe" } });
  }

  async #command(command: Command, { byHand = false } = {}): Promise<void> {
    if (this.#sessions.failed)
      throw new RigError("not-recording", `Nothing is being recorded. ${this.#alarm?.message}`);
    if (!byHand) await this.#feed.send(command);
    this.#alarm = undefined;
    this.#take({ kind: "command", command });
  }

  #can(capability: Capability): boolean {
    return this.#feed.identity?.capabilities.includes(capability) ?? false;
  }

  #require(capability: Capability, message: string): void {
    if (!this.#can(capability)) throw new RigError("no-actuator", message);
  }

  #refuseDuringPlan(): void {
    if (this.#plan?.running)
      throw new RigError("plan-running", "A plan is running. Let it end, or stop it first.");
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
