import { compareModel } from "../../analysis/validation/compare-model.ts";
import { fittedValues, type ModelComparison } from "../../analysis/validation/comparison.ts";
import { fitRuns } from "../../analysis/validation/fit-runs.ts";
import { asModel } from "../../analysis/validation/own-model.ts";
import type { Chart } from "../../charts/chart.ts";
import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { CampaignOptions, ComparisonOf, Theory } from "../../kinds/theory.ts";
import type { Chain } from "../../models/specimen.ts";
import type { ChainFinding, ChainResult } from "./chain-result.ts";
import { absorptionChart, AMPLITUDE_LABEL } from "./charts.ts";
import { dynamicLoadTable, fitDynamicLoad, type FittedDynamicLoad } from "./dynamic-load-fit.ts";
import { chainModels, withRigLoss } from "./models.ts";
import { observeChain, type ChainConditions, type ChainSet } from "./observe.ts";
import { settleRivals } from "./rivals.ts";

type ChainComparison = ComparisonOf<Chain> & { dynamicLoad?: FittedDynamicLoad };

function unplacedRuns(sets: ChainSet[]): Warning[] {
  const chains = sets.flatMap(({ results }) => results.flatMap(({ chain }) => chain ?? []));
  const lacksAmplitude = (from: ChainResult["source"]) => (chain: ChainResult) =>
    chain.source === from && chain.points.length === 0 && chain.curve.length === 0;
  const wants: [lacks: (chain: ChainResult) => boolean, what: string][] = [
    [({ staticTensionN }) => !staticTensionN, "a tension. Give the one that was set"],
    [lacksAmplitude("displacement"), "an amplitude in known units. Give the sensor's unit"],
    [
      lacksAmplitude("tension"),
      "an amplitude. With a gauge alone, state the chain's E·A as axialStiffnessN in the rig file",
    ],
  ];
  return wants.flatMap(([lacks, what]) => {
    const { length } = chains.filter(lacks);
    return length > 0
      ? {
          code: "unplaced-runs",
          message: `${counted(length, "run")} could not be used, for want of ${what}.`,
        }
      : [];
  });
}

const withOrigin = (model: ModelComparison): ModelComparison =>
  model.id === "linkByLink"
    ? { ...model, summary: `${model.summary} The model is derived from simulation.` }
    : model;

function compareChains(given: ChainSet[], options: CampaignOptions) {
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
  const warnings = unplacedRuns(given);
  if (borrowsFit) {
    const message = `${chain.name} has no k₁…k₆, so the published model uses those fitted to these peak tensions.`;
    warnings.push({ code: "own-dynamic-load", message });
  } else if (!chain.dynamicLoadFit) {
    const message = `${chain.name} has no k₁…k₆. Measure displacement and tension together, so that they can be fitted.`;
    warnings.push({ code: "no-dynamic-load", message });
  }

  const own = (options.ownModels ?? []).map((model) => withRigLoss(asModel(model), chain));
  const observed = observeChain(sets);
  // Scripts may count on a user's own models being the third and later.
  const models = chainModels(chain)
    .toSpliced(2, 0, ...own)
    .map((model) => compareModel(model, observed, options));
  return { models: settleRivals(models).map(withOrigin), dynamicLoad, warnings };
}

/** A model that agrees only when fitted is drawn so. Spans of different length have their own curves and charts. */
function absorptionCharts({ models, dynamicLoad }: ChainComparison, sets: ChainSet[]): Chart[] {
  const fitted = Object.fromEntries(
    models
      .filter(({ verdict, asGiven }) => verdict === "agrees" && asGiven?.verdict !== "agrees")
      .map(({ id, estimates }) => [id, fittedValues(estimates)]),
  );
  const jointCounts = [...new Set(sets.map(({ specimen }) => specimen.joints))];
  return jointCounts.map((joints) => {
    const ofSpan = sets.filter(({ specimen }) => specimen.joints === joints);
    const [{ specimen }] = ofSpan;
    const chain = { ...specimen, dynamicLoadFit: specimen.dynamicLoadFit ?? dynamicLoad?.fit };
    const chart = absorptionChart(
      ofSpan.flatMap(({ results }) => results),
      chain,
      fitted,
    );
    return jointCounts.length > 1 ? { ...chart, title: `${chart.title}, ${joints} joints` } : chart;
  });
}

/** A chain's k₁…k₆ give way only to a fit of all six, and not where its friction was fitted with them. */
function fittedChain({ specimen, dynamicLoad }: ChainComparison, model: ModelComparison) {
  const given = specimen.dynamicLoadFit;
  const improves = !given || (dynamicLoad?.estimates.length === given.k.length && model.id !== "published");
  const fit = improves ? dynamicLoad?.fit : undefined;
  return {
    specimen: { ...specimen, ...fittedValues(model.estimates), dynamicLoadFit: fit ?? given },
    sources: fit && ["the peak tensions"],
  };
}

export const CHAIN_THEORY: Theory<Chain, ChainFinding> = {
  parameters: ["friction", "rigAbsorption"],
  axisLabel: AMPLITUDE_LABEL,
  table: {
    at: "relativeAmplitude",
    value: "absorption",
    setting: "tensionN",
    place: ({ tensionN, relativeAmplitude }: ChainConditions) => [tensionN, relativeAmplitude],
  },
  within(result, [least, greatest]) {
    const { chain } = result;
    const points = chain?.points.filter(({ relativeAmplitude: at }) => at >= least && at <= greatest);
    return chain && points ? { ...result, chain: { ...chain, points } } : result;
  },
  covers: ({ chain }) => chain !== undefined,
  // Spans of one chain share its friction.
  identity: ({ name, pitchMm, pinDiameterMm }) => [name, pitchMm, pinDiameterMm],
  stated: ({ friction, rigAbsorption }) => ({
    "joint friction": String(friction),
    "rig loss": String(rigAbsorption),
  }),
  compare: compareChains,
  fitRuns(set, options) {
    const own = (options.ownModels ?? []).map((model) => withRigLoss(asModel(model), set.specimen));
    // The link-by-link model, which is listed last, holds over the widest range.
    return fitRuns([...own, ...chainModels(set.specimen).reverse()], observeChain([set]), options);
  },
  charts: absorptionCharts,
  tables: ({ dynamicLoad }: ChainComparison) => (dynamicLoad ? [dynamicLoadTable(dynamicLoad)] : []),
  fitted: fittedChain,
};
