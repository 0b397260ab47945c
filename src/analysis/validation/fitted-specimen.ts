import { RigError } from "../../core/rig-error.ts";
import type { Specimen } from "../../models/specimen.ts";
import type { Comparison, Estimate, ModelComparison } from "./comparison.ts";
import type { Values } from "./model.ts";

/** The values that the data determined, by id. A built-in model's ids are the specimen's own settings. */
export function fittedValues(estimates: Estimate[]): Values {
  return Object.fromEntries(
    estimates.flatMap(({ id, fitted }) => (fitted ? [[id, Number(fitted.value.toPrecision(5))]] : [])),
  );
}

/** The built-in model that agrees best, and one that agrees as given before any other. */
function bestModel({ models }: Comparison): ModelComparison | undefined {
  const misfit = ({ fitted }: ModelComparison) => fitted?.rmsResidual ?? Infinity;
  const neededFit = ({ asGiven }: ModelComparison) => Number(asGiven?.verdict !== "agrees");
  // An own model's parameters have no place in a specimen.
  return models
    .filter(({ id, verdict, fitted }) => !id.startsWith("own:") && verdict === "agrees" && fitted)
    .sort((first, second) => neededFit(first) - neededFit(second) || misfit(first) - misfit(second))
    .at(0);
}

/** A chain's k₁…k₆ give way only to a fit of all six, and not where its friction was fitted with them. */
function improvesDynamicLoad({ specimen, dynamicLoad }: Comparison, model?: ModelComparison): boolean {
  if (specimen.kind !== "chain" || !specimen.dynamicLoadFit) return true;
  return dynamicLoad?.estimates.length === specimen.dynamicLoadFit.k.length && model?.id !== "published";
}

/**
 * The specimen with the values that the campaign determined, and where they came from.
 * The values of a model that does not agree are no property of the specimen, and are never taken.
 */
export function fittedSpecimen(comparison: Comparison): { specimen: Specimen; sources: string[] } {
  const { specimen } = comparison;
  const model = bestModel(comparison);
  const dynamicLoad = improvesDynamicLoad(comparison, model) ? comparison.dynamicLoad : undefined;
  const sources = [
    ...(model ? [`the ${model.name.toLowerCase()} model`] : []),
    ...(dynamicLoad ? ["the peak tensions"] : []),
  ];
  if (sources.length === 0) {
    const message = `No model agrees with the runs on ${specimen.name}, so there is nothing to save. Add more runs.`;
    throw new RigError("nothing-fitted", message);
  }

  const { modulusMPa, ...values } = fittedValues(model?.estimates ?? []);
  if (specimen.kind === "chain") {
    const dynamicLoadFit = dynamicLoad?.fit ?? specimen.dynamicLoadFit;
    return { specimen: { ...specimen, ...values, dynamicLoadFit }, sources };
  }
  const film = specimen.film && { ...specimen.film, modulusMPa: modulusMPa ?? specimen.film.modulusMPa };
  return { specimen: { ...specimen, ...values, film }, sources };
}
