import type { Measured } from "../../core/measured.ts";
import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../numerics/fourier.ts";
import { indexOfGreatest } from "../numerics/statistics.ts";
import { thinned } from "./resample.ts";
import { sliceByTime } from "./series.ts";
import type { SmoothDecay } from "./smooth-decay.ts";
import type { Decay } from "./types.ts";

/** A transform of more, some 2000 cycles, would cost more time than the analysis that it checks. */
const MOST_TRANSFORMED = 20_000;

/** The textbook estimate: δ = ln(A₀/Aₙ)/n, over the cycles in which the peak-to-peak range falls to about a third. */
function peakDecrement({ trace: { points } }: SmoothDecay, scatter: number): Measured | undefined {
  const swings = [...points.keys()].filter((k) => points[k].usable && points[k + 1]?.usable);
  const rangeOf = (k: number) => Math.abs(points[k].value - points[k + 1].value);
  const [first] = swings;
  const last = swings.find((k) => rangeOf(k) < rangeOf(first) / 3) ?? swings[swings.length - 1];
  if (!(last > first)) return undefined;
  const relativeU = (k: number) => Math.hypot(points[k].u, points[k + 1].u) / rangeOf(k);
  const cycles = (last - first) / 2;
  return {
    value: Math.log(rangeOf(first) / rangeOf(last)) / cycles,
    u: (Math.sqrt(scatter) * Math.hypot(relativeU(first), relativeU(last))) / cycles,
  };
}

function halfPowerBin(power: Float64Array, peak: number, height: number, direction: number): number {
  let bin = peak;
  while (power[bin + direction] > height / 2) bin += direction;
  return bin + (direction * (power[bin] - height / 2)) / (power[bin] - power[bin + direction]);
}

/** δ = π·Δf/f from the width of the spectral peak. A decay that is cut off early has a width of its own, and gives none. */
function halfPowerDecrement({ trace, amplitudes }: SmoothDecay, frequencyHz: number): Measured | undefined {
  const { points, series } = trace;
  const first = points.findLastIndex(({ clipped }) => clipped) + 1;
  const remaining = Math.abs(amplitudes[points.length - 1] / amplitudes[first]);
  if (!(remaining < 0.15)) return undefined;
  const swings = sliceByTime(series, points[first].timeS, points[points.length - 1].timeS);
  const { values, stepS } = thinned(swings, frequencyHz, 5);
  if (values.length > MOST_TRANSFORMED) return undefined;
  const size = nextPowerOfTwo(3 * values.length);
  const power = powerSpectrum(detrended(values), size);
  const expected = frequencyHz * stepS * size;
  const peak = indexOfGreatest(
    power,
    Math.ceil(0.6 * expected),
    Math.min(size / 2, Math.ceil(1.5 * expected)),
  );
  const { bin, height } = interpolatePeak(power, peak);
  const width = halfPowerBin(power, peak, height, 1) - halfPowerBin(power, peak, height, -1);
  const value = (Math.PI * width) / bin;
  // The method's own errors rule: the cut-off end ripples the peak, and heavy damping skews it.
  return value > 0 ? { value, u: value * Math.hypot(0.02, 2.5 * remaining, value / 8) } : undefined;
}

export function crossChecks(decay: SmoothDecay, frequencyHz: number, scatter: number): Decay["crossChecks"] {
  const fromPeaks = peakDecrement(decay, scatter);
  const fromWidth = halfPowerDecrement(decay, frequencyHz);
  return {
    ...(fromPeaks && { peakDecrement: fromPeaks }),
    ...(fromWidth && { halfPowerDecrement: fromWidth }),
  };
}
