import type { Command } from "../../firmware-protocol/messages.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import { Trigger, type Caught, type TriggerState } from "../acquisition/trigger.ts";
import type { Recording } from "../core/recording.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import type { CaughtRun, Gap } from "./analyse-run.ts";
import { captureOf, watchedChannel } from "./captures.ts";
import { SampleStream, type Streamed } from "./sample-stream.ts";

const HISTORY_S = 60;
/** Bounds the history at high rates. */
const HISTORY_SAMPLES = 250_000;

export interface PipelineOutput {
  streamed: Streamed[];
  runs: CaughtRun[];
}

/**
 * Decode, calibrate, trigger: a fold over a journal's records with no clock and no I/O of its own.
 * That is why a session gives the same runs live, replayed and analysed again.
 */
export class Pipeline {
  readonly stream: SampleStream;
  readonly #rig: Rig;
  readonly #trigger: Trigger;
  readonly #buffer = new SampleBuffer();
  #gaps: Gap[] = [];
  #lastS = NaN;
  #setPointN?: number;
  /** When a set-point or the safe state last changed the force. */
  #forceChangedS = -Infinity;
  #runs: CaughtRun[] = [];

  constructor(rig: Rig, options: { simulated?: boolean } = {}) {
    this.#rig = rig;
    this.stream = new SampleStream(rig, options);
    this.#trigger = new Trigger(rig.trigger, { loadCycles: rig.kind === "bearing" });
  }

  get triggerState(): TriggerState {
    return this.#trigger.state;
  }

  get setPointN(): number | undefined {
    return this.#setPointN;
  }

  recent(seconds: number): Recording {
    return { ...this.#buffer.copy(this.#lastS - seconds), simulated: this.stream.simulated };
  }

  take(record: JournalRecord): PipelineOutput {
    const streamed = this.#follow(this.stream.take(record));
    if (record.kind === "armed") this.#keep(this.#trigger.arm(record.armed));
    if (record.kind === "command") this.#obey(record.command);
    if (record.kind === "tare" || record.kind === "disconnected") this.#keep(this.#trigger.interrupt());
    return { streamed, runs: this.#runs.splice(0) };
  }

  end(): PipelineOutput {
    const streamed = this.#follow(this.stream.end());
    this.#keep(this.#trigger.interrupt());
    return { streamed, runs: this.#runs.splice(0) };
  }

  #follow(streamed: Streamed[]): Streamed[] {
    for (const item of streamed) {
      if (item.kind === "samples") this.#watch(item.calibrated);
      if (item.kind === "gap") this.#gaps.push({ afterS: this.#lastS, missingSamples: item.missingSamples });
      const rebooted = item.kind === "boot" && !Number.isNaN(this.#lastS);
      if (item.kind === "safe" || rebooted) this.#obey({ kind: "safe" });
    }
    return streamed;
  }

  #obey(command: Command): void {
    if (command.kind === "ramp") this.#trigger.expectStep(false);
    if (command.kind !== "set" && command.kind !== "safe") return;
    const forceN = command.kind === "set" ? command.forceN : undefined;
    if (forceN === undefined || forceN !== this.#setPointN) this.#forceChangedS = this.#lastS;
    this.#setPointN = forceN;
    this.#trigger.expectStep(true);
  }

  #watch(samples: Recording): void {
    this.#buffer.append(samples);
    this.#lastS = samples.timeS[samples.timeS.length - 1];
    this.#keep(this.#trigger.push(samples.timeS, watchedChannel(this.#rig, samples.channels).values));

    const { needsFromS } = this.#trigger;
    const historyFromS = Math.max(this.#lastS - HISTORY_S, this.#buffer.timeBack(HISTORY_SAMPLES));
    this.#buffer.forgetBefore(needsFromS < historyFromS ? needsFromS : historyFromS);
    if (this.#gaps.length > 0) this.#gaps = this.#gaps.filter(({ afterS }) => afterS >= needsFromS);
  }

  #keep(caught: Caught[]): void {
    for (const { fromS, toS, cutOff } of caught) {
      const recording = this.#buffer.copy(fromS, toS);
      const capture = captureOf(recording, this.#rig, (name) => this.stream.calibrator.clipAt(name));
      this.#runs.push({
        capture: { ...capture, setPointN: this.#setPointN },
        gaps: this.#gaps.filter(({ afterS }) => afterS >= fromS && afterS <= toS),
        cutOff,
        forceChangedS: this.#forceChangedS,
        simulated: this.stream.simulated,
      });
    }
  }
}
