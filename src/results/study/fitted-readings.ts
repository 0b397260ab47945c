/** A parameter of the specimen's models, fitted to each run. */
import type { RunFits } from "../../analysis/validation/fit-runs.ts";
import { RigError } from "../../core/rig-error.ts";
import { kindOf } from "../../runs/kinds.ts";
import {
  sharingCalibrations,
  warningsAmong,
  type QuantityOptions,
  type Readings,
  type StudiedSet,
} from "./readings.ts";

/** A model takes the force out of a fitted value, all but its misfit. A chain's wrong model leaves a power of about 0.15. */
const FITTED_FORCE_POWER = { fitting: 0.05, missing: 0.25 };

/** A fit's uncertainty up to this share counts as scatter between runs. More comes of what they have in common. */
const MOST_FIT_SCATTER = 0.05;

/** Where some runs do not determine it, those that do are a biased choice. */
function isVague({ runs }: RunFits): boolean {
  const fits = [...runs.values()];
  return fits.some(Boolean) && fits.some((fit) => !fit || (fit.value > 0 && fit.u > fit.value / 2));
}

export function fittedReadings(sets: StudiedSet[], parameter: string, options: QuantityOptions): Readings {
  const fits = sets.flatMap((set) => {
    const { specimen } = set;
    const { theory } = kindOf(specimen);
    if (!specimen || !theory) return [];
    const { amplitudeRange: range } = options;
    const results = set.results
      .filter((result) => theory.covers(result))
      .map((result) => (range && theory.within?.(result, range)) ?? result);
    const ownModels = options.ownModels?.filter(({ kind }) => kind === specimen.kind);
    const fits = theory.fitRuns(
      { ...set, specimen, results },
      { ...options, ownModels, parameter, model: options.using },
    );
    return fits ? { set, ...fits } : [];
  });
  if (fits.length === 0) {
    const model = options.using === undefined ? "" : ` called "${options.using}"`;
    throw new RigError(
      "no-model",
      `These specimens have no model${model} with ${parameter} in it. Choose another.`,
    );
  }
  const [{ model, name, unit, held }] = fits;
  const fitted = fits.flatMap(({ set, runs, calibrationShare, modelShare }) =>
    set.results.flatMap((result) => {
      const fit = runs.get(result.run);
      const leastScatter = fit && Math.min(fit.u, MOST_FIT_SCATTER * Math.abs(fit.value));
      return fit
        ? { set, result, ...fit, leastScatter, calibrationShare, shared: { model: modelShare } }
        : [];
    }),
  );
  const readings = sharingCalibrations(fitted, ({ calibrationShare }) => calibrationShare);
  if (readings.length === 0) {
    const why = fits.some(({ runs }) => runs.size > 0)
      ? `determines ${name}`
      : `lies within the range of the model "${model}"`;
    throw new RigError("nothing-to-study", `No run ${why}. Study a measured quantity instead.`);
  }
  const missed = fits.flatMap(({ set, misses }) => (misses ? set.label : []));
  const forcePower = FITTED_FORCE_POWER[missed.length > 0 ? "missing" : "fitting"];
  const warnings = warningsAmong({
    held:
      held.length > 0 && `The fit keeps ${held.join(" and ")} as given, and an error there moves ${name}.`,
    vague:
      fits.some(isVague) &&
      `In ${fits
        .filter(isVague)
        .map(({ set }) => set.label)
        .join(", ")}, ${name} is barely determined, and may lie outside its interval.`,
    misfit:
      missed.length > 0 &&
      `The model "${model}" does not describe ${missed.length < fits.length ? missed.join(", ") : "these runs"}, so ${name} may be out by more than its uncertainty. A comparison with the models shows which one fits.`,
  });
  return {
    quantity: { id: parameter, label: name.replace(/^the /, ""), unit, model },
    readings,
    warnings,
    forcePower,
  };
}
