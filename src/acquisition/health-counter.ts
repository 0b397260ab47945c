import type { Identity } from "../../firmware-protocol/messages.ts";
import { formatNumber } from "../core/number-text.ts";
import type { Warning } from "../core/warning.ts";
import type { Decoded, RawSamples } from "./decoding/decoded.ts";
import type { LinkHealth } from "./link-state.ts";

/** The rate is told only after this long. */
const MIN_STRETCH_S = 2;
/** A board's resonator may be 0.5 % off, and a converter's own oscillator far more. */
const RATE_TOLERANCE = 0.02;
/** How late the operating system may hand over a burst of bytes. */
const DELIVERY_JITTER_S = 0.3;
export const USB_BURST_S = 0.016;
/** After a silence this long the device has paused, which says nothing about its rate. */
export const PAUSE_MS = 3000;

/** A simulator that keeps within this factor of real time means to, since nobody asks for such a speed. */
const SIMULATOR_PACE = 1.4;

/** How far the samples' times are out by the host's clock. */
export interface ClockError {
  /** Samples a second by the host's clock. */
  rateHz: number;
  /** Of a frequency. */
  share: number;
  /** Absent within the tolerance of an ordinary oscillator. */
  warning?: Warning;
}

interface Pace {
  hostS: number;
  /** By the host's clock, and by the device's. */
  rateHz: number;
  deviceRateHz: number;
}

interface Mark {
  hostMs: number;
  timeS: number;
  taken: number;
}

/** A delivery can be late but never early, so of several the promptest tells the time best. */
const delayMs = ({ hostMs, timeS }: Mark) => hostMs - 1000 * timeS;
const PROMPTEST_OF_MS = 500;

/** The promptest delivery since one at `fromMs`. */
interface Window {
  fromMs: number;
  promptest: Mark;
}

/** Counts what a link delivered and lost, and measures the device's rate against the host's clock. */
export class HealthCounter {
  readonly #counts = {
    samples: 0,
    missingSamples: 0,
    gaps: 0,
    skippedLines: 0,
    skippedBytes: 0,
    badCrcLines: 0,
  };
  readonly #wantedRateHz: number | undefined;
  #connections = 0;
  #identity: Identity | undefined;
  /** The latest unbroken stretch of samples: its first window, and its last two. */
  #stretch: { first: Window; before: Window; last: Window; lastMs: number } | undefined;
  /** Of the longest stretch so far, since a clock is no better after a reconnection. */
  #longest?: Pace;

  /** `rateHz` is the rig file's. */
  constructor({ rateHz }: { rateHz?: number } = {}) {
    this.#wantedRateHz = rateHz;
  }

  connected(): void {
    this.#connections++;
    this.#stretch = undefined;
  }

  add(item: Decoded, hostMs: number): void {
    const counts = this.#counts;
    if (item.kind === "samples") this.#addSamples(item, hostMs);
    else if (item.kind === "identity") {
      if (item.identity.rateHz !== this.#identity?.rateHz) this.#stretch = undefined;
      this.#identity = item.identity;
    } else if (item.kind === "gap") {
      counts.gaps++;
      counts.missingSamples += item.missingSamples ?? 0;
      if (item.cause !== "lost") this.#stretch = undefined;
    } else if (item.kind === "omitted") {
      counts.samples += item.samples;
      if (this.#stretch) this.#stretch.lastMs = hostMs;
    } else if (item.kind === "skipped") {
      counts.skippedLines++;
      counts.skippedBytes += item.bytes;
      if (item.cause === "bad-crc") counts.badCrcLines++;
    }
  }

  health(): LinkHealth {
    const measuredRateHz = this.#measure()?.rateHz;
    const reconnects = Math.max(0, this.#connections - 1);
    return { ...this.#counts, reconnects, ...(measuredRateHz !== undefined && { measuredRateHz }) };
  }

  /** Of the measured rate: each end of the stretch may be late by a burst of a USB adapter, or by a sample. */
  get rateRelativeU(): number | undefined {
    const pace = this.#measure();
    return pace && Math.hypot(USB_BURST_S, 1 / pace.rateHz) / pace.hostS;
  }

  /** Absent while the two clocks cannot be told apart. */
  clockError({ simulated = false } = {}): ClockError | undefined {
    if (!this.#longest) return undefined;
    const { rateHz, deviceRateHz, hostS } = this.#longest;
    const share = Math.abs(rateHz / deviceRateHz - 1);
    const isOtherSpeed = simulated && Math.abs(Math.log(rateHz / deviceRateHz)) > Math.log(SIMULATOR_PACE);
    if (isOtherSpeed || share <= DELIVERY_JITTER_S / hostS) return undefined;
    if (share <= RATE_TOLERANCE + DELIVERY_JITTER_S / hostS) return { rateHz, share };
    const mend = this.#identity ? "Check the firmware's clock." : "Correct the rate, or the clock's unit.";
    const message =
      `${formatNumber(rateHz, 3)} samples a second arrive, but they are timed as ` +
      `${formatNumber(deviceRateHz, 3)} Hz, so frequencies are off by that ratio. ${mend}`;
    return { rateHz, share, warning: { code: "wrong-rate", message } };
  }

  /** What is amiss with a link whose times are right all the same. */
  warnings(): Warning[] {
    if (this.#stretch === undefined) return [];
    return [this.#rateNotTaken(), this.#notAsDeclared()].filter((warning) => warning !== undefined);
  }

  #addSamples({ timeS }: RawSamples, hostMs: number): void {
    this.#counts.samples += timeS.length;
    const taken = this.#counts.samples + this.#counts.missingSamples;
    const mark = { hostMs, timeS: timeS[timeS.length - 1], taken };
    const stretch = this.#stretch;
    if (!stretch || hostMs - stretch.lastMs >= PAUSE_MS) {
      const window = { fromMs: hostMs, promptest: mark };
      this.#stretch = { first: window, before: window, last: window, lastMs: hostMs };
      return;
    }
    stretch.lastMs = hostMs;
    if (hostMs - stretch.last.fromMs >= PROMPTEST_OF_MS) {
      stretch.before = stretch.last;
      stretch.last = { fromMs: hostMs, promptest: mark };
    } else if (delayMs(mark) <= delayMs(stretch.last.promptest)) stretch.last.promptest = mark;
    const pace = this.#measure();
    if (pace && stretch.lastMs - stretch.first.fromMs >= 1000 * (this.#longest?.hostS ?? 0))
      this.#longest = pace;
  }

  #measure(): Pace | undefined {
    if (!this.#stretch) return undefined;
    const { first, before, last, lastMs } = this.#stretch;
    // After a stall the backlog comes late for a while, which the window before does not show.
    const isStalled = delayMs(last.promptest) - delayMs(before.promptest) > 1000 * DELIVERY_JITTER_S;
    const [from, to] = [first.promptest, (isStalled ? before : last).promptest];
    const hostS = (to.hostMs - from.hostMs) / 1000;
    if (lastMs - first.fromMs < 1000 * MIN_STRETCH_S || hostS === 0 || to.timeS === from.timeS)
      return undefined;
    const taken = to.taken - from.taken;
    return { hostS, rateHz: taken / hostS, deviceRateHz: taken / (to.timeS - from.timeS) };
  }

  #rateNotTaken(): Warning | undefined {
    const wanted = this.#wantedRateHz;
    const declared = this.#identity?.rateHz;
    if (wanted === undefined || declared === undefined || agree(declared, wanted)) return undefined;
    const message =
      `The device samples at ${formatNumber(declared)} Hz, not the ${formatNumber(wanted)} Hz asked of it. ` +
      "Times are right; rigscope doctor tells why.";
    return { code: "rate-not-taken", message };
  }

  #notAsDeclared(): Warning | undefined {
    const actual = this.#measure()?.deviceRateHz;
    const declared = this.#identity?.rateHz;
    if (actual === undefined || declared === undefined || agree(actual, declared)) return undefined;
    const message =
      `The device takes ${formatNumber(actual, 3)} samples a second, but declares ${formatNumber(declared)} Hz. ` +
      "Times follow its clock and are right; check the converter's rate setting.";
    return { code: "wrong-rate", message };
  }
}

const agree = (oneHz: number, otherHz: number) => Math.abs(oneHz / otherHz - 1) <= RATE_TOLERANCE;
