import { slice, timeAt, type Series } from "../../../numerics/series.ts";
import { extent, indexOfGreatest, median, sumOfSquares } from "../../../numerics/statistics.ts";
import { MAX_PACE_RATIO, type Stroke } from "../../signal/strokes.ts";
import { PLAIN_SHAPE, type SwingModel } from "./swing-equations.ts";
import { fitSwings, type SwingFit } from "./swing-fit.ts";

/** The samples to fit, the smoothed values in which the strokes were found, and the variance of their white noise. */
export interface Samples {
  series: Series;
  smooth: Float64Array;
  noiseVariance: number;
}

/** The most by which one half period may differ from the last within one free vibration. */
const MAX_PACE_CHANGE = 1.5;
/** A run is free from the first stroke within 2 % of its largest or, in noise, within a fifth. */
const FULL_STROKE = { share: 0.98, shareInNoise: 0.8 };
/** A run counts if it has a third of the strongest one's range, and six strokes: a strike's own can keep pace for a few. */
const STRONG_RUN = { share: 0.35, strokes: 6 };
/** Up to three first swings are dropped, each judged by a fit of the ten from it on. */
const [MAX_DROPPED, HEAD_SWINGS] = [3, 10];
/** A turning point beyond the samples by more than this share of a swing was not seen. */
const MAX_OVERHANG = 0.1;
/** A touched swing's residual is over 1 % of its range and 2.5 times that of the next ones, or its length is 12 % off. */
const TOUCHED = { residualShare: 0.01, residualRatio: 2.5, paceChange: 0.12 };

/** Where the run of evenly paced strokes that starts at `first` ends. */
function endOfRun(strokes: Stroke[], first: number, halfPeriod: number): number {
  let pace = NaN;
  for (let next = first + 1; next < strokes.length; next++) {
    const interval = strokes[next].crossing - strokes[next - 1].crossing;
    const differs = (other: number, factor: number) => interval > other * factor || interval < other / factor;
    if (differs(halfPeriod, MAX_PACE_RATIO) || differs(pace, MAX_PACE_CHANGE)) return next;
    pace = Number.isNaN(pace) ? interval : (pace + interval) / 2;
  }
  return strokes.length;
}

/**
 * The first strong run of evenly paced strokes, from its largest on. What comes before is the lead-in: the draw, the
 * hold, the strike or the build-up. Ranges within `tolerance` count as equal.
 */
export function freeRun(strokes: Stroke[], halfPeriod: number, tolerance: number): Stroke[] {
  const runs: Stroke[][] = [];
  for (let first = 0; first < strokes.length;) {
    const end = endOfRun(strokes, first, halfPeriod);
    if (end - first < 3 && end < strokes.length) {
      if (end - first === 2) runs.push(strokes.slice(first, end));
      first++;
      continue;
    }
    const run = strokes.slice(first, end);
    const [, max] = extent(run.map(({ range }) => range));
    const full = Math.max(FULL_STROKE.share * max - tolerance, FULL_STROKE.shareInNoise * max);
    runs.push(run.slice(run.findIndex(({ range }) => range >= full)));
    first = Math.max(first + 1, end - 1);
  }
  const paced = runs.filter((run) => run.length >= 2);
  const [, strongest] = extent(paced.map(([{ range }]) => range));
  const strong = paced.filter(([{ range }]) => range >= STRONG_RUN.share * strongest);

  const [, longest] = extent(strong.map(({ length }) => length));
  return strong.find(({ length }) => length >= Math.min(STRONG_RUN.strokes, longest)) ?? [];
}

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
  if (positions[0] < firstSample - MAX_OVERHANG * lengths[0] - 0.5) return true;
  if (lengths.length < 4) return false;
  const rmsResiduals = lengths.map((length, k) =>
    Math.sqrt(
      sumOfSquares(residuals.subarray(Math.max(0, Math.ceil(positions[k])), Math.ceil(positions[k + 1]))) /
        length,
    ),
  );
  const isMisshapen =
    rmsResiduals[0] > TOUCHED.residualShare * Math.abs(values[0] - values[1]) &&
    rmsResiduals[0] > TOUCHED.residualRatio * median(rmsResiduals.subarray(1, 4));
  const offPace = (k: number) => Math.abs(Math.log(lengths[k] / lengths[k + 2]));
  return isMisshapen || offPace(0) > TOUCHED.paceChange + 2 * offPace(1);
}

/** When a run of at least two strokes starts and ends, from its crossings alone. */
export function spanOf(run: Stroke[], { series, smooth }: Samples): { startS: number; endS: number } {
  const [head, tail] = [run.slice(0, 2), run.slice(-2)].map(
    (strokes) => guessFrom(strokes, smooth).positions,
  );
  return { startS: timeAt(series, head[0]), endS: timeAt(series, tail[2]) };
}

/** Undefined for fewer than two strokes. */
export function fitRun(run: Stroke[], { series, smooth, noiseVariance }: Samples): SwingFit | undefined {
  if (run.length < 2) return undefined;
  return fitSwings(series, guessFrom(run, smooth), firstSampleOf(run, series), noiseVariance);
}

/** The run without unclean swings at its start, and without a last swing that the end of the series cut. */
export function cleanRun(run: Stroke[], samples: Samples): Stroke[] {
  if (run.length < 2) return run;
  const { series, smooth } = samples;
  const { positions } = guessFrom(run.slice(-2), smooth);
  const halfPeriod = positions[2] - positions[1];
  const lastExtreme = Math.min(run[run.length - 1].to, positions[2] + halfPeriod);
  const isCut = Math.max(positions[2], lastExtreme) > smooth.length - 1 - MAX_OVERHANG * halfPeriod;
  let clean = isCut ? run.slice(0, -1) : run;
  for (let dropped = 0; dropped < MAX_DROPPED && clean.length > 2; dropped++) {
    const head = clean.slice(0, HEAD_SWINGS);
    const fit = fitRun(head, { ...samples, series: slice(series, 0, 2 * head[head.length - 1].to) });
    if (fit && !startsUnclean(fit, firstSampleOf(head, series))) break;
    clean = clean.slice(1);
  }
  return clean;
}
