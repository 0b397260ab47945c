import { basename } from "node:path";
import { featuredRun } from "../../analysis/run-quantities.ts";
import type { RunResult } from "../../analysis/run-result.ts";
import { absorptionChart } from "../../charts/chain-charts.ts";
import type { Chart } from "../../charts/chart.ts";
import { absorptionCurvesChart, decayCharts, overviewChart } from "../../charts/decay-charts.ts";
import { loopChart, stiffnessChart } from "../../charts/stiffness-charts.ts";
import type { Analysis } from "./analysis.ts";

function signalOf({ capture }: Analysis, { chain }: RunResult) {
  const channel =
    chain?.source === "tension"
      ? capture?.force
      : (capture?.displacement ?? capture?.vibration ?? capture?.force);
  return (
    capture && channel && { name: channel.name, signal: { timeS: capture.timeS, values: channel.values } }
  );
}

/** One decay with its fit, or one load cycle. */
export function runCharts(analysis: Analysis, result: RunResult): Chart[] {
  const { specimen, stiffnessUnits } = analysis;
  if (!result.stiffness) return decayCharts(result, signalOf(analysis, result));
  const bearing = specimen?.kind === "bearing" ? specimen : undefined;
  return [loopChart(result, stiffnessUnits), stiffnessChart([result], bearing, stiffnessUnits)];
}

/** The charts of one run, with where it lies in the recording and how all the runs stand to the models. */
export function analysisCharts(analysis: Analysis, run?: number): Chart[] {
  const { specimen, stiffnessUnits } = analysis;
  const results = analysis.results.filter(({ excludedBecause }) => !excludedBecause);
  const featured = featuredRun(analysis.results, run);
  if (featured.stiffness && run === undefined) {
    const bearing = specimen?.kind === "bearing" ? specimen : undefined;
    return [loopChart(featured, stiffnessUnits), stiffnessChart(results, bearing, stiffnessUnits)];
  }
  const view = featured.decay && signalOf(analysis, featured);
  const hasPlacedRuns = results.some(({ chain, repeatBecause }) => chain?.points.length && !repeatBecause);
  return [
    ...(view ? [overviewChart(view.signal, results, view.name)] : []),
    ...runCharts(analysis, featured),
    ...(specimen?.kind === "chain" && hasPlacedRuns ? [absorptionChart(results, specimen)] : []),
  ];
}

/** Several files in one picture: their ψ curves, and their stiffness. */
export function severalFilesCharts(analyses: Analysis[]): Chart[] {
  const results = analyses.flatMap(({ source, results }) =>
    results.map((result) => ({ ...result, label: basename(source) })),
  );
  const { specimen } = analyses[0];
  const loadTests = analyses
    .filter(({ stiffness }) => stiffness)
    .map(({ source, results, stiffnessUnits }) => ({
      ...stiffnessChart(results, specimen?.kind === "bearing" ? specimen : undefined, stiffnessUnits),
      title: `Stiffness: ${basename(source)}`,
    }));
  return [...(results.some(({ decay }) => decay) ? [absorptionCurvesChart(results)] : []), ...loadTests];
}
