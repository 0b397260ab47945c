/** Groups' means, and whether they differ. */
import type { Measured } from "../../core/measured.ts";
import { standardDeviation, sum } from "../numerics/statistics.ts";
import {
  around,
  NORMAL_COVERAGE,
  reachOf,
  SIGNIFICANCE,
  tested,
  wholeU,
  type Interval,
} from "./inference.ts";
import {
  meanOf,
  meanWeights,
  replicateIn,
  scatterOfMean,
  sharedU,
  split,
  times,
  valueOf,
  type Freedom,
  type Observation,
  type Replicate,
  type Scatter,
  type Weights,
} from "./observations.ts";

/** Beside a larger group, one with fewer repeats than this makes Welch's test too bold: they can agree by luck. */
const FEW_REPEATS = 5;

export interface GroupMean {
  /** Its u is never less than the best run's own, as with any repeats. */
  mean: Measured;
  /** 95 %. */
  interval: Interval;
}

export interface Difference {
  /** The second less the first. */
  difference: Measured;
  /** What counted as a repeat. Absent, like the interval and the chances, where nothing was repeated. */
  replicate?: Replicate;
  paired: boolean;
  /** 95 %, for this difference alone. */
  interval?: Interval;
  degreesOfFreedom?: number;
  /** The chance of so large a difference between groups that are alike. */
  pValue?: number;
  /** The same, allowing for all the comparisons of the study. */
  adjustedPValue?: number;
  significant: boolean;
}

const scatterAmong = (runs: Observation[], by: Replicate, freedom: Freedom) =>
  scatterOfMean(split(runs, by).map(meanOf), runs, freedom[by]);

export function groupMean(runs: Observation[], freedom: Freedom): GroupMean {
  const [weights, by] = [meanWeights(runs), replicateIn([runs], freedom)];
  const repeats = by ? scatterAmong(runs, by, freedom) : { variance: 0, degrees: 1 };
  const [value, shared, leastU] = [valueOf(weights), sharedU(weights), Math.min(...runs.map(({ u }) => u))];
  return {
    mean: { value, u: Math.max(wholeU(repeats, shared), leastU) },
    interval: around(value, Math.max(reachOf(repeats, shared), NORMAL_COVERAGE * leastU)),
  };
}

const contrast = (first: Observation[], second: Observation[]): Weights => [
  ...times(meanWeights(first), -1),
  ...meanWeights(second),
];

/** The specimens that are in both groups, if they are several and at least half of each. */
function pairsIn(first: Observation[], second: Observation[]): Observation[][][] | undefined {
  const [ones, others] = [first, second].map((runs) => split(runs, "specimen"));
  const pairs = ones.flatMap((one) =>
    others.filter(([{ specimen }]) => specimen === one[0].specimen).map((other) => [one, other]),
  );
  return pairs.length > 1 && 2 * pairs.length >= Math.max(ones.length, others.length) ? pairs : undefined;
}

/** Welch (1947). A group with no repeat is taken to scatter as the other does, or as its own runs do if that is more. */
function unpairedScatter(groups: Observation[][], by: Replicate, freedom: Freedom): Scatter {
  const [few, many] = groups.toSorted((a, b) => split(a, by).length - split(b, by).length);
  const [fewCount, manyCount] = [few, many].map((runs) => split(runs, by).length);
  const ofMany = scatterAmong(many, by, freedom);
  const ofFew = scatterAmong(few, by, freedom);
  const least = (ofFew.least ?? 0) + (ofMany.least ?? 0);
  if (fewCount === 1) {
    const ofRuns = groups.map((runs) => standardDeviation(runs.map(({ value }) => value)) ** 2 || 0);
    const lone = Math.max(manyCount * ofMany.variance, Math.max(...ofRuns) / few.length);
    return { variance: ofMany.variance + lone, degrees: ofMany.degrees, least };
  }
  const variance = ofFew.variance + ofMany.variance;
  const welch =
    variance ** 2 / (ofFew.variance ** 2 / ofFew.degrees + ofMany.variance ** 2 / ofMany.degrees) || 1;
  // From Welch's greatest for equal groups down to Hsu's (1938), which is safe at any ratio of the scatters.
  const most = fewCount < FEW_REPEATS ? ofFew.degrees * (1 + (fewCount / manyCount) ** 2) : Infinity;
  return { variance, degrees: Math.min(welch, most), least };
}

/**
 * Where the fit of the force leaves a group less than one degree of freedom, its residuals are no longer its own. The
 * relative scatter of all groups is then the error, as in a two-way analysis of variance, unless the pair's is more.
 */
function withPooled(
  own: Scatter,
  pair: Observation[][],
  all: Observation[][],
  by: Replicate,
  freedom: Freedom,
): Scatter {
  const countOf = (runs: Observation[]) => split(runs, by).length;
  if (freedom[by] === 1 || pair.every((runs) => (countOf(runs) - 1) * freedom[by] >= 1)) return own;
  const parts = all
    .filter((runs) => countOf(runs) > 1)
    .map((runs) => {
      const { variance, degrees } = scatterAmong(runs, by, freedom);
      return { squares: (degrees * countOf(runs) * variance) / meanOf(runs) ** 2, degrees };
    });
  const degrees = sum(parts.map((part) => part.degrees));
  const relative = sum(parts.map(({ squares }) => squares)) / degrees;
  const variance = relative * sum(pair.map((runs) => meanOf(runs) ** 2 / countOf(runs)));
  if (!Number.isFinite(variance)) return own;
  return {
    ...own,
    variance: Math.max(own.variance, variance),
    degrees: Math.min(degrees, sum(pair.map(countOf)) - 2),
  };
}

function differenceOf([first, second]: Observation[][], all: Observation[][], freedom: Freedom): Difference {
  const pairs = pairsIn(first, second);
  const contrasts = (pairs ?? [[first, second]]).map(([one, other]) => contrast(one, other));
  const weights = times(contrasts.flat(), 1 / contrasts.length);
  const replicate = replicateIn([first, second], freedom);
  if (!replicate) {
    const u = Math.hypot(...[first, second].map((runs) => groupMean(runs, freedom).mean.u));
    return { difference: { value: valueOf(weights), u }, paired: false, significant: false };
  }
  const repeats = pairs
    ? scatterOfMean(contrasts.map(valueOf), pairs.flat(2))
    : withPooled(
        unpairedScatter([first, second], replicate, freedom),
        [first, second],
        all,
        replicate,
        freedom,
      );
  const { size, interval, pValue } = tested(weights, repeats);
  const [paired, degreesOfFreedom] = [pairs !== undefined, Math.max(1, repeats.degrees)];
  return { difference: size, replicate, paired, interval, degreesOfFreedom, pValue, significant: false };
}

/** Holm's (1979) step-down rule keeps the chance of any false difference among them all within SIGNIFICANCE. */
export function differencesOf(pairs: Observation[][][], freedom: Freedom): Difference[] {
  const all = [...new Set(pairs.flat())];
  const differences = pairs.map((pair) => differenceOf(pair, all, freedom));
  const rising = differences.flatMap(({ pValue }) => pValue ?? []).sort((a, b) => a - b);
  let greatest = 0;
  const adjusted = rising.map((pValue, rank) => {
    greatest = Math.max(greatest, (rising.length - rank) * pValue);
    return Math.min(1, greatest);
  });
  return differences.map((difference) => {
    if (difference.pValue === undefined) return difference;
    const adjustedPValue = adjusted[rising.indexOf(difference.pValue)];
    return { ...difference, adjustedPValue, significant: adjustedPValue < SIGNIFICANCE };
  });
}
