import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Bearing, Chain, Specimen } from "../../models/specimen.ts";
import type { ResultSet } from "../campaign.ts";
import { bearingModel, chainModels } from "./built-in-models.ts";
import { compareModel, DEFAULT_TOLERANCE } from "./compare-model.ts";
import type { CompareOptions, Comparison } from "./comparison.ts";
import { fitDynamicLoad } from "./dynamic-load-fit.ts";
import { observeBearing, observeChain, type SetOf } from "./observe.ts";
import { asModel, withRigLoss, type OwnModel } from "./own-model.ts";
import { settleRivals, undecidedWarnings } from "./rivals.ts";

export interface CampaignOptions extends CompareOptions {
  ownModels?: OwnModel[];
}

type Findings = Pick<Comparison, "models" | "dynamicLoad" | "warnings">;

const SIMULATED: Warning = {
  code: "simulated",
  message: "These runs are simulated. Agreement checks the software and says nothing about real parts.",
};

function compareChains(given: SetOf<Chain>[], options: CampaignOptions): Findings {
  const gauged = given.map((set) => ({
    ...set,
    results: set.results.filter(({ chain }) => chain?.source === "displacement"),
  }));
  const dynamicLoad = fitDynamicLoad(observeChain(gauged));
  const borrowsFit = dynamicLoad && given.some(({ specimen }) => !specimen.dynamicLoadFit);
  const sets = given.map((set) => ({
    ...set,
    specimen: { ...set.specimen, dynamicLoadFit: set.specimen.dynamicLoadFit ?? dynamicLoad?.fit },
  }));
  const { specimen: chain } = sets[0];
  const warnings: Warning[] = [];
  if (borrowsFit) {
    const message = `${chain.name} has no k₁…k₆, so the published model uses those fitted to these peak tensions.`;
    warnings.push({ code: "own-dynamic-load", message });
  } else if (!chain.dynamicLoadFit) {
    const message = `${chain.name} has no k₁…k₆. Measure displacement and tension together, so that they can be fitted.`;
    warnings.push({ code: "no-dynamic-load", message });
  }

  const own = (options.ownModels ?? []).flatMap((model) =>
    model.kind === "chain" ? withRigLoss(asModel(model), chain) : [],
  );
  const observed = observeChain(sets);
  const models = [...chainModels(chain), ...own].map((model) => compareModel(model, observed, options));
  return { models: settleRivals(models), dynamicLoad, warnings };
}

function compareBearings(sets: SetOf<Bearing>[], options: CampaignOptions): Findings {
  const own = (options.ownModels ?? []).flatMap((model) => (model.kind === "bearing" ? asModel(model) : []));
  const published = bearingModel(sets.map(({ specimen }) => specimen));
  const observed = observeBearing(sets);
  return { models: [published, ...own].map((model) => compareModel(model, observed, options)), warnings: [] };
}

/** What makes two specimens one for a fit. Spans of one chain share its friction; films of one bearing, their polymer. */
function identityOf(specimen: Specimen): unknown[] {
  return specimen.kind === "chain"
    ? [specimen.name, specimen.pitchMm, specimen.pinDiameterMm]
    : [specimen.rows, specimen.balls, specimen.ballDiameterMm, specimen.outerDiameterMm, specimen.widthMm];
}

/** The good runs that a model can speak of, in one list of sets for each specimen, simulated apart from real. */
export function campaignsOf(sets: ResultSet[]): SetOf<Specimen>[][] {
  const campaigns = new Map<string, SetOf<Specimen>[]>();
  for (const { specimen, ...set } of sets) {
    if (!specimen) continue;
    const good = set.results.filter(
      ({ repeatBecause, chain, stiffness }) =>
        !repeatBecause && (specimen.kind === "chain" ? chain : stiffness),
    );
    for (const simulated of new Set(good.map((result) => result.simulated))) {
      const key = JSON.stringify([simulated, ...identityOf(specimen)]);
      const results = good.filter((result) => result.simulated === simulated);
      campaigns.set(key, [...(campaigns.get(key) ?? []), { ...set, specimen, results }]);
    }
  }
  return [...campaigns.values()];
}

function unplacedRuns(sets: ResultSet[]): Warning[] {
  const unplaced = sets
    .flatMap(({ results }) => results)
    .filter(({ chain }) => chain && (!chain.staticTensionN || chain.points.length === 0));
  if (unplaced.length === 0) return [];
  const message = `${counted(unplaced.length, "run")} could not be used, for want of a tension or an amplitude in known units.`;
  return [{ code: "unplaced-runs", message }];
}

/** Sets the runs on one specimen, an entry of `campaignsOf`, against every model of its kind. */
export function compareCampaign(sets: SetOf<Specimen>[], options: CampaignOptions = {}): Comparison {
  const [{ specimen, results }] = sets;
  const { simulated } = results[0];
  const { warnings, ...findings } =
    specimen.kind === "chain"
      ? compareChains(sets as SetOf<Chain>[], options)
      : compareBearings(sets as SetOf<Bearing>[], options);
  return {
    specimen,
    simulated,
    sets: sets.map(({ label, results }) => ({ label, runs: results.length })),
    tolerance: options.tolerance ?? DEFAULT_TOLERANCE,
    ...findings,
    warnings: [
      ...(simulated ? [SIMULATED] : []),
      ...unplacedRuns(sets),
      ...undecidedWarnings(findings.models),
      ...warnings,
    ],
  };
}
