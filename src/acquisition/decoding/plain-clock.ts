import { ticksBetween, UNKNOWN_BREAK_S, type DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Omitted } from "./decoded.ts";

/** Gives plain rows their times, and adds them to the queue. */
export interface PlainClock {
  /** `values` is reused by the caller. */
  add(values: Float64Array, bytes: number): void;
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
    if (this.#index === 0) this.#startS = resumeS(this.#queue);
    this.#index += samples;
  }
}

const TICKS_PER_S = { s: 1, ms: 1e3, us: 1e6 };
const WRAP = 2 ** 32;
/** A step this many times the usual one is a gap, or a damaged number. Loops that print are uneven. */
const LONG_STEP = 5;

/** Rows carry the device's clock in one column. With no CRC, a jump is believed only when the next row agrees. */
export class ColumnClock implements PlainClock {
  readonly #queue: DecodedQueue;
  readonly #column: number;
  readonly #ticksPerS: number;
  #startS = 0;
  #elapsedTicks = 0;
  #steps = 0;
  #lastTick: number | undefined;
  #usualStep = 0;
  #doubted: { values: Float64Array; bytes: number } | undefined;

  constructor(queue: DecodedQueue, column: number, unit: keyof typeof TICKS_PER_S) {
    this.#queue = queue;
    this.#column = column;
    this.#ticksPerS = TICKS_PER_S[unit];
  }

  add(values: Float64Array, bytes: number): void {
    if (this.#doubted) this.#resolveDoubt(this.#doubted, values[this.#column]);
    const step = this.#stepTo(values[this.#column]);
    if (this.#isUsual(step)) {
      if (step > 0) this.#usualStep += (step - this.#usualStep) / Math.min(++this.#steps, 32);
      this.#accept(values, step);
    } else this.#doubted = { values: values.slice(), bytes };
  }

  interrupt(): void {
    if (this.#doubted) this.#queue.skip(this.#doubted.bytes, "not-data");
    this.#doubted = undefined;
  }

  get counters(): Counters | undefined {
    return this.#doubted ? undefined : { clock: this.#lastTick };
  }

  passOver({ clock, seconds }: Omitted): void {
    if (clock === undefined || this.#lastTick === undefined) return;
    this.#elapsedTicks += ticksBetween(this.#lastTick, clock, seconds * this.#ticksPerS);
    this.#lastTick = clock;
  }

  /** `millis()` and `micros()` wrap at 2³², whether they are printed signed or not. */
  #stepTo(tick: number): number {
    const step = tick - (this.#lastTick ?? tick);
    const wrapped = this.#ticksPerS > 1 && step < 0 && step + WRAP >= 0 && this.#isUsual((step + WRAP) / 100);
    return wrapped ? step + WRAP : step;
  }

  #isUsual(step: number): boolean {
    return step >= 0 && step <= (this.#steps > 0 ? LONG_STEP * this.#usualStep : 60 * this.#ticksPerS);
  }

  #resolveDoubt(doubted: { values: Float64Array; bytes: number }, nextTick: number): void {
    this.#doubted = undefined;
    const step = this.#stepTo(doubted.values[this.#column]);
    const nextStep = this.#stepTo(nextTick);
    if (nextStep >= 0 && (step < 0 || nextStep < step)) return this.#queue.skip(doubted.bytes, "not-data");
    this.#queue.add({ kind: "gap", cause: step < 0 ? "reboot" : "lost" });
    if (step < 0) this.#lastTick = undefined;
    // If the device has slowed for good, its new step soon becomes the usual one.
    else this.#usualStep = this.#steps++ > 0 ? this.#usualStep * 1.5 : step;
    this.#accept(doubted.values, Math.max(0, step));
  }

  /** Takes the clock out of `values`, in place. */
  #accept(values: Float64Array, step: number): void {
    if (this.#lastTick === undefined) {
      this.#startS = resumeS(this.#queue);
      this.#elapsedTicks = 0;
    }
    this.#elapsedTicks += step;
    this.#lastTick = values[this.#column];
    for (let column = this.#column + 1; column < values.length; column++) values[column - 1] = values[column];
    this.#queue.addSample(this.#startS + this.#elapsedTicks / this.#ticksPerS, values);
  }
}
