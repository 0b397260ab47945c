import {
  campaignsOf,
  compareCampaign,
  type CampaignOptions,
} from "../../analysis/validation/compare-campaign.ts";
import type { Comparison } from "../../analysis/validation/comparison.ts";
import type { Chart } from "../../charts/chart.ts";
import { comparisonCharts } from "../../charts/validation-charts.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { countOnce } from "./count-once.ts";
import type { Measurement } from "./sources.ts";

export interface ChartedComparison extends Comparison {
  /** The measurements over the models, and then each model's residuals. */
  charts: Chart[];
}

export interface CampaignResult {
  /** One for each specimen. */
  comparisons: ChartedComparison[];
  /** What was left out, and why. */
  warnings: Warning[];
}

function unusable({ label, specimen, results }: Measurement): Warning | [] {
  if (!specimen)
    return { code: "no-specimen", message: `${label} names no chain or bearing, and is left out.` };
  const wanted = specimen.kind === "chain" ? "pluck" : "load cycle";
  const hasRun = results.some(({ chain, stiffness }) => chain ?? stiffness);
  return hasRun ? [] : { code: "no-runs", message: `${label} has no ${wanted}, and is left out.` };
}

/** Sets the measurements against the models of their specimens. There may be no comparison at all. */
export function compareMeasurements(
  measurements: Measurement[],
  options: CampaignOptions = {},
): CampaignResult {
  const { sets, warnings } = countOnce(measurements);
  const comparisons = campaignsOf(sets).map((campaign) => {
    const comparison = compareCampaign(campaign, options);
    return { ...comparison, charts: comparisonCharts(comparison, campaign) };
  });
  const unusedModels = (options.ownModels ?? [])
    .filter(({ kind }) => !comparisons.some(({ specimen }) => specimen.kind === kind))
    .map(({ name, kind }) => ({
      code: "unused-model",
      message: `The model "${name}" is of a ${kind}, and none was tested.`,
    }));
  return { comparisons, warnings: [...measurements.flatMap(unusable), ...warnings, ...unusedModels] };
}

/** For those who asked for a comparison and would get none. */
export function requireComparison(
  { comparisons, warnings }: CampaignResult,
  howToNameSpecimen: string,
): void {
  if (comparisons.length > 0) return;
  if (warnings.some(({ code }) => code === "no-specimen")) {
    throw new RigError(
      "no-specimen",
      `The data name no chain or bearing, so no model applies. ${howToNameSpecimen}`,
    );
  }
  const cause = warnings.at(0)?.message ?? "There is no good run to compare.";
  throw new RigError("nothing-to-compare", `${cause} Add data with a good pluck or load cycle.`);
}
