import { compareModel } from "../../analysis/validation/compare-model.ts";
import { fittedValues, type Residual } from "../../analysis/validation/comparison.ts";
import { fitRuns } from "../../analysis/validation/fit-runs.ts";
import type { Model, ObservedRun, Parameter } from "../../analysis/validation/model.ts";
import { asModel } from "../../analysis/validation/own-model.ts";
import type { Chart, Series } from "../../charts/chart.ts";
import { bySetting, settingsIn } from "../../charts/residual-chart.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { ComparisonOf, SetOf, Theory } from "../../kinds/theory.ts";
import { supportStiffness } from "../../models/bearing.ts";
import type { Bearing } from "../../models/specimen.ts";
import type { BearingFinding } from "./bearing-run.ts";

interface BearingConditions {
  loadN: number;
  bearing: Bearing;
}

type BearingSet = SetOf<Bearing, BearingFinding>;

const LOAD_LABEL = "Load, N";

/** A cycle's stiffnesses all come from one fitted curve and one zero. */
const loadCycleCorrelation = () => 0.9;

/** The secant stiffness along every load cycle. */
function observeBearing(sets: BearingSet[]): ObservedRun<BearingConditions>[] {
  return sets.flatMap(({ label, calibration = label, specimen: bearing, results }) =>
    results.flatMap(({ run, stiffness }) => {
      if (!stiffness?.curve.length) return [];
      // The uncertainty at the greatest load is nearly all calibration, so all of it is taken as shared.
      const measuredFactor = 1 + stiffness.secant.u / stiffness.secant.value;
      return {
        set: label,
        run,
        setting: bearing.film?.thicknessMm ? `${formatNumber(bearing.film.thicknessMm)} mm film` : "No film",
        points: stiffness.curve.map(({ load, secant }) => {
          const conditions = { loadN: load, bearing };
          const sharedErrors = [{ source: calibration, conditions, measuredFactor }];
          return { at: load, conditions, measured: secant, sharedErrors };
        }),
        correlation: loadCycleCorrelation,
      };
    }),
  );
}

function bearingParameters(bearings: Bearing[]): Parameter[] {
  const given = bearings[0].preloadFactor;
  const preload = { id: "preloadFactor", name: "the preload factor β", given, typical: 1, notNegative: true };
  const film = bearings.find((bearing) => bearing.film?.thicknessMm)?.film;
  if (!film) return [preload];
  const compliance = 1 / film.modulusMPa;
  const modulus = { id: "modulusMPa", name: "the film's modulus", unit: "MPa", reciprocal: true };
  return [preload, { ...modulus, given: compliance, typical: compliance, notNegative: true }];
}

/** C = F/(β·δ_b + δ_p). The film is fitted by its compliance, in which δ_p is linear and which may be zero. */
function bearingModel(bearings: Bearing[]): Model<BearingConditions> {
  return {
    id: "published",
    name: "Published",
    parameters: bearingParameters(bearings),
    holds: ({ loadN }) => loadN > 0,
    predict({ bearing, loadN }, { preloadFactor = bearing.preloadFactor, modulusMPa: compliance }) {
      const { bearingDeflectionUm, filmDeflectionUm } = supportStiffness(bearing, loadN);
      const filmFactor = compliance === undefined ? 1 : compliance * (bearing.film?.modulusMPa ?? 0);
      const deflectionUm = preloadFactor * bearingDeflectionUm + filmFactor * filmDeflectionUm;
      return deflectionUm > 0 ? loadN / deflectionUm : undefined;
    },
  };
}

/** A campaign can hold several films, each with a model curve of its own. */
function supportChart(comparison: ComparisonOf<Bearing>): Chart {
  const [{ asGiven, fitted }] = comparison.models;
  const settings = settingsIn(comparison.models);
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

export const BEARING_THEORY: Theory<Bearing, BearingFinding> = {
  parameters: ["preloadFactor", "modulusMPa"],
  axisLabel: LOAD_LABEL,
  table: {
    at: "loadN",
    value: "secantNPerUm",
    setting: "filmThicknessMm",
    place: ({ bearing, loadN }: BearingConditions) => [bearing.film?.thicknessMm ?? 0, loadN],
  },
  covers: ({ stiffness }) => Boolean(stiffness?.curve.length),
  identity: ({ rows, balls, ballDiameterMm, outerDiameterMm, widthMm }) => [
    rows,
    balls,
    ballDiameterMm,
    outerDiameterMm,
    widthMm,
  ],
  // Films of one polymer may differ in thickness.
  stated: ({ preloadFactor, film }) => ({
    "preload factor": String(preloadFactor),
    film: film?.thicknessMm ? `of ${film.modulusMPa} MPa (ν ${film.poisson})` : undefined,
  }),
  compare(sets, options) {
    const own = (options.ownModels ?? []).map(asModel<BearingConditions>);
    const published = bearingModel(sets.map(({ specimen }) => specimen));
    const observed = observeBearing(sets);
    return {
      models: [published, ...own].map((model) => compareModel(model, observed, options)),
      warnings: [],
    };
  },
  fitRuns(set, options) {
    const own = (options.ownModels ?? []).map(asModel<BearingConditions>);
    return fitRuns([...own, bearingModel([set.specimen])], observeBearing([set]), options);
  },
  // A whole loop's own secant is not the one from the touch, which the limit is for.
  limit: ({ stiffness }, { leastStiffnessNPerUm: value }) =>
    stiffness?.amplitude ? undefined : { plan: "secantNPerUm", value },
  charts: (comparison) => [supportChart(comparison)],
  fitted({ specimen }, model) {
    const { modulusMPa, ...values } = fittedValues(model.estimates);
    const film = specimen.film && { ...specimen.film, modulusMPa: modulusMPa ?? specimen.film.modulusMPa };
    return { specimen: { ...specimen, ...values, film } };
  },
};
