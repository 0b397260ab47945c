import type { DeviceChannel } from "../../firmware-protocol/messages.ts";
import type { Channel } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import { derivedChannels, unitOf } from "../rig/derived-channels.ts";
import type { RigChannel } from "../rig/rig-schema.ts";
import { conversionOf, convert, type Conversion } from "./calibration.ts";
import { isByPosition, sourceIndex, type ChannelList, type RawSamples } from "./decoding/decoded.ts";
import { Deriver } from "./deriver.ts";
import { conversionFrom, inRawUnit, rawUnitOf, unitConflict } from "./printed-units.ts";

export interface Tare {
  name: string;
  zero: number;
  /** Samples later than this have a tare. */
  afterS: number;
}

interface BoundChannel {
  settings: RigChannel;
  conversion: Conversion;
  zero: number;
  /** The time of the last sample before it was first tared. */
  taredAfterS?: number;
  /** Its place among the device's arrays; −1 if the device has no such channel. */
  column: number;
  printedUnit?: string;
  /** Before the skew was corrected. NaN after a gap. */
  lastValue: number;
}

function bind(settings: RigChannel): BoundChannel {
  const zero = settings.calibration?.zero ?? 0;
  return { settings, conversion: conversionOf(settings), zero, column: -1, lastValue: NaN };
}

/** A channel with no source goes by its position, unless the columns' labels show that the list is in another order. */
function columnOf({ settings }: BoundChannel, ofDevice: BoundChannel[], list: ChannelList): number {
  const placeOf = ({ name }: RigChannel) => list.labels?.indexOf(name) ?? -1;
  const all = ofDevice.map((channel) => channel.settings);
  const goByName = all.some(
    (other, position) => other.source === undefined && ![-1, position].includes(placeOf(other)),
  );
  const position = goByName ? placeOf(settings) : all.indexOf(settings);
  const column = settings.source === undefined ? position : (sourceIndex(list, settings.source) ?? -1);
  return column < list.names.length ? column : -1;
}

const NO_READINGS = new Float64Array();

export interface CalibratorOptions {
  /** For an export, which has one time a row. An analysis aligns the readings itself. */
  removesSkew?: boolean;
}

/** Turns a device's raw samples into a rig's channels, as they were read. The values do not depend on the batching. */
export class Calibrator {
  #channels: BoundChannel[];
  /** By the device's name, which the first has none of. */
  readonly #lists = new Map<string | undefined, ChannelList>();
  readonly #ranges = new Map<string | undefined, DeviceChannel[]>();
  /** The samples are of several devices, and have been through `byChannel`. */
  readonly #isMerged: boolean;
  #lastTimeS = NaN;
  readonly #deriver: Deriver;
  readonly #removesSkew: boolean;

  /** With no channels given, those that the device first sends are kept as they come. */
  constructor(channels: RigChannel[], { removesSkew = false }: CalibratorOptions = {}) {
    this.#deriver = new Deriver(derivedChannels(channels).formulas);
    this.#removesSkew = removesSkew;
    this.#channels = channels.map(bind);
    this.#isMerged = channels.some(({ device }) => device !== undefined);
  }

  get channels(): RigChannel[] {
    return this.#channels.map(({ settings }) => settings);
  }

  useDeviceNames(list: ChannelList, device?: string): void {
    const { names } = list;
    if (this.#channels.length === 0) {
      this.#channels = names.map((name) => bind({ name, role: "other", skewUs: 0 }));
    }
    for (const channel of this.#sentBy(device)) {
      channel.column = columnOf(channel, this.#sentBy(device), list);
      channel.printedUnit = list.units?.[channel.column];
      channel.conversion = conversionFrom(channel.printedUnit, channel.settings);
    }
    this.#lists.set(device, list);
  }

  /** Whether every channel would still read what it reads now. Among other columns, only a name can show that. */
  keepsChannels(list: ChannelList, device?: string): boolean {
    const before = this.#lists.get(device);
    if (!before) return true;
    const [was, is] = [before, list].map(
      ({ names, labels }) => labels ?? (isByPosition(names) ? undefined : names),
    );
    if (!was || !is) return before.names.length === list.names.length;
    const sent = this.#sentBy(device);
    return sent.every(
      (channel) => channel.column < 0 || was[channel.column] === is[columnOf(channel, sent, list)],
    );
  }

  useDeviceRanges(channels: DeviceChannel[], device?: string): void {
    this.#ranges.set(device, channels);
  }

  /** One device's samples with an array for each of the rig's channels, which is empty for those that it does not send. */
  byChannel(samples: RawSamples, device?: string): RawSamples {
    const raw = this.#channels.map(({ settings, column }) =>
      settings.device === device && column >= 0 ? samples.raw[column] : NO_READINGS,
    );
    return { ...samples, raw };
  }

  tare(zeros: Record<string, number>): void {
    for (const channel of this.#channels) {
      const { name, calibration } = channel.settings;
      if (!Object.hasOwn(zeros, name) || calibration?.overridesTares) continue;
      channel.zero = zeros[name];
      channel.taredAfterS ??= Number.isNaN(this.#lastTimeS) ? -1 : this.#lastTimeS;
    }
    this.afterGap();
  }

  /** The channels whose zero is a tare. */
  get tares(): Tare[] {
    return this.#channels.flatMap(({ settings: { name }, zero, taredAfterS: afterS }) =>
      afterS === undefined ? [] : { name, zero, afterS },
    );
  }

  afterGap(): void {
    for (const channel of this.#channels) channel.lastValue = NaN;
    this.#deriver.forget();
  }

  calibrate(samples: RawSamples): Channel[] {
    const channels = this.#channels.map((channel) => ({
      name: channel.settings.name,
      unit: unitOf(channel.settings),
      values: this.#valuesOf(channel, samples),
    }));
    this.#lastTimeS = samples.timeS[samples.timeS.length - 1];
    return this.#deriver.derive(samples.timeS, channels);
  }

  /** One sensor's values in samples of its own device, which changes nothing that follows. */
  sensorIn(name: string, samples: RawSamples): Channel {
    const channel = this.#named(name);
    if (!channel) return { name, values: NO_READINGS };
    const values = this.#valuesOf(channel, this.byChannel(samples, channel.settings.device));
    return { name, unit: unitOf(channel.settings), values };
  }

  /** A channel's readings before calibration. */
  rawOf(name: string, { raw }: RawSamples): Float64Array | undefined {
    const channel = this.#named(name);
    const printed = channel && raw.at(this.#placeOf(channel));
    return printed && channel.column >= 0
      ? inRawUnit(printed, channel.printedUnit, channel.settings)
      : undefined;
  }

  /** The raw readings at which a channel saturates, where the rig file or the device says. */
  rawRangeOf(name: string): [number, number] | undefined {
    const channel = this.#named(name);
    const declared = channel && this.#ranges.get(channel.settings.device)?.[channel.column];
    return channel?.settings.rawRange ?? (declared && [declared.minCount, declared.maxCount]);
  }

  /** The same in the channel's unit. */
  clipAt(name: string): [number, number] | undefined {
    const [channel, rawRange] = [this.#named(name), this.rawRangeOf(name)];
    if (!channel || !rawRange) return undefined;
    const ends = rawRange.map((raw) => convert(channel.conversion, raw - channel.zero));
    return [Math.min(...ends), Math.max(...ends)];
  }

  /** What the device calls the column that a channel reads. */
  labelOf(name: string): string | undefined {
    const channel = this.#named(name);
    return channel && this.#lists.get(channel.settings.device)?.labels?.[channel.column];
  }

  /** The unit of `rawOf`, where the device prints one. */
  rawUnitOf(name: string): string | undefined {
    const channel = this.#named(name);
    return channel && rawUnitOf(channel.printedUnit, channel.settings);
  }

  /** The channels whose unit the device prints, and which are therefore no counts. */
  get withPrintedUnits(): string[] {
    return this.#channels.flatMap(({ settings, printedUnit }) => (printedUnit ? settings.name : []));
  }

  /** Names each channel whose unit is at odds with the one that the device prints. */
  unitConflicts(): Warning[] {
    return this.#channels.flatMap(({ settings, printedUnit }) => unitConflict(printedUnit, settings) ?? []);
  }

  /** Names each channel of the rig that the device does not send, or whose column is left to chance. */
  warnings(): Warning[] {
    return [...this.#lists].flatMap(([device, { names, labels = names, isUnordered }]) =>
      this.#sentBy(device).flatMap(({ column, settings: { name, source } }) => {
        if (column < 0) {
          const message = `The device sends nothing for "${name}"; it has ${labels.join(", ")}. Correct that channel's source in the rig file.`;
          return { code: "channel-missing", message };
        }
        if (!isUnordered || typeof source === "string" || labels[column] === name) return [];
        const message = `"${name}" reads the lines of "${labels[column]}" only because of where the stream was joined. Set its source to one of ${labels.join(", ")} in the rig file.`;
        return { code: "source-by-chance", message };
      }),
    );
  }

  #sentBy(device: string | undefined): BoundChannel[] {
    return this.#channels.filter(
      ({ settings }) => settings.device === device && settings.formula === undefined,
    );
  }

  #placeOf(channel: BoundChannel): number {
    return this.#isMerged ? this.#channels.indexOf(channel) : channel.column;
  }

  #named(name: string): BoundChannel | undefined {
    return this.#channels.find(({ settings }) => settings.name === name);
  }

  #valuesOf(channel: BoundChannel, { timeS, raw }: RawSamples): Float64Array {
    const { column, conversion, zero, settings } = channel;
    if (column < 0) return new Float64Array(timeS.length).fill(NaN);
    const counts = inRawUnit(raw[this.#placeOf(channel)], channel.printedUnit, settings);
    const isSkewed = this.#removesSkew && settings.skewUs !== 0;
    const asSent = conversion.slope === 1 && conversion.bend === 0 && zero === 0 && !isSkewed;
    if (asSent) return counts;
    const values = new Float64Array(counts.length);
    for (let i = 0; i < counts.length; i++) values[i] = convert(conversion, counts[i] - zero);
    if (isSkewed) this.#removeSkew(channel, timeS, values);
    return values;
  }

  /** Moves each value back to its sample's time, along the line from the value before. A longer skew stays in. */
  #removeSkew(channel: BoundChannel, timeS: Float64Array, values: Float64Array): void {
    const skewS = channel.settings.skewUs * 1e-6;
    for (let i = 0; i < values.length; i++) {
      const stepS = timeS[i] - (i === 0 ? this.#lastTimeS : timeS[i - 1]);
      const rate = (values[i] - channel.lastValue) / stepS;
      channel.lastValue = values[i];
      if (Number.isFinite(rate) && Math.abs(skewS) <= stepS) values[i] -= rate * skewS;
    }
  }
}
