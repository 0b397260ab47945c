import { chiSquareTail } from "../numerics/distributions.ts";
import { sumOfSquares } from "../numerics/statistics.ts";
import { groupLevels, type GroupLevels, type RunLevel } from "./run-levels.ts";

/** For each of the three searches that need no label: by source, for clusters, and for undue scatter. */
export const FALSE_ALARM_CHANCE = 0.005;
const CLUSTER_COUNTS = [2, 3, 4];
/** Repeats on one part scatter by a few per cent. */
const USUAL_SCATTER = 0.05;
const UNDUE_SCATTER = 0.1;

/** Numbers each value's cluster, by cutting at the widest gaps. */
function cutAtGaps(values: number[], count: number): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const gaps = sorted.slice(1).map((above, place) => ({ above, width: above - sorted[place] }));
  const cuts = gaps.sort((first, second) => second.width - first.width).slice(0, count - 1);
  return values.map((value) => cuts.filter(({ above }) => value >= above).length);
}

/** The logarithm of kⁿ/k!, which bounds the ways to part n runs into k groups. */
function logPartitions(runs: number, groups: number): number {
  let total = runs * Math.log(groups);
  for (let factor = 2; factor <= groups; factor++) total -= Math.log(factor);
  return total;
}

/**
 * The groups that the runs fall into by their levels alone, if any. Since the data chose them, their chance is
 * multiplied by the number of all possible groupings (Bonferroni).
 */
export function findClusters(runs: RunLevel[]): GroupLevels<number> | undefined {
  // Where the settings hold different mixtures of the groups, only the model lines them up.
  const orders = [runs.map(({ level }) => level), runs.map(({ overModel }) => overModel)];
  const candidates = CLUSTER_COUNTS.flatMap((count) =>
    orders.map((values) => {
      const found = groupLevels(runs, cutAtGaps(values, count));
      return { found, logChance: Math.log(found.pValue ?? 1) + logPartitions(runs.length, count) };
    }),
  );
  const best = candidates.reduce((least, other) => (other.logChance < least.logChance ? other : least));
  return best.logChance < Math.log(FALSE_ALARM_CHANCE) ? best.found : undefined;
}

/** The scatter between repeats, where it is too large for one part in one state, though it shows no groups. */
export function undueScatter(runs: RunLevel[]): number | undefined {
  const degreesOfFreedom = runs.length - new Set(runs.map(({ setting }) => setting)).size;
  if (degreesOfFreedom < 1) return undefined;
  const scatter = Math.sqrt(sumOfSquares(runs.map(({ level }) => level)) / degreesOfFreedom);
  const chiSquare = sumOfSquares(runs.map(({ level, u }) => level / Math.hypot(u, USUAL_SCATTER)));
  const isUndue = scatter > UNDUE_SCATTER && chiSquareTail(chiSquare, degreesOfFreedom) < FALSE_ALARM_CHANCE;
  return isUndue ? scatter : undefined;
}
