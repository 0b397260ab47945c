import type { Device } from "../../rig/device-schema.ts";
import type { Decoded, RawSamples } from "../decoding/decoded.ts";
import { USB_BURST_S } from "../health-counter.ts";
import type { Clock } from "./clock-fit.ts";

/** A lone device that only streams is not: its rate, which the user is asked for, times it better. */
export const isTimedByHost = ({ clock, poll, start, rateHz }: Device, { isAlone }: { isAlone: boolean }) =>
  !clock && (poll !== undefined || (rateHz === undefined && (start !== undefined || !isAlone)));

/**
 * While a poll is unanswered, readings wait for so many further polls, to see whether every answer since is one behind.
 * An answer is not taken to be later than `ms`, which the other devices' samples can wait for.
 */
const SETTLE = { polls: 8, ms: 1000 };
/** More than a decoder holds back while it learns the layout. */
const MAX_OPEN_POLLS = 256;
/** Running means follow about this many readings. */
const MEMORY = 16;
/** Keeps readings that cannot be told apart in their order. */
const MIN_STEP_MS = 1e-3;

interface Poll {
  sentMs: number;
  /** When bytes last came before the next poll. */
  heardMs?: number;
}

interface RoundTrip {
  leastMs: number;
  meanMs: number;
}

interface Reading {
  values: number[];
  arrivedMs: number;
}

/**
 * Times the readings of an instrument that has no clock, by the host's times in the journal. A polled reading is
 * timed by its poll, so an answer that is late or missing moves no other. Any other is timed by its arrival.
 */
export class HostTimer implements Clock {
  readonly isSettled = true;
  readonly slope = 1;
  /** The host's time of the first reading, from which the others count. */
  #originMs?: number;
  readonly #isPolled: boolean;
  readonly #pollsToSettle: number;
  /** Those since the last that was given a reading. */
  #polls: Poll[] = [];
  #missed = 0;
  #readings: Reading[] = [];
  /** When the bytes of the readings to come began to arrive. */
  #beganMs?: number;
  #lastMs = -Infinity;
  #stepMs?: number;
  #roundTrip?: RoundTrip;

  constructor({ poll }: Pick<Device, "poll">) {
    this.#isPolled = poll !== undefined;
    this.#pollsToSettle = Math.min(SETTLE.polls, Math.floor(SETTLE.ms / (poll?.everyMs ?? Infinity)));
  }

  /** A polled reading was taken somewhere within its round trip; another within a USB burst before it came. */
  get uS(): number {
    if (!this.#roundTrip) return USB_BURST_S / Math.sqrt(3);
    const { leastMs, meanMs } = this.#roundTrip;
    return Math.hypot(meanMs / Math.sqrt(12), (meanMs - leastMs) / 2) / 1000;
  }

  hostAt(deviceS: number): number {
    return deviceS + (this.#originMs ?? 0) / 1000;
  }

  deviceAt(hostS: number): number {
    return hostS - this.hostAt(0);
  }

  /** No reading that is still to come can be timed before this. Only polls tell. */
  earliestMs(nowMs: number): number | undefined {
    return this.#isPolled ? (this.#polls.at(this.#pollsToSettle > 1 ? 0 : -1)?.sentMs ?? nowMs) : undefined;
  }

  polled(sentMs: number): Decoded[] {
    const waitedMs = this.#readings.at(0)?.arrivedMs ?? Infinity;
    const later = this.#polls.filter((poll) => poll.sentMs > waitedMs).length;
    const isSure = this.#readings.length >= this.#polls.length || later + 1 >= this.#pollsToSettle;
    const timed = isSure ? this.#release() : [];
    if (this.#polls.push({ sentMs }) > MAX_OPEN_POLLS) this.#missed += this.#polls.splice(0, 1).length;
    return timed;
  }

  /** What a decoder found in bytes that came at `hostMs`, with the times replaced. */
  take(items: Decoded[], hostMs: number): Decoded[] {
    const poll = this.#polls.at(-1);
    if (poll) poll.heardMs = hostMs;
    this.#beganMs ??= hostMs;
    const timed = items.flatMap((item) => {
      if (item.kind === "samples") return this.#hold(item, hostMs);
      if (item.kind === "skipped") return item;
      const isDamagedLine = item.kind === "gap" && item.cause === "lost" && !item.isOverload;
      if (isDamagedLine) return this.#isPolled ? [] : [...this.#release(), { ...item, missingSamples: 1 }];
      return [...this.#release(), item];
    });
    const isWhole = !this.#readings.at(-1)?.values.some(Number.isNaN);
    const isSure =
      !this.#isPolled ||
      (isWhole && (this.#readings.length >= this.#polls.length || this.#pollsToSettle <= 1));
    return isSure ? [...timed, ...this.#release()] : timed;
  }

  /** The stream broke off, so no poll so far will be answered. */
  flush(): Decoded[] {
    const timed = this.#release();
    [this.#polls, this.#missed, this.#beganMs] = [[], 0, undefined];
    return timed;
  }

  /** An answer of several lines, each with other channels, is one reading. */
  #hold({ timeS, raw }: RawSamples, arrivedMs: number): [] {
    for (let row = 0; row < timeS.length; row++) {
      const values = raw.map((column) => column[row]);
      const last = this.#isPolled ? this.#readings.at(-1)?.values : undefined;
      if (last?.every((value, column) => Number.isNaN(value) || Number.isNaN(values[column])))
        values.forEach((value, column) => Number.isNaN(value) || (last[column] = value));
      else this.#readings.push({ values, arrivedMs });
    }
    return [];
  }

  #release(): Decoded[] {
    const readings = this.#readings.splice(0);
    if (readings.length === 0) return [];
    const timed = this.#isPolled
      ? this.#byPolls(readings)
      : [this.#samples(readings, this.#byArrival(readings))];
    this.#beganMs = undefined;
    return timed;
  }

  /** Answers keep their order, so from the last backwards each belongs to the latest poll that can have caused it. */
  #byPolls(readings: Reading[]): Decoded[] {
    const heard = this.#polls.filter(({ heardMs }) => heardMs !== undefined);
    // Rows that a decoder held back come all at once, and only the bytes show which polls they answer.
    const free = !this.#roundTrip && heard.length >= readings.length ? heard : [...this.#polls];
    const causes = readings
      .toReversed()
      .map(({ arrivedMs }) => {
        free.length = free.findLastIndex(({ sentMs }) => sentMs <= arrivedMs) + 1;
        return free.pop();
      })
      .reverse();
    // One that no poll accounts for came unasked, or later than was waited for.
    const unaskedMs = causes.find((poll) => poll !== undefined)?.sentMs ?? Infinity;
    return readings.flatMap((reading, index) => {
      const poll = causes[index];
      if (!poll)
        return this.#samples([reading], [Math.min(reading.arrivedMs, (this.#lastMs + unaskedMs) / 2)]);
      const missingSamples = this.#missed + this.#polls.splice(0, this.#polls.indexOf(poll) + 1).length - 1;
      const isGap = missingSamples > 0 && this.#originMs !== undefined;
      this.#missed = 0;
      const { leastMs } = this.#noteRoundTrip((poll.heardMs ?? reading.arrivedMs) - poll.sentMs);
      const samples = this.#samples([reading], [poll.sentMs + leastMs / 2]);
      return isGap ? [{ kind: "gap", cause: "lost", missingSamples } as const, samples] : samples;
    });
  }

  #noteRoundTrip(tookMs: number): RoundTrip {
    const { leastMs = tookMs, meanMs = tookMs } = this.#roundTrip ?? {};
    return (this.#roundTrip = {
      leastMs: Math.min(leastMs, tookMs),
      meanMs: meanMs + (tookMs - meanMs) / MEMORY,
    });
  }

  /** Readings that come together are spread back over the time that they must have taken. */
  #byArrival(readings: Reading[]): number[] {
    const count = readings.length;
    const { arrivedMs } = readings[count - 1];
    const heldMs = (arrivedMs - (this.#beganMs ?? arrivedMs)) / Math.max(1, count - 1);
    const sinceMs = (arrivedMs - this.#lastMs) / count;
    const stepMs = Math.min(sinceMs, Math.max(heldMs, this.#stepMs ?? 0));
    const seenMs = Number.isFinite(sinceMs) ? sinceMs : heldMs;
    this.#stepMs = this.#stepMs
      ? this.#stepMs + (Math.min(seenMs, 2 * this.#stepMs) - this.#stepMs) / MEMORY
      : seenMs;
    return readings.map((_, index) => arrivedMs - (count - 1 - index) * stepMs);
  }

  #samples(readings: Reading[], timesMs: number[]): RawSamples {
    const timeS = Float64Array.from(timesMs, (atMs, index) => {
      const knownMs = Number.isFinite(atMs) ? atMs : readings[index].arrivedMs;
      this.#lastMs = Math.max(knownMs, this.#lastMs + MIN_STEP_MS);
      return (this.#lastMs - (this.#originMs ??= this.#lastMs)) / 1000;
    });
    const raw = readings[0].values.map((_, column) =>
      Float64Array.from(readings, ({ values }) => values[column]),
    );
    return { kind: "samples", timeS, raw };
  }
}
