import { CLIPPED, slice, timeAt, type Series } from "../../../numerics/series.ts";
import { clamp, lagOneCorrelation } from "../../../numerics/statistics.ts";
import { varianceNear } from "../../signal/noise.ts";
import { skewShare } from "./swing-equations.ts";
import type { SwingFit } from "./swing-fit.ts";

export interface TurningPoint {
  timeS: number;
  /** Greatest at either end, where there is a swing on one side only. */
  timeVarianceS2: number;
  value: number;
  /** Of this value on its own. */
  u: number;
  /** What counts in a smooth fit through many points, whose errors are shared between neighbours. */
  smoothFitU: number;
  /** With the next point's value. */
  covariance: number;
  /** A clipped point, or one in a gap, is known too poorly to use. */
  usable: boolean;
  clipped: boolean;
}

/** The half cosines and their shape terms follow a real waveform to about this share of the amplitude. */
export const MODEL_ERROR = 2e-4;
/** A swing's skew is taken from its neighbours. This share of a change in their decrement ends up in its amplitude. */
const SKEW_ERROR = 0.015;
/** Noise counts as filtered when its correlation is three standard errors. Nearer to one, the model would be a random walk. */
const [MEMORY_SIGMAS, MAX_MEMORY] = [3, 0.98];
/** A rest of four cycles measures the noise density, which replaces the inferred one if it is clearly higher. */
const [MIN_REST_CYCLES, CLEARLY_HIGHER] = [4, 1.8];
/** In variances of a sample over the samples in a cycle: the least for an amplitude, and ten times that, as in a gap. */
const [MIN_POINT_VARIANCE, MAX_POINT_VARIANCE] = [4, 40];
/** A swing has sunk into the noise when its range is under this many uncertainties, or its amplitude under three. */
const MIN_RANGE_SIGMAS = 6;

/** The variance that white noise would need to disturb the turning points as much as the real noise does. */
export function effectiveVariances(fit: SwingFit, series: Series): [inferred: number, best: number] {
  const { positions, residuals, variance } = fit;
  const [start, end] = [Math.max(0, Math.ceil(positions[0])), Math.floor(positions[positions.length - 1])];
  const radiansPerSample = Math.PI / (positions[positions.length - 1] - positions[positions.length - 2]);
  // The swings absorb the noise near their own frequency. It is inferred from the residuals as first-order
  // autoregressive noise, and measured directly where a long enough rest follows.
  const lagOne = lagOneCorrelation(residuals.subarray(start, end));
  const memory = lagOne > MEMORY_SIGMAS / Math.sqrt(end - start) ? Math.min(lagOne, MAX_MEMORY) : 0;
  const inferred =
    (variance * (1 - memory ** 2)) / (1 - 2 * memory * Math.cos(radiansPerSample) + memory ** 2);
  const rest = slice(series, Math.max(end + (end - start) / 2, (end + series.values.length) / 2));
  if (rest.values.length * radiansPerSample < 2 * Math.PI * MIN_REST_CYCLES) return [inferred, inferred];
  const measured = varianceNear(rest, radiansPerSample / (2 * Math.PI * series.stepS));
  return [inferred, measured > CLEARLY_HIGHER * inferred ? measured : inferred];
}

/** By how much the decrement of a half cycle changes across turning point k. */
function decrementChange(values: Float64Array, k: number): number {
  const middle = clamp(k, 1, values.length - 3);
  const range = (swing: number) => values[swing] - values[swing + 1];
  return Math.log((range(middle - 1) * range(middle + 1)) / range(middle) ** 2) || 0;
}

/** Averaging rounds a peak off by this share of the amplitude. */
export function roundingShare(halfPeriod: number, averagedOver: number): number {
  return averagedOver > 1 ? ((1 - 1 / averagedOver ** 2) / 24) * (Math.PI / halfPeriod) ** 2 : 0;
}

export function turningPoints(
  fit: SwingFit,
  series: Series,
  variance: number,
  averagedOver: number,
): TurningPoint[] {
  const { positions, values, covariance } = fit;
  const last = values.length - 1;
  const points: TurningPoint[] = [];
  for (let k = 0; k <= last; k++) {
    const [before, after] = [Math.max(0, k - 1), Math.min(last, k + 1)];
    const span = positions[after] - positions[before];
    const halfPeriod = span / (after - before);
    const halfRange = (2 * values[k] - values[before] - values[after]) / (2 * (after - before));
    const rounding = roundingShare(halfPeriod, averagedOver) * halfRange;
    const skewError = SKEW_ERROR * skewShare(fit) * decrementChange(values, k);
    const modelVariance = (MODEL_ERROR ** 2 + skewError ** 2) * halfRange ** 2;
    const own = covariance.at(2 * k, 2 * k);
    let positionVariance = covariance.at(2 * k + 1, 2 * k + 1);
    for (const error of fit.shapeErrors) positionVariance += error[2 * k + 1] ** 2;
    let clipped = false;
    for (let i = Math.round(positions[k] - halfPeriod / 4); i <= positions[k] + halfPeriod / 4; i++) {
      clipped ||= series.flags[i] === CLIPPED;
    }
    points.push({
      timeS: timeAt(series, positions[k]),
      timeVarianceS2: series.stepS ** 2 * variance * positionVariance,
      value: values[k] + rounding,
      u: Math.sqrt(variance * own + modelVariance),
      smoothFitU: Math.sqrt(variance * Math.max(own, MIN_POINT_VARIANCE / span) + modelVariance),
      covariance: variance * covariance.at(2 * k, 2 * k + 2),
      usable: !clipped && own * span < MAX_POINT_VARIANCE,
      clipped,
    });
  }
  return points;
}

/**
 * How many points there are before the swings sink into a noise of `uScale` times their uncertainties. The last counts
 * as a fraction, from nothing at the limit to one at twice the limit.
 */
export function countAboveNoise(points: TurningPoint[], uScale: number): number {
  const side = Math.sign(points[0].value - points[1].value);
  const clearances = points.map(({ value, u, usable }, k) => {
    const range = k > 0 ? side * (-1) ** k * (value - points[k - 1].value) : Infinity;
    return usable || range <= 0 ? range / (MIN_RANGE_SIGMAS * uScale * u) - 1 : Infinity;
  });
  const sunk = clearances.findIndex((clearance) => clearance <= 0);
  const last = (sunk < 0 ? points.length : sunk) - 1;
  return last + Math.min(1, clearances[last]);
}
