import { DEFAULT_TOLERANCE } from "../../analysis/validation/compare-model.ts";
import type { ModelComparison } from "../../analysis/validation/comparison.ts";
import type { Chart } from "../../charts/chart.ts";
import { residualChart } from "../../charts/residual-chart.ts";
import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { counts, type Finding } from "../../kinds/run.ts";
import type { AnySpecimen } from "../../kinds/specimen-kind.ts";
import type { CampaignOptions, SetOf, Theory } from "../../kinds/theory.ts";
import type { Comparison } from "../../runs/comparison-text.ts";
import { kindOf, SPECIMENS, type ResultSet, type RunResult, type Specimen } from "../../runs/kinds.ts";
import { countOnce, type Measurement } from "./count-once.ts";

type Campaign = SetOf<Specimen, RunResult>[];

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

/** The good runs that a model can speak of, in one list of sets for each specimen, simulated apart from real. */
export function campaignsOf(sets: ResultSet[]): Campaign[] {
  const campaigns = new Map<string, Campaign>();
  for (const { specimen, ...set } of sets) {
    const { theory } = kindOf(specimen);
    if (!specimen || !theory) continue;
    const good = set.results.filter((result) => counts(result) && theory.covers(result));
    for (const simulated of new Set(good.map((result) => result.simulated))) {
      const key = JSON.stringify([simulated, specimen.kind, ...theory.identity(specimen)]);
      const results = good.filter((result) => result.simulated === simulated);
      campaigns.set(key, [...(campaigns.get(key) ?? []), { ...set, specimen, results }]);
    }
  }
  return [...campaigns.values()];
}

export function theoryOf(specimen: Specimen): Theory<AnySpecimen, Finding> {
  const { theory } = kindOf(specimen);
  if (theory) return theory;
  throw new RigError("no-models", `There are no models of a ${specimen.kind}. Leave it out.`);
}

/** Sets the runs on one specimen, an entry of `campaignsOf`, against every model of its kind. */
export function compareCampaign(whole: Campaign, options: CampaignOptions = {}): ChartedComparison {
  const [{ specimen, results }] = whole;
  const { simulated } = results[0];
  const theory = theoryOf(specimen);
  const amplitudeRange = theory.within && options.amplitudeRange;
  const inRange = (result: RunResult) =>
    (amplitudeRange && theory.within?.(result, amplitudeRange)) ?? result;
  const sets = whole.map((set) => ({ ...set, results: set.results.map(inRange) }));
  const ownModels = options.ownModels?.filter(({ kind }) => kind === specimen.kind);
  const { warnings, ...findings } = theory.compare(sets, { ...options, ownModels });
  const comparison = {
    specimen,
    simulated,
    sets: sets.map(({ label, results }) => ({ label, runs: results.length })),
    tolerance: options.tolerance ?? DEFAULT_TOLERANCE,
    amplitudeRange,
    ...findings,
    warnings: [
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
      `The data name no ${MODELLED}, so no model applies. ${howToNameSpecimen}`,
    );
  }
  const cause = warnings.at(0)?.message ?? "There is no good run to compare.";
  throw new RigError("nothing-to-compare", `${cause} Add data with a good run.`);
}
