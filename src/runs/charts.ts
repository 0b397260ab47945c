/** Charts of runs, whatever their kind. */
import type { Chart } from "../charts/chart.ts";
import { counts, RIG_UNITS, unitsOf } from "../kinds/run.ts";
import type { ChartContext } from "../kinds/test-kind.ts";
import { hasFigures } from "./figures.ts";
import { kindOf, ownerOf, testOf, testsOn, type RunResult, type Specimen } from "./kinds.ts";

export type LabelledResult = RunResult & { label: string };

/** What is known of the source beside its results. */
export type Surroundings = Partial<Pick<ChartContext, "units" | "capture">>;

/** As many as there are colours. */
const MAX_CURVES = 8;

export function chartContext(
  result: RunResult | undefined,
  { units = result?.units ?? RIG_UNITS, capture }: Surroundings = {},
): ChartContext {
  return { units, capture, isSquared: result && ownerOf(result)?.isSquared?.(result) };
}

/** One run in full. The first chart is its picture. */
export const runCharts = (result: RunResult, around?: Surroundings) =>
  testOf(result).charts(result, chartContext(result, around));

/** Where a test builds up an average: the run, with the figures of the runs so far in place of its own. */
export function averageUpTo(result: RunResult, results: RunResult[]): RunResult | undefined {
  const test = testOf(result);
  if (!test.builds) return undefined;
  const soFar = results.filter((other) => other.test === result.test && other.run <= result.run);
  return { ...result, ...test.overall?.(soFar) } as RunResult;
}

/** The Bench's picture of a run. */
export function runSketch(result: RunResult): Chart | undefined {
  return testOf(result).sketch?.(result, chartContext(result)) ?? runCharts(result).at(0);
}

export const labelledByRun = (results: RunResult[], words = "Run"): LabelledResult[] =>
  results.map((result) => ({ ...result, label: `${words} ${result.run}` }));

/** What the runs have measured, over the theory where the specimen has one. */
export function resultsChart(
  results: RunResult[],
  specimen: Specimen | undefined,
  around?: Surroundings,
): Chart | undefined {
  const kind = kindOf(specimen);
  const test = results.length > 0 ? testOf(results[results.length - 1]) : testsOn(kind)[0];
  if (specimen && kind.chart && kind.tests.includes(test.id)) return kind.chart(results, specimen);
  const good = results.filter((result) => result.test === test.id && hasFigures(result) && counts(result));
  const shown = test.overall ? good : good.slice(-MAX_CURVES);
  return test.together?.(labelledByRun(shown), chartContext(good.at(0), around));
}

/** Runs over one another, and what they measured: charts for each kind of trace and unit. */
export function overlayCharts(results: LabelledResult[]): Chart[] {
  const keyOf = (result: RunResult) =>
    `${testOf(result).listName} ${result.trace.unit} ${JSON.stringify(unitsOf([result]))}`;
  return [...new Set(results.map(keyOf))].flatMap((key) => {
    const group = results.filter((result) => keyOf(result) === key);
    const [test, context] = [testOf(group[0]), chartContext(group[0])];
    const measured = group.some(hasFigures) ? test.together?.(group, context) : undefined;
    return [test.overlay?.(group, context), measured].filter((chart) => chart !== undefined);
  });
}
