import type { ClockError } from "../acquisition/health-counter.ts";
import { MAX_HOLD_S } from "../acquisition/deriver.ts";
import type { Outage } from "../acquisition/timing/interleaver.ts";
import { Trigger, type Caught } from "../acquisition/trigger.ts";
import { indexAtTime, sliceRecording, type Recording } from "../core/recording.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import { sliceCapture, type Capture } from "../kinds/capture.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import { channelsFrom } from "../rig/devices.ts";
import { canCycleLoad, cyclesLoad, specimenKind } from "../runs/kinds.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import { captureOf, channelWithRole, watchedChannel } from "./captures.ts";
import { holdReadings, liveFilters } from "./channels/live-view.ts";
import { alignmentMarginS } from "./channels/margins.ts";
import { SampleStream, type Streamed, type StreamOptions } from "./sample-stream.ts";

export const HISTORY_S = 60;
/** Bounds the history at high rates. */
const HISTORY_SAMPLES = 250_000;

export interface PipelineOutput {
  streamed: Streamed[];
  /** What the trigger caught. */
  captures: Capture[];
}

export interface PipelineOptions extends StreamOptions {
  /** What the whole session showed of the clock, in place of what is known at the time of each run. */
  clockError?: ClockError;
}

/** A run that waits for its late channels. */
interface Waiting extends Caught {
  /** The samples that are aligned, of which the run is a part. They reach across no interruption. */
  aroundS: [from: number, to: number];
}

/**
 * Decode, calibrate, trigger, align: a fold over a journal's records with no clock and no I/O of its own.
 * That is why a session gives the same runs live, replayed and analysed again.
 */
export class Pipeline {
  readonly stream: SampleStream;
  readonly trigger: Trigger;
  readonly #rig: Rig;
  readonly #clockError?: ClockError;
  readonly #buffer = new SampleBuffer();
  /** Where the rig has filters. */
  readonly #filters: ReturnType<typeof liveFilters>;
  readonly #shown: SampleBuffer;
  readonly #marginS: number;
  #waiting: Waiting[] = [];
  #lastS = NaN;
  /** The first sample since the last interruption. */
  #resumedS = NaN;

  constructor(rig: Rig, options: PipelineOptions = {}) {
    this.#rig = rig;
    this.#clockError = options.clockError;
    this.#filters = liveFilters(rig.channels);
    this.#shown = this.#filters ? new SampleBuffer() : this.#buffer;
    this.#marginS = alignmentMarginS(rig);
    this.stream = new SampleStream(rig, options);
    const kind = specimenKind(rig.kind);
    const holds =
      canCycleLoad(kind) &&
      [channelWithRole(rig, "displacement"), channelWithRole(rig, "force")].every(Boolean);
    this.trigger = new Trigger(rig.trigger, { loadCycles: cyclesLoad(kind), holds });
  }

  /** As the instruments would show them: filtered and, if it `holds`, with a slow channel's reading standing until its next. */
  recent(seconds: number, { holds = true } = {}): Recording {
    const [fromS, { simulated }] = [this.#lastS - seconds, this.stream];
    const asked = this.#shown.copy(fromS);
    const needsEarlier = asked.channels.some(({ values }) => Number.isNaN(values[0]));
    const samples = needsEarlier ? this.#shown.copy(fromS - MAX_HOLD_S) : asked;
    if (holds) holdReadings(samples);
    return sliceRecording({ ...samples, simulated }, fromS);
  }

  /** A run has ended, and waits for the readings of its late channels. */
  get isWaiting(): boolean {
    return this.#waiting.length > 0;
  }

  /** Whether the watched channel has moved lately by as much as would start a run. */
  hasMovedWithin(seconds: number): boolean {
    const { channels } = this.recent(seconds);
    return channels.length > 0 && this.trigger.isMotion(watchedChannel(this.#rig, channels).values);
  }

  take(record: JournalRecord): PipelineOutput {
    const streamed = this.stream.take(record);
    this.#follow(streamed);
    if (record.kind === "armed") this.#wait(this.trigger.arm(record.armed));
    const isLost = record.kind === "disconnected" && !this.stream.merger;
    if (record.kind === "tare" || isLost) this.#interrupt(this.trigger.interrupt());
    const command = record.kind === "command" ? record.command.kind : undefined;
    if (command && command !== "pluck") this.trigger.expectStep(command !== "ramp");
    return { streamed, captures: this.#captures() };
  }

  end(): PipelineOutput {
    const streamed = this.stream.end();
    this.#follow(streamed);
    this.#interrupt(this.trigger.interrupt());
    return { streamed, captures: this.#captures() };
  }

  #follow(streamed: Streamed[]): void {
    for (const item of streamed) {
      if (item.kind === "samples") this.#add(item.calibrated);
      if (item.kind === "unusable" || (item.kind === "outage" && this.#stopsWatching(item)))
        this.#interrupt(this.trigger.interrupt());
      if (item.kind === "omitted") this.#interrupt(this.trigger.passOver());
      const rebooted = item.kind === "boot" && !Number.isNaN(this.#lastS);
      if (item.kind === "safe" || rebooted) this.trigger.expectStep(true);
    }
  }

  #stopsWatching({ device, missingSamples, afterS }: Outage): boolean {
    const { name } = watchedChannel(this.#rig, this.#rig.channels);
    const isWatched = channelsFrom(this.#rig, devicesOf(this.#rig)[device]).includes(name);
    return isWatched && missingSamples === undefined && afterS >= 0;
  }

  #add(samples: Recording): void {
    const shown = this.#filters?.(samples) ?? samples;
    const { timeS, channels } = shown;
    this.#buffer.append(samples);
    if (this.#filters) this.#shown.append(shown);
    this.#lastS = timeS[timeS.length - 1];
    if (Number.isNaN(this.#resumedS)) this.#resumedS = timeS[0];
    this.#wait(this.trigger.push(timeS, watchedChannel(this.#rig, channels).values));
  }

  #wait(caught: Caught[]): void {
    for (const run of caught) {
      const fromS = Math.max(run.fromS - this.#marginS, this.#resumedS);
      this.#waiting.push({ ...run, aroundS: [fromS, run.toS + this.#marginS] });
    }
  }

  #interrupt(caught: Caught[]): void {
    this.#wait(caught);
    for (const { aroundS } of this.#waiting) aroundS[1] = Math.min(aroundS[1], this.#lastS);
    this.#resumedS = NaN;
  }

  #capture({ fromS, toS, isTooLong, aroundS }: Waiting): Capture {
    const known = this.stream.circumstances(fromS, toS);
    if (isTooLong) known.incidents.push({ kind: "too-long", afterS: toS });
    const clockError = this.#clockError ?? known.clockError;
    const around = captureOf(this.#buffer.copy(...aroundS), this.#rig, { ...known, clockError });
    return sliceCapture(around, indexAtTime(around.timeS, fromS), indexAtTime(around.timeS, toS) + 1);
  }

  #captures(): Capture[] {
    const ready = this.#waiting.filter(({ aroundS }) => aroundS[1] <= this.#lastS);
    const captures = ready.map((run) => this.#capture(run));
    this.#waiting = this.#waiting.filter((run) => !ready.includes(run));
    const historyFromS = Math.max(this.#lastS - HISTORY_S, this.#buffer.timeBack(HISTORY_SAMPLES));
    const needsFromS = (this.#waiting.at(0)?.fromS ?? this.trigger.needsFromS) - this.#marginS;
    const keptFromS = needsFromS < historyFromS ? needsFromS : historyFromS;
    for (const kept of [this.#buffer, this.#shown, this.stream.log]) kept.forgetBefore(keptFromS);
    return captures;
  }
}
