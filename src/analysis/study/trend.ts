/** A straight line through a study's runs, and where it meets a limit. */
import type { Measured } from "../../core/measured.ts";
import { propagate } from "../numerics/least-squares.ts";
import { dot, extent, mean, sum, sumOfSquares } from "../numerics/statistics.ts";
import { around, coverageOf, NORMAL_COVERAGE, SIGNIFICANCE, tested, type Interval } from "./inference.ts";
import {
  groupedBy,
  meanOf,
  meanWeights,
  sharedShifts,
  split,
  times,
  valueOf,
  type Observation,
  type Replicate,
  type Weights,
} from "./observations.ts";

const BAND_POINTS = 41;
/** The band is drawn on to a crossing that lies within this many times the range that was measured. */
const FARTHEST_DRAWN = 3;

export interface Trend {
  slope: Measured;
  /** 95 %, of the slope. */
  interval: Interval;
  /** What counted as a repeat. */
  replicate: Replicate;
  degreesOfFreedom: number;
  pValue: number;
  significant: boolean;
  /** The least and the greatest place that was measured. */
  range: [number, number];
  /** The line with its 95 % confidence band. */
  band: ({ at: number; value: number } & Interval)[];
  /** Where the line meets the limit. Absent where its slope is not significant, or it leads away from the limit. */
  crossing?: { at: number } & Interval;
}

type PlaceOf<Run> = (run: Run) => number;

/** Its height at the centre and its slope, with their covariance from the scatter of the repeats. */
interface Line {
  weights: Weights[];
  covariance: number[][];
  degrees: number;
  replicate: Replicate;
}

const outer = (row: number[]) => row.map((one) => row.map((other) => one * other));
const added = (matrices: number[][][], factor = 1) =>
  [0, 1].map((row) => [0, 1].map((column) => factor * sum(matrices.map((matrix) => matrix[row][column]))));

/** Least squares through one mean for each repeat at each place. */
function lineThrough<Run extends Observation>(
  runs: Run[],
  replicate: Replicate,
  placeOf: PlaceOf<Run>,
): Line {
  const points = split(runs, replicate).flatMap((repeat) => groupedBy(repeat, placeOf));
  const places = points.map(([run]) => placeOf(run));
  const middle = mean(places);
  const spread = sumOfSquares(places.map((place) => place - middle));
  const shares = places.map((place) => {
    const ofSlope = (place - middle) / spread;
    return [1 / points.length - middle * ofSlope, ofSlope];
  });
  const weights = [0, 1].map((term) =>
    points.flatMap((point, i) => times(meanWeights(point), shares[i][term])),
  );
  const line = weights.map(valueOf);
  const residuals = points.map((point, i) => meanOf(point) - dot(line, [1, places[i]]));
  const degrees = points.length - 2;
  return {
    weights,
    covariance: added(shares.map(outer), sumOfSquares(residuals) / degrees),
    degrees,
    replicate,
  };
}

/** Where several specimens were each followed, each has a line of its own, and those are the repeats. */
function fitted<Run extends Observation>(runs: Run[], placeOf: PlaceOf<Run>): Line {
  const specimens = split(runs, "specimen");
  const followed = specimens.filter((specimen) => groupedBy(specimen, placeOf).length > 1);
  if (followed.length < 2) return lineThrough(runs, specimens.length > 1 ? "specimen" : "session", placeOf);
  const lines = followed.map((specimen) => lineThrough(specimen, "session", placeOf).weights);
  const weights = [0, 1].map((term) => lines.flatMap((line) => times(line[term], 1 / lines.length)));
  const centre = weights.map(valueOf);
  const deviations = lines.map((line) => outer(line.map((term, i) => valueOf(term) - centre[i])));
  const degrees = lines.length - 1;
  return {
    weights,
    covariance: added(deviations, 1 / degrees / lines.length),
    degrees,
    replicate: "specimen",
  };
}

/** Fieller (1954): the places at which the band holds the limit. `reaches` is the covariance times the coverage squared. */
function fieller(gap: number, slope: number, [[ofHeight, ofBoth], [, ofSlope]]: number[][]) {
  const [square, half, constant] = [slope ** 2 - ofSlope, gap * slope - ofBoth, gap ** 2 - ofHeight];
  if (!(square > 0)) return undefined;
  return {
    at: -gap / slope,
    ...around(-half / square, Math.sqrt(Math.max(0, half ** 2 - square * constant)) / square),
  };
}

/** Absent with fewer than three places. A calibration's error cancels in the slope, but counts in full against a limit. */
export function trendOf<Run extends Observation>(
  runs: Run[],
  placeOf: PlaceOf<Run>,
  limit?: number,
): Trend | undefined {
  const places = [...new Set(runs.map(placeOf))];
  if (places.length < 3) return undefined;
  const [range, centre] = [extent(places), mean(places)];
  const { weights, covariance, degrees, replicate } = fitted(runs, (run) => placeOf(run) - centre);
  const [height, slope] = weights.map(valueOf);
  const { size, interval, pValue } = tested(weights[1], { variance: covariance[1][1], degrees });
  const significant = pValue < SIGNIFICANCE;

  const shifts = weights.map((term) => sharedShifts(term));
  const shared = [...shifts[0].keys()].map((source) => outer(shifts.map((shift) => shift.get(source) ?? 0)));
  const reaches = added([added([covariance], coverageOf(degrees) ** 2), added(shared, NORMAL_COVERAGE ** 2)]);
  const met = significant && limit !== undefined ? fieller(height - limit, slope, reaches) : undefined;
  const crossing =
    met && centre + met.high >= range[0]
      ? { at: centre + met.at, low: centre + met.low, high: centre + met.high }
      : undefined;

  const farthest = range[0] + FARTHEST_DRAWN * (range[1] - range[0]);
  const end =
    crossing && crossing.at < farthest ? Math.max(range[1], Math.min(crossing.high, farthest)) : range[1];
  const band = Array.from({ length: BAND_POINTS }, (_, i) => {
    const at = range[0] + (i * (end - range[0])) / (BAND_POINTS - 1);
    const value = height + slope * (at - centre);
    return { at, value, ...around(value, Math.sqrt(propagate(reaches, [1, at - centre]))) };
  });
  return {
    slope: size,
    interval,
    replicate,
    degreesOfFreedom: degrees,
    pValue,
    significant,
    range,
    band,
    crossing,
  };
}
