import type { Measured } from "../../../core/measured.ts";
import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../../numerics/fourier.ts";
import { indexOfGreatest } from "../../numerics/statistics.ts";
import { thinned } from "../signal/resample.ts";
import { sliceByTime } from "../../numerics/series.ts";
import type { Swings } from "./estimate.ts";
import type { Decay } from "../result/decay.ts";

/** A transform of more, some 2000 cycles, would cost more time than the analysis that it checks. */
const MAX_TRANSFORMED = 20_000;
/** A decay that is cut off above this share of its amplitude has a width of its own. */
const MAX_REMAINING = 0.15;
/** As shares of the frequency, since a stiffening span's peak lies off its mean. */
const PEAK_RANGE = { low: 0.6, high: 1.5 };
/** The width's own relative errors: its interpolation, the ripple from the cut-off end, and the skew of heavy damping. */
const WIDTH_ERROR = { interpolation: 0.02, perRemaining: 2.5, perDecrement: 1 / 8 };

/** The textbook estimate: δ = ln(A₀/Aₙ)/n, over the cycles in which the peak-to-peak range falls to about a third. */
function peakDecrement({ trace: { points, stride }, damping }: Swings): Measured | undefined {
  const swings = [...points.keys()].filter((k) => points[k].usable && points[k + 1]?.usable);
  const rangeOf = (k: number) => Math.abs(points[k].value - points[k + 1].value);
  const [first] = swings;
  const last = swings.find((k) => rangeOf(k) < rangeOf(first) / 3) ?? swings[swings.length - 1];
  if (!(last > first)) return undefined;
  const relativeU = (k: number) => Math.hypot(points[k].u, points[k + 1].u) / rangeOf(k);
  const cycles = (stride * (last - first)) / 2;
  return {
    value: Math.log(rangeOf(first) / rangeOf(last)) / cycles,
    u: (Math.sqrt(damping.scatter) * Math.hypot(relativeU(first), relativeU(last))) / cycles,
  };
}

function halfPowerBin(power: Float64Array, peak: number, height: number, direction: number): number {
  let bin = peak;
  while (power[bin + direction] > height / 2) bin += direction;
  return bin + (direction * (power[bin] - height / 2)) / (power[bin] - power[bin + direction]);
}

/** δ = π·Δf/f from the width of the spectral peak.  */
function halfPowerDecrement({ trace, amplitudes, damping }: Swings): Measured | undefined {
  const frequencyHz = damping.frequencyHz.value;
  const { points, series } = trace;
  const first = points.findLastIndex(({ clipped }) => clipped) + 1;
  const remaining = Math.abs(amplitudes[points.length - 1] / amplitudes[first]);
  if (!(remaining < MAX_REMAINING)) return undefined;
  const swings = sliceByTime(series, points[first].timeS, trace.endS);
  const { values, stepS } = thinned(swings, frequencyHz, 5);
  if (values.length > MAX_TRANSFORMED) return undefined;
  const size = nextPowerOfTwo(3 * values.length);
  const power = powerSpectrum(detrended(values), size);
  const expected = frequencyHz * stepS * size;
  const peak = indexOfGreatest(
    power,
    Math.ceil(PEAK_RANGE.low * expected),
    Math.min(size / 2, Math.ceil(PEAK_RANGE.high * expected)),
  );
  const { bin, height } = interpolatePeak(power, peak);
  const width = halfPowerBin(power, peak, height, 1) - halfPowerBin(power, peak, height, -1);
  const value = (Math.PI * width) / bin;
  const { interpolation, perRemaining, perDecrement } = WIDTH_ERROR;
  return value > 0
    ? { value, u: value * Math.hypot(interpolation, perRemaining * remaining, perDecrement * value) }
    : undefined;
}

export function crossChecks(swings: Swings): Decay["crossChecks"] {
  const fromPeaks = peakDecrement(swings);
  const fromWidth = halfPowerDecrement(swings);
  return {
    ...(fromPeaks && { peakDecrement: fromPeaks }),
    ...(fromWidth && { halfPowerDecrement: fromWidth }),
  };
}
