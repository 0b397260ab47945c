import { extent } from "../analysis/numerics/statistics.ts";
import type { ModelComparison, Residual } from "../analysis/validation/comparison.ts";
import type { Chart, Series } from "./chart.ts";

/** A residual less certain than this would only stretch the axis. */
const MAX_SHOWN_SHARE = 0.2;

const residualsOf = ({ fitted, asGiven }: ModelComparison) => (fitted ?? asGiven)?.residuals ?? [];

/** Every setting of the comparison in rising order, so that each keeps its colour from chart to chart. */
export function settingsIn(models: ModelComparison[]): string[] {
  const settings = new Set(models.flatMap((model) => residualsOf(model).map(({ setting }) => setting)));
  return [...settings].sort((first, second) => (parseFloat(first) || 0) - (parseFloat(second) || 0));
}

export function bySetting(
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

export function residualChart(
  model: ModelComparison,
  comparison: { models: ModelComparison[]; tolerance: number; simulated: boolean },
  axisLabel: string,
): Chart {
  const residuals = residualsOf(model).filter(
    ({ measured, predicted }) => measured.u < MAX_SHOWN_SHARE * predicted,
  );
  const points = bySetting(settingsIn(comparison.models), residuals, (ofSetting) => ({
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
    x: { label: axisLabel },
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
