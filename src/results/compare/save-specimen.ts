import { existsSync } from "node:fs";
import { isNode, isSeq, visit } from "yaml";
import type { ModelComparison } from "../../analysis/validation/comparison.ts";
import { counted } from "../../core/number-text.ts";
import { fileError, RigError } from "../../core/rig-error.ts";
import { readYamlDocument } from "../../core/yaml-document.ts";
import { readYamlText } from "../../core/yaml-file.ts";
import { label, parseValue } from "../../core/yaml-text.ts";
import type { AnySpecimen } from "../../kinds/specimen-kind.ts";
import { catalogueEntry, ownCataloguePath } from "../../rig/catalogue.ts";
import { specimenSchema } from "../../rig/specimen-schema.ts";
import type { Comparison } from "../../runs/comparison-text.ts";
import { specimenKind } from "../../runs/kinds.ts";
import { writeWhole } from "../../storage/files.ts";
import { theoryOf } from "./compare.ts";

const NEW_CATALOGUE =
  "# This lab's own chains and bearings. A rig file names one with `catalogue: NAME`.\nversion: 1\n";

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

/**
 * The specimen with the values that the campaign determined, and where they came from.
 * The values of a model that does not agree are no property of the specimen, and are never taken.
 */
export function fittedSpecimen(comparison: Comparison): { specimen: AnySpecimen; sources: string[] } {
  const model = bestModel(comparison);
  const { specimen, sources: others = [] } = theoryOf(comparison.specimen).fitted(comparison, model);
  const sources = [...(model ? [`the ${model.name.toLowerCase()} model`] : []), ...others];
  if (sources.length > 0) return { specimen, sources };
  const message = `No model agrees with the runs on ${specimen.name}, so there is nothing to save. Add more runs.`;
  throw new RigError("nothing-fitted", message);
}

/**
 * Adds the specimen with its fitted values to the lab's catalogue, and gives that file's path.
 * Other entries and comments stay as they are.
 */
export async function saveSpecimen(comparison: Comparison, wantedName: string, { replace = false } = {}) {
  const name = parseValue(wantedName, label, "The specimen's name");
  const { specimen, sources } = fittedSpecimen(comparison);
  const { kind, name: _, ...settings } = parseValue(specimen, specimenSchema, "The fitted specimen");
  const path = ownCataloguePath();
  const write = (text: string) =>
    writeWhole(path, text).catch((error) => Promise.reject(fileError("write", path, error)));
  if (!existsSync(path)) await write(NEW_CATALOGUE);
  // A name in another kind's list would never be found, or would hide that specimen.
  const taken = catalogueEntry(name);
  if (taken && (taken.kind !== kind || !replace)) {
    throw new RigError("name-taken", `The catalogue has a "${name}" already. Choose another name.`);
  }

  const { document } = readYamlDocument(readYamlText(path));
  const entry = document.createNode(settings);
  visit(entry, (_key, node) => {
    if (isNode(node) && isSeq(node)) node.flow = true;
  });
  const runs = counted(
    comparison.sets.reduce((sum, set) => sum + set.runs, 0),
    comparison.simulated ? "SIMULATED run" : "run",
  );
  entry.commentBefore = ` Fitted to ${runs} on ${comparison.specimen.name}, by ${sources.join(" and ")}.`;
  document.setIn([specimenKind(kind).settings?.catalogue, name], entry);
  await write(document.toString());
  return { name, path };
}
