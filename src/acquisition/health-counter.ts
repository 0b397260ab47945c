import type { Identity } from "../../firmware-protocol/messages.ts";
import { formatNumber } from "../core/number-text.ts";
import type { Warning } from "../core/warning.ts";
import type { Decoded, RawSamples } from "./decoded.ts";
import type { LinkHealth } from "./link-state.ts";

/** The rate is told only after this long. */
const LEAST_STRETCH_S = 2;
/** A board's resonator may be 0.5 % off, and a converter's own oscillator far more. */
const RATE_TOLERANCE = 0.02;
/** How late the operating system may hand over a burst of bytes. */
const DELIVERY_JITTER_S = 0.3;
/** After a silence this long the device has paused, which says nothing about its rate. */
const PAUSE_MS = 3000;

/** More than any boot text. */
const UNREADABLE_BYTES = 2000;
const UNREADABLE: Warning = {
  code: "unreadable",
  message:
    "Bytes arrive, but none of them is a sample. The baud rate may be wrong: rigscope doctor finds it.",
};

interface Mark {
  hostMs: number;
  timeS: number;
  taken: number;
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
  /** The ends of the latest unbroken stretch of samples. */
  #stretch: { first: Mark; last: Mark } | undefined;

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

  /** A simulator may run at any speed, so by default its clock is not held against the host's. */
  warnings({ inRealTime = !this.#identity?.simulated } = {}): Warning[] {
    if (this.#stretch === undefined) return this.#isUnreadable() ? [UNREADABLE] : [];
    const found = [
      this.#rateNotTaken(),
      (inRealTime ? this.#wrongClock() : undefined) ?? this.#notAsDeclared(),
    ];
    return found.filter((warning) => warning !== undefined);
  }

  #addSamples({ timeS }: RawSamples, hostMs: number): void {
    this.#counts.samples += timeS.length;
    const taken = this.#counts.samples + this.#counts.missingSamples;
    const last = { hostMs, timeS: timeS[timeS.length - 1], taken };
    const before = this.#stretch;
    // Samples that were held back come out together, so the stretch begins after all of them.
    const continues = before && hostMs - before.last.hostMs < PAUSE_MS && hostMs > before.first.hostMs;
    this.#stretch = { first: continues ? before.first : last, last };
  }

  #measure(): { rateHz: number; deviceRateHz: number; tolerance: number } | undefined {
    if (!this.#stretch) return undefined;
    const { first, last } = this.#stretch;
    const hostS = (last.hostMs - first.hostMs) / 1000;
    if (hostS < LEAST_STRETCH_S || last.timeS === first.timeS) return undefined;
    const taken = last.taken - first.taken;
    const tolerance = RATE_TOLERANCE + DELIVERY_JITTER_S / hostS;
    return { rateHz: taken / hostS, deviceRateHz: taken / (last.timeS - first.timeS), tolerance };
  }

  #isUnreadable(): boolean {
    return !this.#identity && this.#counts.samples === 0 && this.#counts.skippedBytes > UNREADABLE_BYTES;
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

  #wrongClock(): Warning | undefined {
    const measured = this.#measure();
    if (!measured || agree(measured.rateHz, measured.deviceRateHz, measured.tolerance)) return undefined;
    const mend = this.#identity ? "Check the firmware's clock." : "Correct the rate, or the clock's unit.";
    const message =
      `${formatNumber(measured.rateHz, 3)} samples a second arrive, but they are timed as ` +
      `${formatNumber(measured.deviceRateHz, 3)} Hz, so frequencies are off by that ratio. ${mend}`;
    return { code: "wrong-rate", message };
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

const agree = (oneHz: number, otherHz: number, tolerance = RATE_TOLERANCE) =>
  Math.abs(oneHz / otherHz - 1) <= tolerance;
