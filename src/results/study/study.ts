import { mean } from "../../analysis/numerics/statistics.ts";
import { groupByForce } from "../../analysis/repeats.ts";
import {
  differencesOf,
  groupMean,
  type Difference,
  type GroupMean,
} from "../../analysis/study/differences.ts";
import { forceEffect } from "../../analysis/study/force-effect.ts";
import { groupedBy, split, type Observation } from "../../analysis/study/observations.ts";
import { trendOf, type Trend } from "../../analysis/study/trend.ts";
import { counted } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { counts, unitsOf } from "../../kinds/run.ts";
import type { CampaignOptions } from "../../kinds/theory.ts";
import { kindOf, type RunResult } from "../../runs/kinds.ts";
import { countOnce, type Measurement } from "../compare/count-once.ts";
import { factorsNamed, factorsOf, forcesIn, scaleOf, type Factor, type Scale } from "./factors.ts";
import { quantityChoices, readingsOf } from "./quantities.ts";
import type { QuantityQuestion, Reading, Readings, StudiedSet } from "./readings.ts";

export interface StudyQuestion extends QuantityQuestion {
  /** Factors, or `serial`, `specimen`, `operator`, `date`, `tension` or `load`. */
  by: string | string[];
  /** For a trend to cross, in the quantity's unit. By default, the specimen's own. */
  limit?: number;
}

export type Factors = Record<string, string>;

export interface StudyGroup extends GroupMean {
  factors: Factors;
  runs: number;
  sessions: number;
  specimens: number;
  /** The tensions or loads that it was measured at. */
  forces: number[];
  /** Its place along the study's axis. */
  at?: number;
  /** Each run's, as it entered the mean. */
  values: number[];
}

/** It is plain JSON. */
export interface Study {
  by: string[];
  quantity: Readings["quantity"];
  simulated: boolean;
  /** `averagedOver` is there if the force's effect was taken out, and every value is an average over these. */
  force: { label: string; unit?: string; averagedOver?: number[] };
  groups: StudyGroup[];
  /** Between all groups that differ in one factor. */
  differences: ({ between: [Factors, Factors] } & Difference)[];
  /** The last factor, if it is a number or a date. */
  axis?: Omit<Scale, "placeOf">;
  limit?: number;
  /** Along the axis, one for each value of the other factors. */
  trends: ({ factors: Factors } & Trend)[];
  warnings: Warning[];
}

/** The runs that count, each once. Beside real runs, simulated ones are left out. */
function countedSets(measurements: Measurement[]): { sets: StudiedSet[]; warnings: Warning[] } {
  const { sets, warnings } = countOnce(measurements);
  const hasReal = sets.some(({ results }) => results.some((result) => counts(result) && !result.simulated));
  const kept = sets.flatMap((set) => {
    const good = set.results.filter(counts);
    const results = good.filter(({ simulated }) => simulated !== hasReal);
    if (results.length < good.length) {
      warnings.push({
        code: "simulated-left-out",
        message: `${set.label} is simulated, and is left out beside real runs.`,
      });
    }
    return results.length > 0 ? { ...set, results, units: unitsOf(results) } : [];
  });
  return { sets: kept, warnings };
}

/** The factors that vary among the measurements, and the quantities that they have. */
export function studyChoices(measurements: Measurement[]) {
  const { sets } = countedSets(measurements);
  const factors = sets.length > 0 ? factorsOf(sets).filter(({ values }) => values > 1) : [];
  return { factors: factors.map(({ name }) => name), quantities: quantityChoices(sets) };
}

function leftOut(sets: StudiedSet[], { readings, quantity }: Readings, factors: Factor[]): Warning[] {
  return sets.flatMap((set) => {
    const own = readings.filter((reading) => reading.set === set);
    const lacks = factors.find((factor) => own.some(({ result }) => factor.of(set, result) === undefined));
    if (lacks) return { code: "no-factor", message: `${set.label} has no ${lacks.name}, and is left out.` };
    const { test } = readings.at(0)?.result ?? {};
    const lost = set.results.filter((result) => result.test === test).length - own.length;
    const why = quantity.model === undefined ? "" : " that the model can determine";
    const message = `Left out of ${set.label}: ${counted(lost, "run")} with no ${quantity.label}${why}.`;
    return lost > 0 ? { code: "no-quantity", message } : [];
  });
}

/** The limit that all the specimens set on this quantity, if they agree. */
function ownLimit({ readings, quantity }: Readings): number | undefined {
  const limits = readings.map(({ set: { specimen }, result }) => {
    const limit = specimen && kindOf(specimen).theory?.limit?.(result, specimen);
    return limit?.plan === quantity.id ? limit.value : undefined;
  });
  return new Set(limits).size === 1 ? limits[0] : undefined;
}

const NATURAL = new Intl.Collator("en", { numeric: true });

type Placed = Observation & { values: string[]; measuredAt?: number };

function observationsOf(
  readings: Reading[],
  factors: Factor[],
  forces: Map<RunResult, number | undefined>,
): Placed[] {
  const sessions = [...new Set(readings.map(({ set }) => set))];
  const runs = readings.flatMap(({ set, result, ...reading }) => {
    const values = factors.flatMap((factor) => factor.of(set, result) ?? []);
    const force = forces.get(result);
    const specimen = JSON.stringify([set.specimen?.name, set.serial]);
    const [group, session] = [JSON.stringify(values), String(sessions.indexOf(set))];
    return values.length < factors.length
      ? []
      : { ...reading, values, group, specimen, session, force, measuredAt: force };
  });
  const place = factors.findIndex(({ isForce }) => isForce);
  if (place < 0) return runs;
  // Where the force is asked about, only a run's distance from its own setting is a nuisance.
  return groupedBy(runs, ({ values }) => values[place]).flatMap((level) => {
    const usual = mean(level.map(({ force = 0 }) => force));
    return level.map((run) => ({ ...run, force: (run.force ?? 0) / usual }));
  });
}

/** Groups a quantity by factors: the groups' means, their differences, and the trend along a number or a date. */
export function studyMeasurements(
  measurements: Measurement[],
  options: StudyQuestion & CampaignOptions,
): Study {
  const { sets, warnings } = countedSets(measurements);
  if (sets.length === 0)
    throw new RigError("nothing-to-study", "There is no good run to study. Add data with one.");
  const factors = factorsNamed(sets, [options.by].flat());
  if (factors.length === 0)
    throw new RigError("unknown-factor", "A study needs a factor to group by. Name one.");
  const read = readingsOf(sets, options);
  const { quantity, readings } = read;
  const { byRun, ...force } = forcesIn(sets);
  const runs = observationsOf(readings, factors, byRun);
  if (runs.length === 0) {
    const by = factors.map(({ name }) => name).join(" and ");
    throw new RigError(
      "nothing-to-study",
      `No run has both ${by} and ${quantity.label}. Choose another amplitude or quantity.`,
    );
  }
  const { compared, stated, averagedOver, freedom } = forceEffect(runs, read.forcePower);

  const last = factors.length - 1;
  const scale = scaleOf(factors[last], [...new Set(runs.map(({ values }) => values[last]))]);
  const placeOf = ({ values }: Placed) => scale?.placeOf(values[last]) ?? 0;
  const othersOf = ({ values }: Placed) => values.slice(0, last).join("\n");
  const inOrder = (all: Placed[]) =>
    all.toSorted(
      (a, b) =>
        NATURAL.compare(othersOf(a), othersOf(b)) ||
        placeOf(a) - placeOf(b) ||
        NATURAL.compare(a.group, b.group),
    );
  const named = (values: string[]): Factors =>
    Object.fromEntries(values.map((value, i) => [factors[i].name, value]));
  const [forMeans, forTests] = [stated, compared].map((all) => groupedBy(inOrder(all), ({ group }) => group));

  const groups = forMeans.map((group) => ({
    factors: named(group[0].values),
    runs: group.length,
    sessions: split(group, "session").length,
    specimens: split(group, "specimen").length,
    ...groupMean(group, freedom),
    forces: groupByForce(group, ({ measuredAt }) => measuredAt).flatMap(({ forceN }) => forceN ?? []),
    at: scale && placeOf(group[0]),
    values: group.map(({ value }) => value),
  }));
  const pairs = forTests
    .flatMap((first, i) => forTests.slice(i + 1).map((second) => [first, second]))
    .filter(([[one], [other]]) => one.values.filter((value, i) => value !== other.values[i]).length === 1);
  const differences = differencesOf(pairs, freedom).map((difference, i) => {
    const [first, second] = pairs[i].map(([{ values }]) => named(values));
    return { between: [first, second] satisfies [Factors, Factors], ...difference };
  });
  // A specimen's own limit is for one load, not for an average over several.
  const limit = options.limit ?? (averagedOver ? undefined : ownLimit(read));
  const trends = groupedBy(scale ? forTests.flat() : [], othersOf).flatMap((series) => {
    const trend = trendOf(series, placeOf, limit);
    return trend ? { factors: named(series[0].values.slice(0, last)), ...trend } : [];
  });
  return {
    by: factors.map(({ name }) => name),
    quantity,
    simulated: readings[0].result.simulated,
    force: { ...force, averagedOver },
    groups,
    differences,
    axis: scale && { factor: scale.factor, unit: scale.unit, since: scale.since },
    limit,
    trends,
    warnings: [...read.warnings, ...warnings, ...leftOut(sets, read, factors)],
  };
}
