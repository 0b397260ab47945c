import { basename } from "node:path";
import type { Chart } from "../charts/chart.ts";
import { counts } from "../kinds/run.ts";
import { chartContext, resultsChart, runCharts, type Surroundings } from "../runs/charts.ts";
import { featuredRun, hasFigures } from "../runs/figures.ts";
import { kindOf, testOf, type RunResult } from "../runs/kinds.ts";
import { overallRuns, type Analysis } from "./analysis.ts";

const surroundingsOf = ({ stiffnessUnits: units, capture }: Analysis): Surroundings => ({ units, capture });

/** One run in full. A test with overall figures also shows what it measured, over the theory. */
export function chartsOfRun(analysis: Analysis, result: RunResult, shown = [result]): Chart[] {
  const around = surroundingsOf(analysis);
  const measured = testOf(result).overall && resultsChart(shown, analysis.specimen, around);
  const alike = analysis.results.filter(
    (other) => other.test === result.test && hasFigures(other) && counts(other),
  );
  const course = testOf(result).course?.(alike, chartContext(result, around)) ?? [];
  const isNew =
    measured && measured.series.length > 0 && course.every(({ title }) => title !== measured.title);
  return [...runCharts(result, around), ...(isNew ? [measured] : []), ...course];
}

/** The charts of one run, with where it lies in the recording and how all the runs stand to the models. */
export function analysisCharts(analysis: Analysis, run?: number): Chart[] {
  const { specimen, results } = analysis;
  const featured = featuredRun(results, run);
  const test = testOf(featured);
  if (test.overall) return chartsOfRun(analysis, featured, run === undefined ? results : undefined);
  const kind = kindOf(specimen);
  const isModelled = results.some((result) => counts(result) && kind.theory?.covers(result));
  const alike = [featured, ...results.filter((result) => result !== featured && !result.excludedBecause)];
  return [
    test.overview?.(alike, chartContext(featured, surroundingsOf(analysis))),
    ...chartsOfRun(analysis, featured),
    isModelled ? resultsChart(results, specimen) : undefined,
  ].filter((chart) => chart !== undefined);
}

/** Several files in one picture. Tests whose figures come in each file's own units get a chart for each. */
export function severalFilesCharts(analyses: Analysis[]): Chart[] {
  const runs = analyses.flatMap(({ source, results }) =>
    results
      .filter((result) => hasFigures(result) && !testOf(result).overall)
      .map((result) => ({ ...result, label: basename(source) })),
  );
  const together = [...new Set(runs.map((result) => testOf(result).listName))].flatMap((listName) => {
    const alike = runs.filter((result) => testOf(result).listName === listName);
    return testOf(alike[0]).together?.(alike, chartContext(alike[0])) ?? [];
  });
  const apart = analyses.flatMap((analysis) =>
    overallRuns(analysis.results).flatMap((overall) => {
      const chart = resultsChart(analysis.results, analysis.specimen, surroundingsOf(analysis));
      return chart ? { ...chart, title: `${testOf(overall).words.name}: ${basename(analysis.source)}` } : [];
    }),
  );
  return [...together, ...apart];
}
