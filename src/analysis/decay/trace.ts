import {
  clamp,
  extent,
  indexOfGreatest,
  lagOneCorrelation,
  median,
  sumOfSquares,
} from "../numerics/statistics.ts";
import { endsInDisturbance, firstDisturbance, steadyLeadIn } from "./disturbances.ts";
import { varianceNear, whiteNoise } from "./noise.ts";
import { interpolated, smoothed, thinned } from "./resample.ts";
import { CLIPPED, slice, timeAt, type Series } from "./series.ts";
import { PLAIN_SHAPE, skewShare, type SwingModel } from "./swing-equations.ts";
import { fitSwings, type SwingFit } from "./swing-fit.ts";
import { findStrokes, freeRun, type Stroke } from "./zigzag.ts";

export interface TurningPoint {
  timeS: number;
  /** Greatest at either end, where there is a swing on one side only. */
  timeVarianceS2: number;
  value: number;
  /** Of this value on its own. */
  u: number;
  /** What counts in a smooth fit through many points, whose errors are shared between neighbours. */
  pooledU: number;
  /** With the next point's value. */
  covariance: number;
  /** A clipped point, or one in a gap, is known too poorly to use. */
  usable: boolean;
  clipped: boolean;
}

/** The turning points of one free vibration, peaks and troughs in turn. */
export interface Trace {
  points: TurningPoint[];
  /** Independent errors that move all the values together, each of one standard deviation. */
  sharedErrors: Float64Array[];
  /** The samples that it was fitted to. */
  series: Series;
  /** Of those samples: the white noise in them, and all that the swings leave unexplained. */
  noiseVariance: number;
  residualVariance: number;
  /** Whether a kick or a touch ended it. */
  disturbed: boolean;
  /** Whether a steady vibration came before it. */
  driven: boolean;
}

const LEAST_PER_CYCLE = 7;
/** The half cosines and their shape terms follow a real waveform to about this share of the amplitude. */
const MODEL_ERROR = 2e-4;
/** A swing's skew is taken from its neighbours. This share of a change in their decrement ends up in its amplitude. */
const SKEW_ERROR = 0.015;
const HEAD_SWINGS = 10;

/** Where the first extreme really is. Smoothing moves it on when the vibration starts with a jump. */
function firstSampleOf([{ from, to }]: Stroke[], { values }: Series): number {
  const side = Math.sign(values[from] - values[to]);
  const earliest = Math.max(0, from - Math.ceil((to - from) / 4));
  return earliest + indexOfGreatest(values.subarray(earliest, from + 1).map((value) => side * value));
}

function guessFrom(run: Stroke[], values: Float64Array): SwingModel {
  const inner = run.slice(1).map((stroke, k) => (run[k].crossing + stroke.crossing) / 2);
  const first = 2 * run[0].crossing - inner[0];
  const last = 2 * run[run.length - 1].crossing - inner[inner.length - 1];
  return {
    positions: Float64Array.from([first].concat(inner, last)),
    values: Float64Array.from([values[run[0].from]].concat(run.map(({ to }) => values[to]))),
    shape: PLAIN_SHAPE,
  };
}

/** Whether the first swing was cut short, or a hand or hammer was still on the specimen. */
function startsUnclean({ positions, values, residuals }: SwingFit, firstSample: number): boolean {
  const lengths = positions.subarray(1).map((position, k) => position - positions[k]);
  if (positions[0] < firstSample - 0.1 * lengths[0] - 0.5) return true;
  if (lengths.length < 4) return false;
  const misfits = lengths.map((length, k) =>
    Math.sqrt(
      sumOfSquares(residuals.subarray(Math.max(0, Math.ceil(positions[k])), Math.ceil(positions[k + 1]))) /
        length,
    ),
  );
  const isMisshapen =
    misfits[0] > 0.01 * Math.abs(values[0] - values[1]) && misfits[0] > 2.5 * median(misfits.subarray(1, 4));
  const offPace = (k: number) => Math.abs(Math.log(lengths[k] / lengths[k + 2]));
  return isMisshapen || offPace(0) > 0.12 + 2 * offPace(1);
}

/** The run without unclean swings at its start, and without a last swing that the end of the series cut. */
function cleanRun(run: Stroke[], series: Series, smooth: Float64Array, noiseVariance: number): Stroke[] {
  const { positions } = guessFrom(run.slice(-2), smooth);
  const [end, halfPeriod] = [smooth.length - 1, positions[2] - positions[1]];
  const lastExtreme = Math.min(run[run.length - 1].to, positions[2] + halfPeriod);
  const isCut = Math.max(positions[2], lastExtreme) > end - 0.1 * halfPeriod;
  let clean = isCut ? run.slice(0, -1) : run;
  for (let dropped = 0; dropped < 3 && clean.length > 2; dropped++) {
    const head = clean.slice(0, HEAD_SWINGS);
    const firstSample = firstSampleOf(head, series);
    const fit = fitSwings(
      slice(series, 0, 2 * head[head.length - 1].to),
      guessFrom(head, smooth),
      firstSample,
      noiseVariance,
    );
    if (fit && !startsUnclean(fit, firstSample)) break;
    clean = clean.slice(1);
  }
  return clean;
}

/** The variance that white noise would need to disturb the turning points as much as the real noise does. */
function effectiveVariance(fit: SwingFit, series: Series): number {
  const { positions, residuals, variance } = fit;
  const [start, end] = [Math.max(0, Math.ceil(positions[0])), Math.floor(positions[positions.length - 1])];
  const radiansPerSample = Math.PI / (positions[positions.length - 1] - positions[positions.length - 2]);
  // The swings absorb the noise near their own frequency. It is inferred from the residuals as first-order
  // autoregressive noise, and measured directly where a long enough rest follows.
  const lagOne = lagOneCorrelation(residuals.subarray(start, end));
  const memory = lagOne > 3 / Math.sqrt(end - start) ? Math.min(lagOne, 0.98) : 0;
  const inferred =
    (variance * (1 - memory ** 2)) / (1 - 2 * memory * Math.cos(radiansPerSample) + memory ** 2);
  const rest = slice(series, Math.max(end + (end - start) / 2, (end + series.values.length) / 2));
  if (rest.values.length * radiansPerSample < 8 * Math.PI) return inferred;
  const measured = varianceNear(rest, radiansPerSample / (2 * Math.PI * series.stepS));
  return measured > 1.8 * inferred ? measured : inferred;
}

/** By how much the decrement of a half cycle changes across turning point k. */
function decrementChange(values: Float64Array, k: number): number {
  const middle = clamp(k, 1, values.length - 3);
  const range = (swing: number) => values[swing] - values[swing + 1];
  return Math.log((range(middle - 1) * range(middle + 1)) / range(middle) ** 2) || 0;
}

function turningPoints(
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
    // Averaging rounds a peak off by a known amount.
    const rounding = ((1 - 1 / averagedOver ** 2) / 24) * (Math.PI / halfPeriod) ** 2 * halfRange;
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
      pooledU: Math.sqrt(variance * Math.max(own, 4 / span) + modelVariance),
      covariance: variance * covariance.at(2 * k, 2 * k + 2),
      usable: !clipped && own * span < 40,
      clipped,
    });
  }
  return points;
}

/** How many points there are before the swings sink into the noise. */
function countAboveNoise(points: TurningPoint[]): number {
  const side = Math.sign(points[0].value - points[1].value);
  const sunk = points.findIndex((point, k) => {
    const range = k > 0 ? side * (-1) ** k * (point.value - points[k - 1].value) : Infinity;
    return range <= 0 || (point.usable && range < 6 * point.u);
  });
  return sunk < 0 ? points.length : sunk;
}

/** Finds and fits the swings of the first strong free vibration in a stretch, within a factor of three of `toneHz`. */
export function traceSwings(given: Series, toneHz: number, quantum: number): Trace | undefined {
  const upsampling = Math.ceil(LEAST_PER_CYCLE * toneHz * given.stepS);
  // A long decay needs fewer samples to show the shape of its swings.
  const thin = thinned(given, toneHz, given.values.length * given.stepS * toneHz > 400 ? 8 : 30);
  const series = upsampling > 1 ? interpolated(given, upsampling, toneHz) : thin;
  const averagedOver = series.stepS / given.stepS;
  const [least, greatest] = extent(series.values);
  const floor = Math.max(quantum / Math.sqrt(12), 1e-6 * (greatest - least));
  const noiseVariance = Math.max(whiteNoise(given, toneHz), floor) ** 2 / averagedOver;

  const halfPeriod = 0.5 / (toneHz * series.stepS);
  const width = 2 * Math.round(halfPeriod / 8) + 1;
  const smooth = smoothed(series.values, width);
  const smoothNoise = Math.sqrt(
    Math.max(noiseVariance, whiteNoise(thin, toneHz) ** 2) / Math.max(width, upsampling),
  );
  const strokes = findStrokes(smooth, Math.max(6 * smoothNoise, 2.5 * quantum, 3e-4 * (greatest - least)));
  const found = freeRun(strokes, halfPeriod, 4 * smoothNoise);
  const steady = steadyLeadIn(found);
  const broken = endsInDisturbance(found, strokes, 30 * smoothNoise);
  const free = found.slice(steady, broken ? -2 : undefined);
  const run = free.length < 2 ? free : cleanRun(free, series, smooth, noiseVariance);
  const fit =
    run.length < 2
      ? undefined
      : fitSwings(series, guessFrom(run, smooth), firstSampleOf(run, series), noiseVariance);
  if (!fit) return undefined;

  const variance = Math.max(
    effectiveVariance(fit, series),
    upsampling > 1 ? noiseVariance : floor ** 2 / averagedOver,
  );
  const all = turningPoints(fit, series, variance, clamp(averagedOver, 1, Infinity));
  const clear = all.slice(0, countAboveNoise(all));
  const points = clear.slice(0, firstDisturbance(clear));
  if (points.length < 3) return undefined;
  return {
    points,
    sharedErrors: fit.shapeErrors.map((error) =>
      Float64Array.from(points, (_, k) => error[2 * k] * Math.sqrt(variance)),
    ),
    series,
    noiseVariance,
    residualVariance: fit.variance,
    disturbed: broken || points.length < clear.length,
    driven: steady > 0,
  };
}
