import { counted, formatNumber } from "../../core/number-text.ts";
import { formatPercent } from "../../core/percent-text.ts";
import type { Warning } from "../../core/warning.ts";
import { sum } from "../numerics/statistics.ts";
import { samplesCovered, samplesIn } from "./segment-length.ts";
import type { EvenStretches } from "./stretches.ts";
import type { Average } from "./welch.ts";

/** The window spreads a sine over four lines, so a narrower band misses part of it. */
export const MIN_BAND_LINES = 4;
/** With fewer, a line of noise is uncertain by more than half. */
export const FEW_AVERAGES = 4;
/** A signal is unsteady where the RMS of its quarters differs by this factor. Sixteen values of noise reach 2. */
const UNSTEADY_RATIO = 3;
/** The lines that hold no peak, since nothing is known of what lies below them. */
const LOWEST_LINES = 3;

interface Asked {
  resolutionHz?: number;
  bandsHz?: number[][];
}

export function warningsOf(
  stretches: EvenStretches,
  average: Average,
  levelRatio: number,
  { resolutionHz: askedHz = Infinity, bandsHz = [] }: Asked,
): Warning[] {
  const { parts, readings, stepS } = stretches;
  const { density, segments, resolutionHz } = average;
  const unused = 1 - samplesCovered(stretches, 2 * (density.length - 1)) / readings;
  const hertz = (value: number) => `${formatNumber(value)} Hz`;
  const bandsThat = (test: (lowHz: number, highHz: number) => boolean) =>
    bandsHz
      .flatMap(([lowHz, highHz]) => (test(lowHz, highHz) ? `${formatNumber(lowHz)} to ${hertz(highHz)}` : []))
      .join(", ");
  const beyond = bandsThat((_, highHz) => highHz * stepS > 0.5001 && highHz < Infinity);
  const narrow = bandsThat((lowHz, highHz) => highHz - lowHz < MIN_BAND_LINES * resolutionHz);
  const messages = {
    gaps:
      (parts.length > 1 || samplesIn(stretches) < readings) &&
      `The recording has gaps or breaks, and no segment crosses one. That leaves ${counted(parts.length, "stretch", "stretches")}, and ${formatPercent(Math.max(0, unused))} of the samples unused.`,
    "coarser-than-asked":
      resolutionHz > 1.001 * askedHz &&
      `The samples allow lines no closer than ${hertz(resolutionHz)}. For finer ones, record for longer without a gap.`,
    "few-averages":
      segments < FEW_AVERAGES &&
      `With ${counted(segments, "average")}, the density of noise is rough, and a resonance may pass for a steady sine. Record for longer.`,
    "not-steady":
      levelRatio > UNSTEADY_RATIO &&
      "The signal's strength changes with time, so the levels depend on the stretch that was chosen, and its ends count for less.",
    "slow-content":
      sum(density.subarray(0, LOWEST_LINES)) > sum(density) / 2 &&
      `Most of the power lies below ${hertz(LOWEST_LINES * resolutionHz)}: a drift, a step, or a swing too slow for these lines. The RMS misses part of it; a finer resolution may show more.`,
    "band-beyond-rate":
      beyond &&
      `The spectrum ends at ${hertz(0.5 / stepS)}, half the sample rate. Nothing above that is counted in ${beyond}.`,
    "band-too-narrow":
      narrow &&
      `With lines ${hertz(resolutionHz)} apart, power spills over the edges of ${narrow}. Choose a finer resolution or a wider band.`,
  };
  return [
    ...stretches.warnings,
    ...Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : [])),
  ];
}
