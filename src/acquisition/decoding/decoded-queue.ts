import type { ChannelList, Decoded, RawSamples } from "./decoded.ts";

const CAPACITY = 8192;

/** Gathers what a decoder finds, in order, with consecutive samples joined into arrays. */
export class DecodedQueue {
  readonly #found: Decoded[] = [];
  #channels: ChannelList | undefined;
  readonly #timeS = new Float64Array(CAPACITY);
  #raw: Float64Array[] = [];
  #length = 0;
  /** The time of the latest sample; undefined before the first. */
  #lastTimeS: number | undefined;

  get lastTimeS(): number | undefined {
    return this.#length > 0 ? this.#timeS[this.#length - 1] : this.#lastTimeS;
  }

  add(item: Exclude<Decoded, RawSamples | ChannelList>): void {
    this.#closeSamples();
    this.#found.push(item);
  }

  skip(bytes: number, cause: Extract<Decoded, { kind: "skipped" }>["cause"]): void {
    if (bytes > 0) this.add({ kind: "skipped", bytes, cause });
  }

  /** Announces the channels, unless they are as before. */
  setChannels(names: string[], { labels, ...more }: Omit<ChannelList, "kind" | "names"> = {}): void {
    const known = this.#channels;
    const sameLabels = labels === undefined || labels.join("\n") === known?.labels?.join("\n");
    const sameUnits = more.units?.join("\n") === known?.units?.join("\n");
    if (names.join("\n") === known?.names.join("\n") && sameLabels && sameUnits) return;
    this.#closeSamples();
    this.#channels = { kind: "channels", names, ...(labels && { labels }), ...more };
    this.#raw = names.map(() => new Float64Array(CAPACITY));
    this.#found.push(this.#channels);
  }

  addSample(timeS: number, values: Float64Array): void {
    const raw = this.#raw;
    const index = this.#length++;
    this.#timeS[index] = timeS;
    for (let channel = 0; channel < raw.length; channel++) raw[channel][index] = values[channel];
    if (this.#length === CAPACITY) this.#closeSamples();
  }

  /** Evenly spaced samples from one line, which never holds more than the queue does. */
  addBlock(firstUs: number, spanUs: number, counts: Int32Array): void {
    const channelCount = this.#raw.length;
    const count = counts.length / channelCount;
    if (this.#length + count > CAPACITY) this.#closeSamples();
    const start = this.#length;
    const timeS = this.#timeS;
    const steps = Math.max(1, count - 1);
    for (let i = 0; i < count; i++) timeS[start + i] = (firstUs + (i * spanUs) / steps) / 1e6;
    for (let channel = 0; channel < channelCount; channel++) {
      const values = this.#raw[channel];
      for (let i = 0; i < count; i++) values[start + i] = counts[i * channelCount + channel];
    }
    this.#length += count;
    if (this.#length === CAPACITY) this.#closeSamples();
  }

  take(): Decoded[] {
    this.#closeSamples();
    return this.#found.splice(0);
  }

  #closeSamples(): void {
    const length = this.#length;
    if (length === 0) return;
    // One allocation for all the arrays, since allocating costs more than copying.
    const store = new Float64Array(length * (1 + this.#raw.length));
    const [timeS, ...raw] = [this.#timeS, ...this.#raw].map((values, column) => {
      store.set(values.subarray(0, length), column * length);
      return store.subarray(column * length, (column + 1) * length);
    });
    this.#found.push({ kind: "samples", timeS, raw });
    this.#lastTimeS = this.#timeS[length - 1];
    this.#length = 0;
  }
}

/**
 * Where no clock bridges a break, time resumes this much later. The host's clock would make the times of a
 * replay depend on its speed.
 */
export const UNKNOWN_BREAK_S = 1;

/** How far a clock that wraps at `period` has run from one reading to another, given roughly how far. */
export function ticksBetween(from: number, to: number, roughly: number, period = 2 ** 32): number {
  return to - from + period * Math.round((roughly - (to - from)) / period);
}
