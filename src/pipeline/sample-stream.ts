import { Calibrator, type CalibratorOptions } from "../acquisition/calibrator.ts";
import type { ChannelList, Counters, Decoded, RawSamples } from "../acquisition/decoding/decoded.ts";
import { StreamDecoder } from "../acquisition/decoding/stream-decoder.ts";
import { HealthCounter, type ClockError } from "../acquisition/health-counter.ts";
import { indexAtTime, type Recording } from "../core/recording.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import type { Circumstances } from "./captures.ts";
import { IncidentLog } from "./incident-log.ts";

export type CalibratedSamples = RawSamples & { calibrated: Recording };
export type Streamed = Exclude<Decoded, RawSamples> | CalibratedSamples;

/** A few rows of one shape may be a sketch's greeting. After this many, other columns are a fault. */
const SAMPLES_TO_FIX_COLUMNS = 50;

export interface StreamOptions extends CalibratorOptions {
  simulated?: boolean;
  /** When the samples were taken, in ISO 8601. */
  startedAt?: string;
}

function newColumns({ names, labels = names }: ChannelList): Streamed {
  const message = `The device now sends other columns (${labels.join(", ")}), which the rig's channels would misread, so its samples are left out. Restore its firmware, or correct the channels in the rig file and start again.`;
  return { kind: "unusable", code: "new-columns", message };
}

/** From a journal's records to calibrated samples, and to what is known against them. Every reader of a journal uses it. */
export class SampleStream {
  readonly calibrator: Calibrator;
  readonly counter: HealthCounter;
  readonly log: IncidentLog;
  readonly #decoder: StreamDecoder;
  readonly #testedAt: string;
  #simulated: boolean;
  #isPaced = true;
  #file?: Circumstances["file"];
  #hasOtherColumns = false;
  #hostMs = 0;
  #samplesLeft = Infinity;
  #untilS = Infinity;

  constructor(
    rig: Rig,
    { simulated = false, startedAt = new Date().toISOString(), removesSkew }: StreamOptions = {},
  ) {
    this.calibrator = new Calibrator(rig.channels, { removesSkew });
    this.counter = new HealthCounter(rig);
    this.log = new IncidentLog(rig);
    this.#decoder = new StreamDecoder(rig);
    this.#simulated = simulated;
    this.#testedAt = startedAt;
  }

  get simulated(): boolean {
    return this.#simulated;
  }

  /** The session has all the samples that were asked for. */
  get reachedLimit(): boolean {
    return this.#samplesLeft === 0;
  }

  get clockError(): ClockError | undefined {
    return this.#isPaced ? this.counter.clockError({ simulated: this.#simulated }) : undefined;
  }

  get counters(): Counters | undefined {
    return this.#decoder.counters;
  }

  /** As far as the journal has been read. */
  circumstances(): Circumstances {
    const { calibrator } = this;
    return {
      testedAt: this.#testedAt,
      simulated: this.#simulated,
      incidents: [...this.log.all],
      clipAt: Object.fromEntries(calibrator.channels.map(({ name }) => [name, calibrator.clipAt(name)])),
      tares: calibrator.tares,
      clockError: this.clockError,
      file: this.#file,
    };
  }

  take(record: JournalRecord): Streamed[] {
    this.#hostMs = record.hostMs;
    if (record.kind === "bytes") return this.#calibrate(this.#decoder.push(record.bytes));
    if (record.kind === "omitted") return this.#calibrate(this.#decoder.passOver(record));
    const held = record.kind === "disconnected" ? this.#calibrate(this.#decoder.disconnected()) : [];
    if (!this.reachedLimit) this.log.note(record);
    if (record.kind === "connected") this.counter.connected();
    if (record.kind === "tare") this.calibrator.tare(record.zeros);
    if (record.kind === "file") this.#file = { doubts: record.doubts, bandHz: record.bandHz };
    if (record.kind === "unpaced") this.#isPaced = false;
    if (record.kind === "limit") {
      this.#samplesLeft = record.samples ?? Infinity;
      this.#untilS = record.seconds ?? Infinity;
    }
    return held;
  }

  end(): Streamed[] {
    const held = this.#calibrate(this.#decoder.end());
    // A file ends where its author chose, which interrupts nothing.
    if (!this.#file) this.log.add("recording-ended");
    return held;
  }

  #calibrate(decoded: Decoded[]): Streamed[] {
    const streamed: Streamed[] = [];
    for (const item of decoded) {
      const from = streamed.length;
      if (item.kind === "samples") streamed.push(...(this.#hasOtherColumns ? [] : this.#withinLimit(item)));
      else if (item.kind === "reply" || !this.reachedLimit) streamed.push(this.#note(item));
      if (streamed.length > from) this.counter.add(streamed[from], this.#hostMs);
    }
    this.log.hear(streamed);
    return streamed;
  }

  #note(item: Exclude<Decoded, RawSamples>): Streamed {
    if (item.kind === "channels") {
      const areFixed = this.counter.health().samples >= SAMPLES_TO_FIX_COLUMNS;
      this.#hasOtherColumns = areFixed && !this.calibrator.keepsChannels(item);
      if (this.#hasOtherColumns) return newColumns(item);
      this.calibrator.useDeviceNames(item);
      // Plain lines have no identity, so the simulator's carry the mark in their names.
      this.#simulated ||= item.labels?.some((label) => label.startsWith("simulated_")) ?? false;
    }
    if (item.kind === "gap" || item.kind === "omitted") this.calibrator.afterGap();
    if (item.kind === "omitted") this.#samplesLeft = Math.max(0, this.#samplesLeft - item.samples);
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
