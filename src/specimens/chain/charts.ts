import { groupByForce } from "../../analysis/repeats.ts";
import type { Chart, Series } from "../../charts/chart.ts";
import { formatNumber } from "../../core/number-text.ts";
import { counts, type Run } from "../../kinds/run.ts";
import { PUBLISHED_TENSIONS_N } from "../../models/chain-table.ts";
import {
  absorptionInRange,
  CHAIN_MODELS,
  GREATEST_RELATIVE_AMPLITUDE,
  type ChainModelId,
} from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import { tensionOf, type ChainFinding, type ChainPoint } from "./chain-result.ts";

export const AMPLITUDE_LABEL = "Relative amplitude ȳ (amplitude / span)";

const CURVE_STEPS = 120;
/** More points than this at one tension hide each other's error bars. */
const MAX_POINTS_A_TENSION = 150;
/** A ψ less certain than this says nothing, and its bar would run off a logarithmic axis. */
const MAX_RELATIVE_U = 0.25;
/** The last half cycle can stick almost on the centre, which gives any ψ at all and would squash the rest. */
const MAX_SHOWN = 4;

function measuredSeries(label: string, colour: Series["colour"], points: ChainPoint[]): Series {
  const step = Math.ceil(points.length / MAX_POINTS_A_TENSION);
  const shown = points.filter((_, index) => index % step === 0);
  return {
    label,
    style: "points",
    colour,
    x: shown.map(({ relativeAmplitude }) => relativeAmplitude),
    y: shown.map(({ absorption }) => absorption.value),
    u: shown.map(({ absorption }) => absorption.u),
  };
}

/** The measured Fₐ as a smooth function of ȳ: a local mean of Fₐ/ȳ², weighted toward the large swings. */
function measuredDynamicLoad(points: ChainPoint[]): (relativeAmplitude: number) => number | undefined {
  const loads = points.flatMap(({ relativeAmplitude, dynamicLoadN }) =>
    dynamicLoadN === undefined ? [] : { relativeAmplitude, dynamicLoadN },
  );
  const least = loads.reduce((least, load) => Math.min(least, load.relativeAmplitude), Infinity);
  return (at) => {
    if (at < 0.9 * least) return undefined;
    let [loadN, squares] = [0, 0];
    for (const { relativeAmplitude, dynamicLoadN } of loads) {
      const weight = 1 / (1 + (Math.log(relativeAmplitude / at) / 0.1) ** 4);
      loadN += weight * dynamicLoadN;
      squares += weight * relativeAmplitude ** 2;
    }
    return (loadN / squares) * at ** 2;
  };
}

/** Fitted values to draw a model with, in place of the chain's own, by the model's id. */
type FittedValues = Partial<Record<string, Partial<Chain>>>;

const STYLES = { published: "dashed", energyBalance: "dotted", linkByLink: "line" } as const;

function modelSeries(
  chain: Chain,
  tensionN: number,
  colour: number,
  points: ChainPoint[],
  fitted: FittedValues = {},
): Series[] {
  const dynamicLoadAt = measuredDynamicLoad(points);
  const states = Array.from({ length: CURVE_STEPS }, (_, step) => {
    const relativeAmplitude = (GREATEST_RELATIVE_AMPLITUDE * (step + 1)) / CURVE_STEPS;
    return { tensionN, relativeAmplitude, dynamicLoadN: dynamicLoadAt(relativeAmplitude) };
  });
  return (Object.keys(STYLES) as ChainModelId[]).flatMap((id): Series | [] => {
    const model = CHAIN_MODELS[id];
    const drawn = { ...chain, ...fitted[id] };
    const curve = states.flatMap((state) => {
      const absorption = absorptionInRange(model, drawn, state);
      return absorption === undefined ? [] : { x: state.relativeAmplitude, y: absorption };
    });
    if (curve.length === 0) return [];
    return {
      label: `${model.name} model${fitted[id] ? ", fitted" : ""}`,
      style: STYLES[id],
      colour,
      x: curve.map(({ x }) => x),
      y: curve.map(({ y }) => y),
    };
  });
}

function isTelling({ absorption }: ChainPoint): boolean {
  const { value, u } = absorption;
  return value > 0 && value <= MAX_SHOWN && u <= MAX_RELATIVE_U * value;
}

const tensionLabel = (tensionN: number) => `${formatNumber(tensionN, 3)} N`;

function chartOf(chain: Chain, series: Series[]): Chart {
  return {
    title: `Absorption coefficient of ${chain.name}`,
    x: { label: AMPLITUDE_LABEL, min: 0 },
    y: { label: "Absorption coefficient ψ", log: true },
    series,
  };
}

/** The models alone, over the published campaign. */
function chainModelChart(chain: Chain): Chart {
  const series = PUBLISHED_TENSIONS_N.flatMap((tensionN, colour): Series[] => [
    { label: tensionLabel(tensionN), style: "line", colour, x: [], y: [] },
    ...modelSeries(chain, tensionN, colour, []),
  ]);
  const chart = chartOf(chain, series);
  return { ...chart, x: { label: chart.x.label } };
}

/** Measured ψ over the models' curves, one colour a tension. Runs to repeat are left out. */
export function absorptionChart(results: Run<ChainFinding>[], chain: Chain, fitted?: FittedValues): Chart {
  const good = results.filter((result) => result.chain && counts(result));
  if (good.length === 0) return chainModelChart(chain);
  const groups = groupByForce(good, tensionOf).map(({ forceN: tensionN, items }, colour) => {
    const points = items.flatMap((result) => result.chain?.points ?? []);
    if (tensionN === undefined) {
      return { models: [], measured: measuredSeries("Unknown tension", "neutral", points.filter(isTelling)) };
    }
    return {
      models: modelSeries(chain, tensionN, colour, points, fitted),
      measured: measuredSeries(tensionLabel(tensionN), colour, points.filter(isTelling)),
    };
  });
  return {
    ...chartOf(chain, [...groups.map(({ measured }) => measured), ...groups.flatMap(({ models }) => models)]),
    simulated: good.some(({ simulated }) => simulated),
  };
}
