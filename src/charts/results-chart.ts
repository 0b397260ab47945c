import type { RunResult } from "../analysis/run-result.ts";
import type { Specimen } from "../models/specimen.ts";
import { absorptionChart } from "./chain-charts.ts";
import type { Chart } from "./chart.ts";
import { absorptionCurvesChart } from "./decay-charts.ts";
import { stiffnessChart } from "./stiffness-charts.ts";

/** As many as there are colours. */
const CURVES_SHOWN = 8;

/** What a session has measured, over the theory where its specimen has one. */
export function resultsChart(results: RunResult[], specimen: Specimen | undefined): Chart {
  if (specimen?.kind === "chain") return absorptionChart(results, specimen);
  if (specimen?.kind === "bearing") return stiffnessChart(results, specimen);
  const good = results.filter(({ decay, repeatBecause }) => decay && !repeatBecause).slice(-CURVES_SHOWN);
  return absorptionCurvesChart(good.map((result) => ({ ...result, label: `Run ${result.run}` })));
}
