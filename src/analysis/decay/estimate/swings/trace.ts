import type { Series } from "../../../numerics/series.ts";
import { extent } from "../../../numerics/statistics.ts";
import { whiteNoise } from "../../signal/noise.ts";
import { averagedInStep, interpolated, samplesPerCycle, smoothed } from "../../signal/resample.ts";
import { findStrokes } from "../../signal/strokes.ts";
import { endsInDisturbance, firstDisturbance, steadyLeadIn } from "./disturbances.ts";
import { cleanRun, fitRun, freeRun, spanOf } from "./free-run.ts";
import { poolSwings } from "./pooled-swings.ts";
import { countAboveNoise, effectiveVariances, turningPoints, type TurningPoint } from "./turning-points.ts";

/** The turning points of one free vibration, peaks and troughs in turn. */
export interface Trace {
  points: TurningPoint[];
  /** Half cycles from one point to the next: one, unless they are pooled. */
  stride: number;
  /** The first and the last turning point, which pooled points stop short of. */
  startS: number;
  endS: number;
  /** From 0 to 1: how surely the last point stands above the noise. */
  lastWeight: number;
  /** Independent errors that move all the values together, each of one standard deviation. */
  sharedErrors: Float64Array[];
  /** The centre of oscillation at each point, where it is known without a fit to the points. */
  centres?: Float64Array;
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

/** Two for a decrement, and one for the centre. */
export const MIN_TURNING_POINTS = 3;
/** Samples a cycle: enough for the unknowns of two swings, enough to show their shape, and enough in a long decay. */
const PER_CYCLE = { min: 7, usual: 30, long: 8 };
const LONG_CYCLES = 400;
/** Enough strokes to give the pace to about 1 % in noise. */
const PACE_STROKES = 9;
/** No signal is taken to be cleaner than this share of its range. */
const NOISE_FLOOR = 1e-6;
/** A stroke is more than six standard deviations of the noise, two counts, and the swings' own model error. */
const MIN_STROKE = { sigmas: 6, counts: 2.5, share: 3e-4 };
/** In standard deviations of the noise: strokes this close count as equal, and one this large is in full swing. */
const [EQUAL_SIGMAS, FULL_SWING_SIGMAS] = [4, 30];

/** How many samples are averaged into one, and over how many of those the strokes are smoothed. */
function resolutionOf(given: Series, toneHz: number) {
  const perCycle = samplesPerCycle(given, toneHz);
  const isLong = given.values.length > LONG_CYCLES * perCycle;
  const factor = Math.max(1, Math.floor(perCycle / (isLong ? PER_CYCLE.long : PER_CYCLE.usual)));
  const upsampling = Math.ceil(PER_CYCLE.min / perCycle);
  const halfPeriod = (perCycle * upsampling) / factor / 2;
  // An eighth of a cycle, which takes under 3 % off a peak.
  return { factor, upsampling, halfPeriod, width: 2 * Math.round(halfPeriod / 8) + 1 };
}

/** The samples at the rate that suits a fit of the swings, the strokes that they make once smoothed, and their free run. */
function prepare(given: Series, toneHz: number, quantum: number) {
  const { factor, upsampling, halfPeriod, width } = resolutionOf(given, toneHz);
  const thin = averagedInStep(given, factor, toneHz);
  const series = upsampling > 1 ? interpolated(given, upsampling) : thin;
  const averagedOver = series.stepS / given.stepS;
  const [min, max] = extent(series.values);
  const floor = Math.max(quantum / Math.sqrt(12), NOISE_FLOOR * (max - min));
  const noiseVariance = Math.max(whiteNoise(given, toneHz), floor) ** 2 / averagedOver;
  const minVariance = upsampling > 1 ? noiseVariance : floor ** 2 / averagedOver;

  const smooth = smoothed(series.values, width);
  const noise = Math.sqrt(
    Math.max(noiseVariance, whiteNoise(thin, toneHz) ** 2) / Math.max(width, upsampling),
  );
  const { sigmas, counts, share } = MIN_STROKE;
  const strokes = findStrokes(smooth, Math.max(sigmas * noise, counts * quantum, share * (max - min)));
  const found = freeRun(strokes, halfPeriod, EQUAL_SIGMAS * noise);
  return { series, averagedOver, noiseVariance, minVariance, smooth, noise, strokes, found };
}

/** The tone is rough and comes from the whole record, so the first swings that it finds set the rate and the smoothing. */
function prepareAtOwnPace(given: Series, toneHz: number, quantum: number) {
  const rough = prepare(given, toneHz, quantum);
  const head = rough.found.slice(0, PACE_STROKES);
  if (head.length < 2) return rough;
  const halfPeriod = (head[head.length - 1].crossing - head[0].crossing) / (head.length - 1);
  const paceHz = 0.5 / (halfPeriod * rough.series.stepS);
  const [before, after] = [toneHz, paceHz].map((atHz) => resolutionOf(given, atHz));
  const isSame = before.factor === after.factor && before.width === after.width;
  return isSame ? rough : prepare(given, paceHz, quantum);
}

/** Finds and fits the swings of the first strong free vibration in a stretch, within a factor of three of `toneHz`. */
export function traceSwings(given: Series, toneHz: number, quantum: number): Trace | undefined {
  const prepared = prepareAtOwnPace(given, toneHz, quantum);
  const { series, noiseVariance, strokes, noise, found } = prepared;
  const steady = steadyLeadIn(found);
  const broken = endsInDisturbance(found, strokes, FULL_SWING_SIGMAS * noise);
  const run = cleanRun(found.slice(steady, broken ? -2 : undefined), prepared);
  const common = { series, noiseVariance, disturbed: broken, driven: steady > 0 };
  const pooled = poolSwings(run, prepared, prepared.averagedOver);
  if (pooled) return { ...common, ...pooled, ...spanOf(run, prepared), lastWeight: 1, sharedErrors: [] };
  const fit = fitRun(run, prepared);
  if (!fit) return undefined;

  const [inferred, variance] = effectiveVariances(fit, series).map((each) =>
    Math.max(each, prepared.minVariance),
  );
  const all = turningPoints(fit, series, variance, prepared.averagedOver);
  // The swings alone decide where they end, so that it does not depend on how much rest was recorded.
  const count = countAboveNoise(all, Math.sqrt(inferred / variance));
  const clear = all.slice(0, Math.ceil(count));
  const points = clear.slice(0, firstDisturbance(clear));
  if (points.length < MIN_TURNING_POINTS) return undefined;
  return {
    ...common,
    points,
    stride: 1,
    startS: points[0].timeS,
    endS: points[points.length - 1].timeS,
    lastWeight: Math.min(1, count - points.length + 1),
    sharedErrors: fit.shapeErrors.map((error) =>
      Float64Array.from(points, (_, k) => error[2 * k] * Math.sqrt(variance)),
    ),
    residualVariance: fit.variance,
    disturbed: broken || points.length < clear.length,
  };
}
