/** The runs of a study, and what they have in common. */
import { groupBy } from "../../core/group-by.ts";
import type { Measured } from "../../core/measured.ts";
import { mean, standardDeviation, sum } from "../numerics/statistics.ts";

/** One run's figure. Runs of one specimen, or of one session, are not independent. */
export interface Observation extends Measured {
  group: string;
  specimen: string;
  session: string;
  force?: number;
  /** Runs scatter by at least this much, however well a few of them happen to agree. */
  leastScatter?: number;
  /** How far each error that it shares with other runs would move it, as a share, by the error's source. */
  shared: Record<string, number>;
}

/** What can count as a repeat, from the widest. */
export const REPLICATES = ["specimen", "session", "run"] as const;
export type Replicate = (typeof REPLICATES)[number];

/** The share of the degrees of freedom among repeats that is left once the effect of the force has been fitted. */
export type Freedom = Record<Replicate, number>;

/** An estimate, as a weighted sum of runs. */
export type Weights = [run: Observation, weight: number][];

/** An estimate's variance, as the scatter of its repeats shows it. */
export interface Scatter {
  variance: number;
  degrees: number;
  /** The variance is known to be no less than this. */
  least?: number;
}

export const groupedBy = <Item>(items: Item[], keyOf: (item: Item) => unknown) => [
  ...groupBy(items, keyOf).values(),
];

export const split = <Run extends Observation>(runs: Run[], by: Replicate) =>
  groupedBy(runs, (run) => (by === "run" ? run : run[by]));

/** The widest kind of repeat that any of the groups has several of, with some freedom left. */
export const replicateIn = (groups: Observation[][], freedom?: Freedom) =>
  REPLICATES.find((by) => freedom?.[by] !== 0 && groups.some((runs) => split(runs, by).length > 1));

export const times = (weights: Weights, factor: number): Weights =>
  weights.map(([run, weight]) => [run, weight * factor]);

/** Each specimen counts alike, and each session of a specimen, however many runs it has. */
export function meanWeights(runs: Observation[]): Weights {
  const by = replicateIn([runs]);
  if (!by) return [[runs[0], 1]];
  const parts = split(runs, by);
  return parts.flatMap((part) => times(meanWeights(part), 1 / parts.length));
}

export const valueOf = (weights: Weights) => sum(weights.map(([{ value }, weight]) => weight * value));

export const meanOf = (runs: Observation[]) => valueOf(meanWeights(runs));

/** Of the mean of independent values, which come from these runs. */
export function scatterOfMean(values: number[], runs: Observation[], freedom = 1): Scatter {
  const least = mean(runs.map(({ leastScatter = 0 }) => leastScatter ** 2)) / runs.length;
  return {
    variance: standardDeviation(values) ** 2 / values.length / freedom,
    least,
    degrees: (values.length - 1) * freedom,
  };
}

/** How far each shared error moves an estimate, where each run's share is one of `sizeOf` it. */
export function sharedShifts(weights: Weights, sizeOf = ({ value }: Observation) => value) {
  const shifts = new Map<string, number>();
  for (const [run, weight] of weights) {
    for (const [source, share] of Object.entries(run.shared)) {
      shifts.set(source, (shifts.get(source) ?? 0) + weight * share * sizeOf(run));
    }
  }
  return shifts;
}

export const sharedU = (weights: Weights, sizeOf?: (run: Observation) => number) =>
  Math.hypot(...sharedShifts(weights, sizeOf).values());
