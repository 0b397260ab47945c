import { Calibrator } from "../acquisition/calibrator.ts";
import type { Decoded, RawSamples } from "../acquisition/decoded.ts";
import { StreamDecoder } from "../acquisition/stream-decoder.ts";
import { indexAtTime, type Recording } from "../core/recording.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";

export type CalibratedSamples = RawSamples & { calibrated: Recording };
export type Streamed = Exclude<Decoded, RawSamples> | CalibratedSamples;

/** From a journal's records to calibrated samples. Recording, replay and export all go through it. */
export class SampleStream {
  readonly calibrator: Calibrator;
  readonly #decoder: StreamDecoder;
  #simulated: boolean;
  #samplesLeft = Infinity;
  #untilS = Infinity;

  constructor(rig: Rig, { simulated = false } = {}) {
    this.calibrator = new Calibrator(rig.channels);
    this.#decoder = new StreamDecoder(rig);
    this.#simulated = simulated;
  }

  get simulated(): boolean {
    return this.#simulated;
  }

  /** The session has all the samples that were asked for. */
  get reachedLimit(): boolean {
    return this.#samplesLeft === 0;
  }

  take(record: JournalRecord): Streamed[] {
    switch (record.kind) {
      case "bytes":
        return this.#calibrate(this.#decoder.push(record.bytes));
      case "disconnected":
        return this.#calibrate(this.#decoder.disconnected());
      case "tare":
        this.calibrator.tare(record.zeros);
        return [];
      case "limit":
        this.#samplesLeft = record.samples ?? Infinity;
        this.#untilS = record.seconds ?? Infinity;
        return [];
      default:
        return [];
    }
  }

  end(): Streamed[] {
    return this.#calibrate(this.#decoder.end());
  }

  #calibrate(decoded: Decoded[]): Streamed[] {
    const streamed: Streamed[] = [];
    for (const item of decoded) {
      if (item.kind === "samples") streamed.push(...this.#withinLimit(item));
      else if (item.kind === "reply" || !this.reachedLimit) streamed.push(this.#note(item));
    }
    return streamed;
  }

  #note(item: Exclude<Decoded, RawSamples>): Streamed {
    if (item.kind === "channels") {
      this.calibrator.useDeviceNames(item);
      // Plain lines have no identity, so the simulator's carry the mark in their names.
      this.#simulated ||= item.labels?.some((label) => label.startsWith("simulated_")) ?? false;
    }
    if (item.kind === "gap") this.calibrator.afterGap();
    if (item.kind === "identity") {
      this.calibrator.useDeviceRanges(item.identity.channels);
      this.#simulated ||= item.identity.simulated;
    }
    return item;
  }

  #withinLimit(samples: RawSamples): CalibratedSamples[] {
    const count = Math.min(this.#samplesLeft, indexAtTime(samples.timeS, this.#untilS));
    const all = count === samples.timeS.length;
    this.#samplesLeft = all ? this.#samplesLeft - count : 0;
    if (count === 0) return [];
    const timeS = all ? samples.timeS : samples.timeS.subarray(0, count);
    const raw = all ? samples.raw : samples.raw.map((counts) => counts.subarray(0, count));
    const channels = this.calibrator.calibrate({ kind: "samples", timeS, raw });
    return [{ kind: "samples", timeS, raw, calibrated: { timeS, channels, simulated: this.#simulated } }];
  }
}
