import type { DeviceChannel } from "../../firmware-protocol/messages.ts";
import type { Channel } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import { derivedChannels, unitOf } from "../rig/derived-channels.ts";
import type { RigChannel } from "../rig/rig-schema.ts";
import { conversionOf, convert, type Conversion } from "./calibration.ts";
import { isByPosition, sourceIndex, type ChannelList, type RawSamples } from "./decoding/decoded.ts";
import { Deriver } from "./deriver.ts";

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
  /** Before the skew was corrected. NaN after a gap. */
  lastValue: number;
}

function bind(settings: RigChannel): BoundChannel {
  const zero = settings.calibration?.zero ?? 0;
  return { settings, conversion: conversionOf(settings), zero, column: -1, lastValue: NaN };
}

function columnOf({ settings }: BoundChannel, all: RigChannel[], list: ChannelList): number {
  const { source, formula } = settings;
  if (formula !== undefined) return -1;
  const position = all.filter((channel) => channel.formula === undefined).indexOf(settings);
  const column = source === undefined ? position : (sourceIndex(list, source) ?? -1);
  return column < list.names.length ? column : -1;
}

export interface CalibratorOptions {
  /** For an export, which has one time a row. An analysis aligns the readings itself. */
  removesSkew?: boolean;
}

/** Turns a device's raw samples into a rig's channels, as they were read. The values do not depend on the batching. */
export class Calibrator {
  #channels: BoundChannel[];
  #list?: ChannelList;
  #deviceChannels: DeviceChannel[] = [];
  #lastTimeS = NaN;
  readonly #deriver: Deriver;
  readonly #removesSkew: boolean;

  /** With no channels given, those that the device first sends are kept as they come. */
  constructor(channels: RigChannel[], { removesSkew = false }: CalibratorOptions = {}) {
    this.#deriver = new Deriver(derivedChannels(channels).formulas);
    this.#removesSkew = removesSkew;
    this.#channels = channels.map(bind);
  }

  get channels(): RigChannel[] {
    return this.#channels.map(({ settings }) => settings);
  }

  useDeviceNames(list: ChannelList): void {
    const { names } = list;
    if (this.#channels.length === 0) {
      this.#channels = names.map((name) => bind({ name, role: "other", skewUs: 0 }));
    }
    for (const channel of this.#channels) channel.column = columnOf(channel, this.channels, list);
    this.#list = list;
  }

  /** Whether every channel would still read what it reads now. Among other columns, only a name can show that. */
  keepsChannels(list: ChannelList): boolean {
    const before = this.#list;
    if (!before) return true;
    const [was, is] = [before, list].map(
      ({ names, labels }) => labels ?? (isByPosition(names) ? undefined : names),
    );
    if (!was || !is) return before.names.length === list.names.length;
    return this.#channels.every(
      (channel) => was[channel.column] === is[columnOf(channel, this.channels, list)],
    );
  }

  useDeviceRanges(channels: DeviceChannel[]): void {
    this.#deviceChannels = channels;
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

  /** A channel's readings before calibration. */
  rawOf(name: string, { raw }: RawSamples): Float64Array | undefined {
    return raw[this.#named(name)?.column ?? -1];
  }

  /** The raw readings at which a channel saturates, where the rig file or the device says. */
  rawRangeOf(name: string): [number, number] | undefined {
    const channel = this.#named(name);
    const declared: DeviceChannel | undefined = this.#deviceChannels[channel?.column ?? -1];
    return channel?.settings.rawRange ?? (declared && [declared.minCount, declared.maxCount]);
  }

  /** The same in the channel's unit. */
  clipAt(name: string): [number, number] | undefined {
    const [channel, rawRange] = [this.#named(name), this.rawRangeOf(name)];
    if (!channel || !rawRange) return undefined;
    const ends = rawRange.map((raw) => convert(channel.conversion, raw - channel.zero));
    return [Math.min(...ends), Math.max(...ends)];
  }

  /** Names each channel of the rig that the device does not send. */
  warnings(): Warning[] {
    const sent = this.#list?.labels ?? this.#list?.names;
    if (!sent) return [];
    return this.#channels
      .filter(({ column, settings }) => column < 0 && settings.formula === undefined)
      .map(({ settings }) => ({
        code: "channel-missing",
        message: `The device sends nothing for "${settings.name}"; it has ${sent.join(", ")}. Correct that channel's source in the rig file.`,
      }));
  }

  #named(name: string): BoundChannel | undefined {
    return this.#channels.find(({ settings }) => settings.name === name);
  }

  #valuesOf(channel: BoundChannel, { timeS, raw }: RawSamples): Float64Array {
    const { column, conversion, zero, settings } = channel;
    if (column < 0) return new Float64Array(timeS.length).fill(NaN);
    const counts = raw[column];
    const isSkewed = this.#removesSkew && settings.skewUs !== 0;
    const asSent = !settings.calibration && zero === 0 && !isSkewed;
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
