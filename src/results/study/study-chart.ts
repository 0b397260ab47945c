import { extent } from "../../analysis/numerics/statistics.ts";
import type { Interval } from "../../analysis/study/inference.ts";
import { COVERAGE, type Chart, type Series } from "../../charts/chart.ts";
import { capitalised, withUnit } from "../../core/label-text.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Factors, Study, StudyGroup } from "./study.ts";

/** The runs stand beside their group's mean, over this stretch of the step between groups. */
const RUNS_FROM = 0.08;
const RUNS_TO = 0.26;

export const groupName = (factors: Factors) => Object.values(factors).join(", ");

export const studyTitle = ({ quantity, by }: Study) =>
  `${capitalised(quantity.label)} by ${by.join(" and ")}`;

const labelled = (label: string, unit?: string) => capitalised(withUnit(label, unit));

/** What the renderer draws as this interval. */
const drawnU = ({ low, high }: Interval) => (high - low) / 2 / COVERAGE;

/** Groups share a letter unless they are shown to differ (Piepho 2004). */
function lettersOf({ groups, differences }: Study): string[] {
  const names = groups.map(({ factors }) => groupName(factors));
  let sets = [names];
  for (const { between } of differences.filter(({ significant }) => significant)) {
    const pair = between.map(groupName);
    const parted = sets.flatMap((set) =>
      pair.every((name) => set.includes(name))
        ? pair.map((name) => set.filter((other) => other !== name))
        : [set],
    );
    const isWithin = (set: string[], other: string[]) => set.every((name) => other.includes(name));
    sets = parted.filter(
      (set, i) => !parted.some((other, j) => isWithin(set, other) && (other.length > set.length || j < i)),
    );
  }
  sets.sort((a, b) => names.indexOf(a[0]) - names.indexOf(b[0]));
  return names.map((name) =>
    sets.flatMap((set, i) => (set.includes(name) ? (i + 10).toString(36) : [])).join(""),
  );
}

/** Beyond this, letters no longer help. */
const MOST_LETTERED = 8;

function meanSeries(groups: StudyGroup[], x: number[], label: string, colour: number): Series {
  const [y, u] = [groups.map(({ mean }) => mean.value), groups.map(({ interval }) => drawnU(interval))];
  return { label, style: "points", colour, x, y, u };
}

function runSeries(groups: StudyGroup[], placeOf: (group: number, share: number) => number): Series {
  const x = groups.flatMap(({ values }, group) =>
    values.map((_, run) => placeOf(group, run / values.length)),
  );
  return { label: "Runs", style: "points", colour: "neutral", x, y: groups.flatMap(({ values }) => values) };
}

const MEANS = "Mean, 95 % interval";

function sideBySide(study: Study): Pick<Chart, "x" | "series"> {
  const { groups, by, differences } = study;
  const isLettered =
    by.length === 1 &&
    groups.length <= MOST_LETTERED &&
    differences.some(({ pValue }) => pValue !== undefined);
  const letters = isLettered ? lettersOf(study) : undefined;
  return {
    x: {
      label: capitalised(by.join(", ")) + (letters ? " (groups that share no letter differ, p < 0.05)" : ""),
      categories: groups.map(({ factors }, i) => groupName(factors) + (letters ? ` (${letters[i]})` : "")),
    },
    series: [
      runSeries(groups, (group, share) => group + RUNS_FROM + share * (RUNS_TO - RUNS_FROM)),
      meanSeries(groups, [...groups.keys()], MEANS, 0),
    ],
  };
}

function alongAxis(
  { groups, trends, by }: Study,
  axis: NonNullable<Study["axis"]>,
): Pick<Chart, "x" | "series"> {
  const seriesName = ({ factors }: Pick<StudyGroup, "factors">) =>
    by
      .slice(0, -1)
      .map((name) => factors[name])
      .join(", ");
  const names = [...new Set(groups.map(seriesName))];
  const means = names.map((name, colour) => {
    const own = groups.filter((group) => seriesName(group) === name);
    const places = own.map(({ at = 0 }) => at);
    return meanSeries(own, places, name || MEANS, colour);
  });
  const lines = trends.map((trend): Series => ({
    label: seriesName(trend) || "Trend, 95 % band",
    style: "line",
    colour: names.indexOf(seriesName(trend)),
    x: trend.band.map(({ at }) => at),
    y: trend.band.map(({ value }) => value),
    u: trend.band.map(drawnU),
  }));
  const [first, last] = extent([...means, ...lines].flatMap(({ x }) => x));
  const label = axis.since ? `Days since ${axis.since}` : labelled(axis.factor, axis.unit);
  return {
    // An axis from zero would cut the first points in half.
    x: { label, min: first - 0.04 * (last - first) },
    series: [runSeries(groups, (group) => groups[group].at ?? 0), ...means, ...lines],
  };
}

/** The runs and their groups' means: along the axis where there is a trend, and otherwise side by side. */
export function studyChart(study: Study): Chart {
  const { axis, trends, limit, quantity, simulated } = study;
  const { x, series } = axis && trends.length > 0 ? alongAxis(study, axis) : sideBySide(study);
  if (limit !== undefined) {
    const ends = x.categories ? [-0.5, x.categories.length - 0.5] : extent(series.flatMap((each) => each.x));
    series.push({
      label: `Limit, ${formatNumber(limit)}`,
      style: "dashed",
      colour: "neutral",
      x: ends,
      y: [limit, limit],
    });
  }
  return {
    title: studyTitle(study),
    x,
    y: { label: labelled(quantity.label, quantity.unit) },
    series,
    simulated,
  };
}
