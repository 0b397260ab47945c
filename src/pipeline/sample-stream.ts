import { Calibrator, type CalibratorOptions } from "../acquisition/calibrator.ts";
import type { ChannelList, Decoded, RawSamples } from "../acquisition/decoding/decoded.ts";
import type { ClockError } from "../acquisition/health-counter.ts";
import type { LinkHealth } from "../acquisition/link-state.ts";
import type { Outage } from "../acquisition/timing/interleaver.ts";
import type { Break } from "../acquisition/timing/lane.ts";
import { Merger } from "../acquisition/timing/merger.ts";
import { indexAtTime, type Recording } from "../core/recording.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import type { Circumstances } from "./captures.ts";
import { DeviceStream } from "./device-stream.ts";
import { IncidentLog } from "./incident-log.ts";

export type CalibratedSamples = RawSamples & { calibrated: Recording };
export type Streamed = Exclude<Decoded, RawSamples> | CalibratedSamples | Outage;

/** A few rows of one shape may be a sketch's greeting. After this many, other columns are a fault. */
const SAMPLES_TO_FIX_COLUMNS = 50;

const COUNTS = [
  "missingSamples",
  "gaps",
  "skippedLines",
  "skippedBytes",
  "badCrcLines",
  "reconnects",
] as const;

export interface StreamOptions extends CalibratorOptions {
  simulated?: boolean;
  /** When the samples were taken, in ISO 8601. */
  startedAt?: string;
}

function newColumns({ names, labels = names }: ChannelList): Exclude<Decoded, RawSamples> {
  const message = `The device now sends other columns (${labels.join(", ")}), which the rig's channels would misread, so its samples are left out. Restore its firmware, or correct the channels in the rig file and start again.`;
  return { kind: "unusable", code: "new-columns", message };
}

/** Rows that are timed by counting them lose their place when some go missing. */
function breakOf(
  { cause, missingSamples, orMore }: Extract<Decoded, { kind: "gap" }>,
  { countsRows }: DeviceStream,
): Break {
  return cause === "lost" && countsRows && (missingSamples === undefined || orMore)
    ? { cause: "slipped" }
    : { cause, missingSamples };
}

/** From a journal's records to calibrated samples, and to what is known against them. Every reader of a journal uses it. */
export class SampleStream {
  readonly calibrator: Calibrator;
  /** The first, and then the further ones. */
  readonly devices: DeviceStream[];
  readonly log: IncidentLog;
  /** Where there are several devices. */
  readonly merger?: Merger;
  /** What the latest record held, before any wait for the other devices. */
  heard: Decoded[] = [];
  readonly #testedAt: string;
  #simulated: boolean;
  #isPaced = true;
  #file?: Circumstances["file"];
  #rows = 0;
  #hostMs = 0;
  #samplesLeft = Infinity;
  #untilS = Infinity;

  constructor(
    rig: Rig,
    { simulated = false, startedAt = new Date().toISOString(), removesSkew }: StreamOptions = {},
  ) {
    this.calibrator = new Calibrator(rig.channels, { removesSkew });
    const isAlone = !rig.devices?.length;
    this.devices = devicesOf(rig).map((device) => new DeviceStream(device, { isAlone }));
    this.merger = isAlone ? undefined : new Merger(this.devices);
    this.log = new IncidentLog(rig);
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

  /** Of the first device, whose time the others are put on. */
  get clockError(): ClockError | undefined {
    const [{ counter, timer }] = this.devices;
    return this.#isPaced && !timer ? counter.clockError({ simulated: this.#simulated }) : undefined;
  }

  /** The totals of all devices, and the first one's rate. */
  health(): LinkHealth {
    const [total, ...others] = this.devices.map(({ counter }) => counter.health());
    for (const other of others) for (const count of COUNTS) total[count] += other[count];
    return this.merger ? { ...total, samples: this.#rows } : total;
  }

  /** As far as the journal has been read. The timing is that of the stretch given. */
  circumstances(fromS?: number, toS?: number): Circumstances {
    const { calibrator } = this;
    return {
      testedAt: this.#testedAt,
      simulated: this.#simulated,
      incidents: [...this.log.all],
      clipAt: Object.fromEntries(calibrator.channels.map(({ name }) => [name, calibrator.clipAt(name)])),
      tares: calibrator.tares,
      clockError: this.clockError,
      ...this.#timing(fromS, toS),
      printedUnits: { channels: calibrator.withPrintedUnits, conflicts: calibrator.unitConflicts() },
      file: this.#file,
    };
  }

  take(record: JournalRecord): Streamed[] {
    this.#hostMs = record.hostMs;
    this.heard = [];
    const device = this.devices.at(record.device ?? 0);
    // The rig that it is analysed with may leave a device out.
    if (!device) return [];
    this.merger?.advance(record.hostMs);
    const held = this.#calibrate(this.#hear(device, device.take(record), record.kind));
    if (record.kind === "bytes" || record.kind === "omitted") return held;
    if (!this.reachedLimit) this.log.note(record);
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
    const last = this.devices.flatMap((device) => this.#hear(device, device.end(this.#hostMs)));
    const held = this.#calibrate([...last, ...(this.merger?.end() ?? [])]);
    // A file ends where its author chose, which interrupts nothing.
    if (!this.#file) this.log.add("recording-ended");
    return held;
  }

  #timing(fromS?: number, toS?: number): Pick<Circumstances, "timingUS" | "hostTimed" | "offPace"> {
    const { merger, devices } = this;
    const hostTimed = devices.flatMap(({ device: { name }, timer }) => (timer ? { name, uS: timer.uS } : []));
    if (!merger) return hostTimed.length > 0 ? { hostTimed } : {};
    const [firstUS, ...othersUS] = devices.map((_, place) => merger.uS(place, fromS, toS));
    const entries = othersUS.map((uS, index) => [devices[index + 1].device.name, Math.hypot(uS, firstUS)]);
    const offPace = devices.flatMap(({ device: { name } }, place) =>
      merger.offPaceS[place].map(([startS, endS]) => ({ name, startS, endS })),
    );
    return { hostTimed, offPace, timingUS: Object.fromEntries(entries) as Record<string, number> };
  }

  /** One device's items, as far as they may pass. With several devices, samples and gaps pass through the merger. */
  #hear(device: DeviceStream, decoded: Decoded[], cause?: JournalRecord["kind"]): (Decoded | Outage)[] {
    const { merger } = this;
    const place = this.devices.indexOf(device);
    const passed: (Decoded | Outage)[] = [];
    for (const found of decoded) {
      if (found.kind === "samples" ? device.hasOtherColumns : found.kind !== "reply" && this.reachedLimit)
        continue;
      const item =
        found.kind === "samples" ? (merger ? found : this.#withinLimit(found)) : this.#note(found, device);
      if (!item) continue;
      device.counter.add(item, this.#hostMs);
      this.heard.push(item);
      if (merger && item.kind === "gap" && item.isOverload) this.log.add("out-of-range");
      if (!merger) passed.push(item);
      else if (item.kind === "samples")
        merger.add(place, this.calibrator.byChannel(item, device.device.name));
      else if (item.kind === "gap") merger.interrupt(place, breakOf(item, device));
      else passed.push(...(item.kind === "omitted" ? merger.passOver() : []), item);
    }
    if (cause === "connected" || (cause === "bytes" && device.isStarting)) merger?.expect(place);
    if (cause === "disconnected") merger?.interrupt(place, { cause });
    return merger ? [...passed, ...merger.release()] : passed;
  }

  #calibrate(items: (Decoded | Outage)[]): Streamed[] {
    const streamed = items.flatMap((item): Streamed | [] => {
      if (item.kind === "gap" || item.kind === "omitted") this.calibrator.afterGap();
      if (item.kind === "outage" && item.cause === "late")
        this.devices[item.device].counter.add(
          { kind: "gap", cause: "lost", missingSamples: item.missingSamples },
          this.#hostMs,
        );
      if (item.kind === "omitted") this.#rows += item.samples;
      if (item.kind !== "samples") return item;
      const samples = this.merger ? this.#withinLimit(item) : item;
      if (!samples) return [];
      const { timeS } = samples;
      this.#rows += timeS.length;
      const channels = this.calibrator.calibrate(samples);
      return { ...samples, calibrated: { timeS, channels, simulated: this.#simulated } };
    });
    this.log.hear(streamed);
    return streamed;
  }

  #note(item: Exclude<Decoded, RawSamples>, stream: DeviceStream): Exclude<Decoded, RawSamples> {
    const { name } = stream.device;
    if (item.kind === "channels") {
      const areFixed = stream.counter.health().samples >= SAMPLES_TO_FIX_COLUMNS;
      stream.hasOtherColumns = areFixed && !this.calibrator.keepsChannels(item, name);
      if (stream.hasOtherColumns) return newColumns(item);
      this.calibrator.useDeviceNames(item, name);
      // Plain lines have no identity, so the simulator's carry the mark in their names.
      this.#simulated ||= item.labels?.some((label) => label.startsWith("simulated_")) ?? false;
    }
    if (item.kind === "omitted") this.#samplesLeft = Math.max(0, this.#samplesLeft - item.samples);
    if (item.kind === "identity") {
      this.calibrator.useDeviceRanges(item.identity.channels, name);
      this.#simulated ||= item.identity.simulated;
    }
    return item;
  }

  #withinLimit(samples: RawSamples): RawSamples | undefined {
    const count = Math.min(this.#samplesLeft, indexAtTime(samples.timeS, this.#untilS));
    const all = count === samples.timeS.length;
    this.#samplesLeft = all ? this.#samplesLeft - count : 0;
    if (count === 0) return undefined;
    if (all) return samples;
    const [timeS, ...raw] = [samples.timeS, ...samples.raw].map((values) => values.subarray(0, count));
    return { ...samples, timeS, raw };
  }
}
