import { ticksBetween, UNKNOWN_BREAK_S, type DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Omitted } from "./decoded.ts";

/** Gives plain rows their times, and adds them to the queue. */
export interface PlainClock {
  /** `values` is reused by the caller. `tick` is the device's clock, where it has one. */
  add(values: Float64Array, bytes: number, tick: number): void;
  /** So many rows are known to be missing. */
  miss(samples: number): void;
  /** The stream broke off, and may resume. */
  interrupt(): void;
  /** Undefined while a row is in doubt. */
  readonly counters: Counters | undefined;
  passOver(omitted: Omitted): void;
}

const resumeS = (queue: DecodedQueue) =>
  queue.lastTimeS === undefined ? 0 : queue.lastTimeS + UNKNOWN_BREAK_S;

/** Rows are taken to be evenly spaced at a declared rate. */
export class RateClock implements PlainClock {
  readonly counters = {};
  readonly #queue: DecodedQueue;
  readonly #rateHz: number;
  #startS = 0;
  #index = 0;

  constructor(queue: DecodedQueue, rateHz: number) {
    this.#queue = queue;
    this.#rateHz = rateHz;
  }

  add(values: Float64Array): void {
    if (this.#index === 0) this.#startS = resumeS(this.#queue);
    this.#queue.addSample(this.#startS + this.#index++ / this.#rateHz, values);
  }

  interrupt(): void {
    this.#index = 0;
  }

  passOver({ samples }: Omitted): void {
    this.miss(samples);
  }

  miss(samples: number): void {
    if (this.#index === 0) this.#startS = resumeS(this.#queue);
    this.#index += samples;
  }
}

export const TICKS_PER_S = { s: 1, ms: 1e3, us: 1e6 };
/** `millis()` and `micros()` wrap at 2³², whether they are printed signed or not. */
const LONG_WRAP = 2 ** 32;
/** Kept in an `int` they wrap at 2¹⁶, and a frame's field may have 8 or 24 bits. A time of day wraps at midnight. */
const SHORT_WRAPS = [2 ** 8, 2 ** 16, 2 ** 24];
const DAY_S = 86_400;
/** A step this many times the usual one is a gap, or a damaged number. Loops that print are uneven. */
const LONG_STEP = 5;

interface Doubted {
  values: Float64Array;
  bytes: number;
  tick: number;
}

/** Rows carry the device's clock in one column. With no CRC, a jump is believed only when the next row agrees. */
export class ColumnClock implements PlainClock {
  readonly #queue: DecodedQueue;
  readonly #ticksPerS: number;
  #startS = 0;
  #elapsedTicks = 0;
  #steps = 0;
  #lastTick: number | undefined;
  #usualStep = 0;
  #wrap = LONG_WRAP;
  #doubted: Doubted | undefined;

  constructor(queue: DecodedQueue, unit: keyof typeof TICKS_PER_S) {
    this.#queue = queue;
    this.#ticksPerS = TICKS_PER_S[unit];
  }

  add(values: Float64Array, bytes: number, tick: number): void {
    if (this.#doubted) this.#resolveDoubt(this.#doubted, tick);
    const step = this.#stepTo(tick);
    if (this.#isUsual(step)) {
      if (step > 0) this.#usualStep += (step - this.#usualStep) / Math.min(++this.#steps, 32);
      this.#accept(values, tick, step);
    } else this.#doubted = { values: values.slice(), bytes, tick };
  }

  /** A row of other channels, between two of those that set the pace. */
  addBetween(values: Float64Array, bytes: number, tick: number): void {
    const step = this.#stepTo(tick);
    const isNear = this.#lastTick !== undefined && this.#isUsual(Math.abs(step));
    if (isNear) this.#addSample(values, this.#elapsedTicks + step);
    else this.#queue.skip(bytes, "not-data");
  }

  /** The clock shows it. */
  miss(): void {}

  interrupt(): void {
    if (this.#doubted) this.#queue.skip(this.#doubted.bytes, "not-data");
    this.#doubted = undefined;
  }

  get counters(): Counters | undefined {
    return this.#doubted ? undefined : { clock: this.#lastTick };
  }

  passOver({ clock, seconds }: Omitted): void {
    if (clock === undefined || this.#lastTick === undefined) return;
    this.#elapsedTicks += ticksBetween(this.#lastTick, clock, seconds * this.#ticksPerS, this.#wrap);
    this.#lastTick = clock;
  }

  #stepTo(tick: number): number {
    const step = tick - (this.#lastTick ?? tick);
    if (step >= 0) return step;
    if (this.#ticksPerS === 1) return this.#steps > 0 && this.#isUsual(step + DAY_S) ? step + DAY_S : step;
    if (this.#isUsual((step + LONG_WRAP) / 100)) return step + LONG_WRAP;
    // A reboot may fall near a short wrap by chance, so that must fit closely.
    const isWrap = (wrap: number) =>
      tick - step < wrap && step + wrap > 0 && step + wrap < Math.min(wrap / 2, LONG_STEP * this.#usualStep);
    const wrap = SHORT_WRAPS.find(isWrap);
    this.#wrap = wrap ?? this.#wrap;
    return step + (wrap ?? 0);
  }

  #isUsual(step: number): boolean {
    return step >= 0 && step <= (this.#steps > 0 ? LONG_STEP * this.#usualStep : 60 * this.#ticksPerS);
  }

  #resolveDoubt(doubted: Doubted, nextTick: number): void {
    this.#doubted = undefined;
    const step = this.#stepTo(doubted.tick);
    const nextStep = this.#stepTo(nextTick);
    if (nextStep >= 0 && (step < 0 || nextStep < step)) return this.#queue.skip(doubted.bytes, "not-data");
    this.#queue.add({ kind: "gap", cause: step < 0 ? "reboot" : "lost" });
    if (step < 0) this.#lastTick = undefined;
    // If the device has slowed for good, its new step soon becomes the usual one.
    else this.#usualStep = this.#steps++ > 0 ? this.#usualStep * 1.5 : step;
    this.#accept(doubted.values, doubted.tick, Math.max(0, step));
  }

  #accept(values: Float64Array, tick: number, step: number): void {
    if (this.#lastTick === undefined) {
      this.#startS = resumeS(this.#queue);
      this.#elapsedTicks = 0;
    }
    this.#elapsedTicks += step;
    this.#lastTick = tick;
    this.#addSample(values, this.#elapsedTicks);
  }

  #addSample(values: Float64Array, ticks: number): void {
    this.#queue.addSample(
      Math.max(this.#startS + ticks / this.#ticksPerS, this.#queue.lastTimeS ?? 0),
      values,
    );
  }
}
