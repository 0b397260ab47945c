/** Whether groups of runs lie at different levels, by an analysis of variance with the settings as blocks. */
import { groupBy } from "../../core/group-by.ts";
import { fisherTail } from "../numerics/distributions.ts";
import { dot, mean, sum, sumOfSquares } from "../numerics/statistics.ts";
import { cellOf } from "./bands.ts";
import type { Residual } from "./comparison.ts";

/** The logarithm of a band that is less certain than this is mostly noise. */
const WORST_RELATIVE_U = 0.2;
/** Keeps the few most certain bands from setting a run's level alone. */
const MIN_RELATIVE_U = 0.02;
/** Of backfitting, which one sweep solves where every group has the same settings. */
const SWEEPS = 20;

export interface RunLevel extends Pick<Residual, "set" | "run" | "setting"> {
  /** The logarithm of measured over model. */
  overModel: number;
  /** The same over the runs that repeat it, band by band, so that the model's misfit cancels. */
  level: number;
  u: number;
}

/** Of the runs that another repeats. */
export function runLevels(residuals: Residual[]): RunLevel[] {
  const certain = residuals.filter(
    ({ measured, predicted }) => measured.value > 0 && measured.u < WORST_RELATIVE_U * predicted,
  );
  const logRatio = ({ measured, predicted }: Residual) => Math.log(measured.value / predicted);
  const cells = groupBy(certain, ({ setting, at }) => `${setting}/${cellOf(at)}`);
  const bands = [...cells.values()]
    .filter(({ length }) => length > 1)
    .flatMap((cell) => {
      const centre = mean(cell.map(logRatio));
      return cell.map((band) => ({ ...band, centre, u: band.measured.u / band.predicted }));
    });
  return [...groupBy(bands, ({ set, run }) => `${set}/${run}`).values()].map((ofRun) => {
    const [{ set, run, setting }] = ofRun;
    const weights = ofRun.map(({ u }) => 1 / (u ** 2 + MIN_RELATIVE_U ** 2));
    const weighted = (of: (band: (typeof bands)[number]) => number) =>
      dot(weights, ofRun.map(of)) / sum(weights);
    const overModel = weighted(logRatio);
    const u = weighted((band) => band.u) / Math.sqrt(ofRun.length);
    return { set, run, setting, overModel, level: overModel - weighted(({ centre }) => centre), u };
  });
}

/** For each value, the mean of those that have its key. */
function meansBy(keys: unknown[], values: number[]): number[] {
  const groups = groupBy([...values.keys()], (place) => keys[place]);
  const means = new Map(
    [...groups].map(([key, places]) => [key, mean(places.map((place) => values[place]))]),
  );
  return keys.map((key) => means.get(key) ?? 0);
}

const less = (values: number[], others: number[]) => values.map((value, place) => value - others[place]);

export interface GroupLevels<Key> {
  /** Each group's level about the mean of all, as a logarithm, highest first. */
  groups: { key: Key; level: number; runs: RunLevel[] }[];
  /** From the lowest group to the highest. */
  spread: number;
  /** Of such differences by the scatter within the groups alone. Absent where they hold no repeats. */
  pValue?: number;
}

/** `keys` names each run's group. Groups that share no setting cannot differ. */
export function groupLevels<Key>(runs: RunLevel[], keys: Key[]): GroupLevels<Key> {
  const settings = runs.map(({ setting }) => setting);
  const withinSettings = (values: number[]) => less(values, meansBy(settings, values));
  const levels = withinSettings(runs.map(({ level }) => level));
  let effects = levels.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    effects = meansBy(keys, less(levels, meansBy(settings, less(levels, effects))));
  }
  const groups = [...groupBy([...runs.keys()], (place) => keys[place])]
    .map(([key, places]) => ({ key, level: effects[places[0]], runs: places.map((place) => runs[place]) }))
    .sort((first, second) => second.level - first.level);
  const spread = (groups.at(0)?.level ?? 0) - (groups.at(-1)?.level ?? 0);

  const degreesBetween = groups.length - 1;
  const degreesWithin = runs.length - new Set(settings).size - degreesBetween;
  if (degreesBetween < 1 || degreesWithin < 1) return { groups, spread };
  const within = sumOfSquares(withinSettings(less(levels, effects)));
  const between = Math.max(0, sumOfSquares(levels) - within);
  // Repeats can scatter less than their own uncertainty only by luck.
  const variance = Math.max(within / degreesWithin, mean(runs.map(({ u }) => u ** 2)), Number.EPSILON);
  return {
    groups,
    spread,
    pValue: fisherTail(between / degreesBetween / variance, degreesBetween, degreesWithin),
  };
}
