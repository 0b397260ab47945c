import { extent } from "../analysis/numerics/statistics.ts";
import type { Comparison, ModelComparison, Residual } from "../analysis/validation/comparison.ts";
import { fittedValues } from "../analysis/validation/fitted-specimen.ts";
import type { SetOf } from "../analysis/validation/observe.ts";
import type { Chain, Specimen } from "../models/specimen.ts";
import { absorptionChart, AMPLITUDE_LABEL } from "./chain-charts.ts";
import type { Chart, Series } from "./chart.ts";

const LOAD_LABEL = "Load, N";
/** A residual less certain than this would only stretch the axis. */
const WORST_SHOWN_SHARE = 0.2;

const residualsOf = ({ fitted, asGiven }: ModelComparison) => (fitted ?? asGiven)?.residuals ?? [];

/** Every setting of the comparison in rising order, so that each keeps its colour from chart to chart. */
function settingsOf({ models }: Comparison): string[] {
  const settings = new Set(models.flatMap((model) => residualsOf(model).map(({ setting }) => setting)));
  return [...settings].sort((first, second) => (parseFloat(first) || 0) - (parseFloat(second) || 0));
}

function bySetting(
  settings: string[],
  residuals: Residual[],
  draw: (residuals: Residual[]) => Omit<Series, "label" | "colour">,
) {
  return settings.flatMap((label, colour): Series | [] => {
    const ofSetting = residuals
      .filter(({ setting }) => setting === label)
      .sort((first, second) => first.at - second.at);
    return ofSetting.length > 0 ? { label, colour, ...draw(ofSetting) } : [];
  });
}

function residualChart(comparison: Comparison, model: ModelComparison): Chart {
  const residuals = residualsOf(model).filter(
    ({ measured, predicted }) => measured.u < WORST_SHOWN_SHARE * predicted,
  );
  const points = bySetting(settingsOf(comparison), residuals, (ofSetting) => ({
    style: "points",
    x: ofSetting.map(({ at }) => at),
    y: ofSetting.map(({ measured, predicted }) => 100 * (measured.value / predicted - 1)),
    u: ofSetting.map(({ measured, predicted }) => (100 * measured.u) / predicted),
  }));
  const [least, greatest] = extent(residuals.map(({ at }) => at));
  const level = (label: string, style: Series["style"], percent: number): Series => ({
    ...{ label, style, colour: "neutral" },
    ...{ x: [least, greatest], y: [percent, percent] },
  });
  const allowed = 100 * comparison.tolerance;
  return {
    title: `Residuals: ${model.name}, ${model.fitted ? "fitted" : "as given"}`,
    x: { label: comparison.specimen.kind === "chain" ? AMPLITUDE_LABEL : LOAD_LABEL },
    y: { label: "Measured above the model, %" },
    series: [
      ...points,
      level("", "line", 0),
      level("Tolerance", "dotted", allowed),
      level("Tolerance", "dotted", -allowed),
    ],
    simulated: comparison.simulated,
  };
}

/** A campaign can hold several films, each with a model curve of its own. */
function supportChart(comparison: Comparison): Chart {
  const [{ asGiven, fitted }] = comparison.models;
  const settings = settingsOf(comparison);
  const curves = (label: string, style: Series["style"], residuals: Residual[] = []) =>
    bySetting(settings, residuals, (ofSetting) => ({
      style,
      x: ofSetting.map(({ at }) => at),
      y: ofSetting.map(({ predicted }) => predicted),
    })).map((series) => ({ ...series, label }));
  const measured = bySetting(settings, asGiven?.residuals ?? [], (ofSetting) => ({
    style: "points",
    x: ofSetting.map(({ at }) => at),
    y: ofSetting.map(({ measured }) => measured.value),
    u: ofSetting.map(({ measured }) => measured.u),
  }));
  return {
    title: `Secant stiffness of ${comparison.specimen.name}`,
    x: { label: LOAD_LABEL, min: 0 },
    y: { label: "Secant stiffness, N/µm" },
    series: [
      ...measured,
      ...curves("Model as given", "dashed", asGiven?.residuals),
      ...curves("Model fitted", "line", fitted?.residuals),
    ],
    simulated: comparison.simulated,
  };
}

/** A model that agrees only when fitted is drawn so. Spans of different length have their own curves and charts. */
function absorptionCharts({ models, dynamicLoad }: Comparison, sets: SetOf<Chain>[]): Chart[] {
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

/** The measurements over the models, and then each model's residuals. */
export function comparisonCharts(comparison: Comparison, sets: SetOf<Specimen>[]): Chart[] {
  const { specimen, models } = comparison;
  return [
    ...(specimen.kind === "chain"
      ? absorptionCharts(comparison, sets as SetOf<Chain>[])
      : [supportChart(comparison)]),
    ...models.filter(({ points }) => points > 0).map((model) => residualChart(comparison, model)),
  ];
}
