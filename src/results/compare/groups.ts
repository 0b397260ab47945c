/** What to say of a campaign whose runs are not all alike. */
import { FALSE_ALARM_CHANCE, findClusters, undueScatter } from "../../analysis/validation/clusters.ts";
import { DEFAULT_TOLERANCE } from "../../analysis/validation/compare-model.ts";
import type { ModelComparison } from "../../analysis/validation/comparison.ts";
import {
  groupLevels,
  runLevels,
  type GroupLevels,
  type RunLevel,
} from "../../analysis/validation/run-levels.ts";
import { groupBy } from "../../core/group-by.ts";
import { formatPercent } from "../../core/percent-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Campaign } from "./pooling.ts";

/** A label names its groups beforehand, so the usual level serves. */
const LABELLED_SIGNIFICANCE = 0.05;
const MAX_LISTED = 6;
const NOT_GIVEN = "not given";

interface Grouping {
  message: string;
  /** How the runs differ, where they measurably do: "by lubricant". */
  differ?: string;
}

const listed = (texts: string[], separator = ", ") =>
  texts.slice(0, MAX_LISTED).join(separator) +
  (texts.length > MAX_LISTED ? ` and ${texts.length - MAX_LISTED} more` : "");

function levelsText<Key>(
  { groups }: GroupLevels<Key>,
  nameOf: (group: (typeof groups)[number]) => string,
): string {
  const signed = (level: number) => (level < 0 ? "−" : "+") + formatPercent(Math.abs(Math.expm1(level)));
  return listed(
    groups.map((group) => `${nameOf(group)}: ${signed(group.level)}`),
    "; ",
  );
}

/** The serial number and each factor, with its value in each set. */
function labelsOf(sets: Campaign): [name: string, values: Map<string, string | undefined>][] {
  const named = sets.map(
    ({ serial, factors }) => new Map([["serial number", serial], ...Object.entries(factors ?? {})]),
  );
  return [...new Set(named.flatMap((labels) => [...labels.keys()]))].map((name) => [
    name,
    new Map(sets.map(({ label }, place) => [label, named[place].get(name)])),
  ]);
}

function byLabels(sets: Campaign, runs: RunLevel[], tolerance: number): Grouping[] {
  return labelsOf(sets).flatMap(([name, values]): Grouping | [] => {
    const found = groupLevels(
      runs,
      runs.map(({ set }) => values.get(set) ?? NOT_GIVEN),
    );
    const advice = `Compare one at a time, or make a study by ${name}.`;
    if (found.spread > tolerance && (found.pValue ?? 0) < LABELLED_SIGNIFICANCE) {
      const levels = levelsText(found, ({ key }) => key);
      return {
        differ: `by ${name}`,
        message: `The runs fall into groups by ${name} (${levels}). One fit to them all describes none. ${advice}`,
      };
    }
    const stated = [...new Set([...values.values()].flatMap((value) => value ?? []))];
    if (stated.length < 2) return [];
    return {
      message: `The runs are pooled, though they form groups by ${name} (${listed(stated)}). ${advice}`,
    };
  });
}

function runsText({ runs }: { runs: RunLevel[] }): string {
  const ofSet = ([set, own]: [string, RunLevel[]]) =>
    `${set}, run${own.length > 1 ? "s" : ""} ${listed(
      own
        .map(({ run }) => run)
        .sort((a, b) => a - b)
        .map(String),
    )}`;
  return listed([...groupBy(runs, ({ set }) => set)].map(ofSet), " and ");
}

/** Groups that each lie within the tolerance of the middle are let pass, however certain their difference. */
function byLevels(runs: RunLevel[], tolerance: number): Grouping[] {
  const advice =
    "Find what changed. Then compare each group alone, or record it as a factor and make a study.";
  const sources = groupLevels(
    runs,
    runs.map(({ set }) => set),
  );
  if (sources.spread > 2 * tolerance && (sources.pValue ?? 1) < FALSE_ALARM_CHANCE) {
    const levels = levelsText(sources, ({ key }) => key);
    const message = `The runs fall into groups: the sources differ by more than their repeats do (${levels}). ${advice}`;
    return [{ differ: "from source to source", message }];
  }
  const clusters = findClusters(runs);
  if (clusters && clusters.spread > 2 * tolerance) {
    const message = `The runs fall into ${clusters.groups.length} groups (${levelsText(clusters, runsText)}). ${advice}`;
    return [{ differ: "from group to group", message }];
  }
  const scatter = undueScatter(runs);
  if (scatter === undefined) return [];
  const message = `Repeats differ by ${formatPercent(scatter)}, far beyond their uncertainty, and may hide groups. ${advice}`;
  return [{ message }];
}

/** Of the model that leaves the least misfit to pass for a difference, among those that reach the most runs. */
function closestResiduals(models: ModelComparison[]) {
  const judged = models.flatMap(({ runs, fitted, asGiven }) => {
    const agreement = fitted ?? asGiven;
    return agreement ? { runs, ...agreement } : [];
  });
  return judged.sort((a, b) => b.runs - a.runs || a.rmsResidual - b.rmsResidual).at(0)?.residuals ?? [];
}

/** Differences between groups pass for scatter, which widens the allowance until a model agrees with their mixture. */
export function findGroups(
  sets: Campaign,
  models: ModelComparison[],
  tolerance: number,
): { runsDiffer?: string; warnings: Warning[] } {
  const runs = runLevels(closestResiduals(models));
  const allowed = Math.max(tolerance, DEFAULT_TOLERANCE);
  const labelled = byLabels(sets, runs, allowed);
  const differences = (groupings: Grouping[]) => groupings.flatMap(({ differ }) => differ ?? []);
  const found = differences(labelled).length > 0 ? labelled : [...labelled, ...byLevels(runs, allowed)];
  return {
    runsDiffer: differences(found).join(" and ") || undefined,
    warnings: found.map(({ message }) => ({ code: "groups", message })),
  };
}
