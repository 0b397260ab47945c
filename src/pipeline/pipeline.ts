import type { ClockError } from "../acquisition/health-counter.ts";
import { Trigger, type Caught } from "../acquisition/trigger.ts";
import type { Recording } from "../core/recording.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import type { Capture } from "../kinds/capture.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { cyclesLoad, specimenKind } from "../runs/kinds.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import { captureOf, watchedChannel } from "./captures.ts";
import { SampleStream, type Streamed, type StreamOptions } from "./sample-stream.ts";

const HISTORY_S = 60;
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

/**
 * Decode, calibrate, trigger: a fold over a journal's records with no clock and no I/O of its own.
 * That is why a session gives the same runs live, replayed and analysed again.
 */
export class Pipeline {
  readonly stream: SampleStream;
  readonly trigger: Trigger;
  readonly #rig: Rig;
  readonly #clockError?: ClockError;
  readonly #buffer = new SampleBuffer();
  #lastS = NaN;

  constructor(rig: Rig, options: PipelineOptions = {}) {
    this.#rig = rig;
    this.#clockError = options.clockError;
    this.stream = new SampleStream(rig, options);
    this.trigger = new Trigger(rig.trigger, { loadCycles: cyclesLoad(specimenKind(rig.kind)) });
  }

  recent(seconds: number): Recording {
    return { ...this.#buffer.copy(this.#lastS - seconds), simulated: this.stream.simulated };
  }

  /** Whether the watched channel has moved lately by as much as would start a run. */
  hasMovedWithin(seconds: number): boolean {
    const { channels } = this.recent(seconds);
    return channels.length > 0 && this.trigger.isMotion(watchedChannel(this.#rig, channels).values);
  }

  take(record: JournalRecord): PipelineOutput {
    const streamed = this.stream.take(record);
    const caught = this.#follow(streamed);
    if (record.kind === "armed") caught.push(...this.trigger.arm(record.armed));
    if (record.kind === "tare" || record.kind === "disconnected") caught.push(...this.trigger.interrupt());
    const command = record.kind === "command" ? record.command.kind : undefined;
    if (command && command !== "pluck") this.trigger.expectStep(command !== "ramp");
    return { streamed, captures: this.#captures(caught) };
  }

  end(): PipelineOutput {
    const streamed = this.stream.end();
    return { streamed, captures: this.#captures([...this.#follow(streamed), ...this.trigger.interrupt()]) };
  }

  #follow(streamed: Streamed[]): Caught[] {
    const caught: Caught[] = [];
    for (const item of streamed) {
      if (item.kind === "samples") {
        const { timeS, channels } = item.calibrated;
        this.#buffer.append(item.calibrated);
        this.#lastS = timeS[timeS.length - 1];
        caught.push(...this.trigger.push(timeS, watchedChannel(this.#rig, channels).values));
      }
      if (item.kind === "unusable") caught.push(...this.trigger.interrupt());
      if (item.kind === "omitted") caught.push(...this.trigger.passOver());
      const rebooted = item.kind === "boot" && !Number.isNaN(this.#lastS);
      if (item.kind === "safe" || rebooted) this.trigger.expectStep(true);
    }
    return caught;
  }

  #captures(caught: Caught[]): Capture[] {
    const captures = caught.map(({ fromS, toS, isTooLong }) => {
      const known = this.stream.circumstances();
      if (isTooLong) known.incidents.push({ kind: "too-long", afterS: toS });
      const clockError = this.#clockError ?? known.clockError;
      return captureOf(this.#buffer.copy(fromS, toS), this.#rig, { ...known, clockError });
    });
    const historyFromS = Math.max(this.#lastS - HISTORY_S, this.#buffer.timeBack(HISTORY_SAMPLES));
    const { needsFromS } = this.trigger;
    const keptFromS = needsFromS < historyFromS ? needsFromS : historyFromS;
    this.#buffer.forgetBefore(keptFromS);
    this.stream.log.forgetBefore(keptFromS);
    return captures;
  }
}
