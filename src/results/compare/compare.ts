import { DEFAULT_TOLERANCE } from "../../analysis/validation/compare-model.ts";
import type { ModelComparison } from "../../analysis/validation/comparison.ts";
import type { Chart } from "../../charts/chart.ts";
import { residualChart } from "../../charts/residual-chart.ts";
import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import type { CampaignOptions } from "../../kinds/theory.ts";
import type { Comparison } from "../../runs/comparison-text.ts";
import { kindOf, SPECIMENS, type RunResult } from "../../runs/kinds.ts";
import { campaignsOf, theoryOf, type Campaign } from "./pooling.ts";
import { countOnce, type Measurement } from "./count-once.ts";
import { findGroups } from "./groups.ts";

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

const SIMULATED: Warning = {
  code: "simulated",
  message: "These runs are simulated. Agreement checks the software and says nothing about real parts.",
};

function undecidedWarnings(models: ModelComparison[]): Warning[] {
  const agreeing = models.filter(({ verdict }) => verdict === "agrees");
  if (agreeing.length < 2) return [];
  const message =
    "More than one model agrees. Widen the range of tension, amplitude or load to tell them apart.";
  return [{ code: "undecided", message }];
}

function rangeWarnings(range: CampaignOptions["amplitudeRange"]): Warning[] {
  if (!range) return [];
  const message = `Only the points at relative amplitudes of ${range.map((end) => formatNumber(end)).join(" to ")} count.`;
  return [{ code: "amplitude-range", message }];
}

/** A run is known by its set's label, and two files may have one name. */
function withOwnLabels(sets: Campaign): Campaign {
  return sets.map((set, place) => {
    const earlier = sets.slice(0, place).filter(({ label }) => label === set.label).length;
    return earlier > 0 ? { ...set, label: `${set.label} (${earlier + 1})` } : set;
  });
}

function onAverage(model: ModelComparison, runsDiffer?: string): ModelComparison {
  if (!runsDiffer || model.runs === 0 || model.verdict === "disagrees") return model;
  return {
    ...model,
    summary: `The runs differ ${runsDiffer}, and are judged as one mixture. ${model.summary}`,
  };
}

function splitWarnings(comparisons: Comparison[]): Warning[] {
  const variants = comparisons.flatMap(({ variant }) => variant ?? []);
  if (variants.length === 0) return [];
  const message = `Runs that state different values are compared apart, since one fit would replace them all: ${variants.join("; ")}.`;
  return [{ code: "split", message }];
}

/** Sets the runs on one specimen, an entry of `campaignsOf`, against every model of its kind. */
export function compareCampaign(whole: Campaign, options: CampaignOptions = {}): ChartedComparison {
  const [{ specimen, variant, results }] = whole;
  const { simulated } = results[0];
  const theory = theoryOf(specimen);
  const amplitudeRange = theory.within && options.amplitudeRange;
  const inRange = (result: RunResult) =>
    (amplitudeRange && theory.within?.(result, amplitudeRange)) ?? result;
  const sets = withOwnLabels(whole).map((set) => ({ ...set, results: set.results.map(inRange) }));
  const ownModels = options.ownModels?.filter(({ kind }) => kind === specimen.kind);
  const { warnings, ...findings } = theory.compare(sets, { ...options, ownModels });
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  const { runsDiffer, warnings: ofGroups } = findGroups(sets, findings.models, tolerance);
  const comparison = {
    specimen,
    variant,
    runsDiffer,
    simulated,
    sets: sets.map(({ label, results }) => ({ label, runs: results.length })),
    tolerance,
    amplitudeRange,
    ...findings,
    models: findings.models.map((model) => onAverage(model, runsDiffer)),
    warnings: [
      ...ofGroups,
      ...(simulated ? [SIMULATED] : []),
      ...rangeWarnings(amplitudeRange),
      ...undecidedWarnings(findings.models),
      ...warnings,
    ],
  };
  const residuals = findings.models
    .filter(({ points }) => points > 0)
    .map((model) => residualChart(model, comparison, theory.axisLabel));
  return { ...comparison, charts: [...theory.charts(comparison, sets), ...residuals] };
}

/** "chain or bearing". */
const MODELLED = SPECIMENS.flatMap(({ id, theory }) => (theory ? id : [])).join(" or ");

function unusable({ label, specimen, results }: Measurement): Warning | [] {
  const { theory, words } = kindOf(specimen);
  if (!theory) return { code: "no-specimen", message: `${label} names no ${MODELLED}, and is left out.` };
  const hasRun = results.some((result) => theory.covers(result));
  return hasRun ? [] : { code: "no-runs", message: `${label} has no ${words.run}, and is left out.` };
}

/** Sets the measurements against the models of their specimens. There may be no comparison at all. */
export function compareMeasurements(
  measurements: Measurement[],
  options: CampaignOptions = {},
): CampaignResult {
  const { sets, warnings } = countOnce(measurements);
  const comparisons = campaignsOf(sets).map((campaign) => compareCampaign(campaign, options));
  const unusedModels = (options.ownModels ?? [])
    .filter(({ kind }) => !comparisons.some(({ specimen }) => specimen.kind === kind))
    .map(({ name, kind }) => ({
      code: "unused-model",
      message: `The model "${name}" is of a ${kind}, and none was tested.`,
    }));
  return {
    comparisons,
    warnings: [
      ...measurements.flatMap(unusable),
      ...warnings,
      ...splitWarnings(comparisons),
      ...unusedModels,
    ],
  };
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
      `The data name no ${MODELLED}, so no model applies. ${howToNameSpecimen}`,
    );
  }
  const cause = warnings.at(0)?.message ?? "There is no good run to compare.";
  throw new RigError("nothing-to-compare", `${cause} Add data with a good run.`);
}
