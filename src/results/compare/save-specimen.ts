import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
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
import { theoryOf } from "./pooling.ts";

const NEW_CATALOGUE =
  "# This lab's own chains and bearings. A rig file names one with `catalogue: NAME`.\nversion: 1\n";

/** The built-in model that agrees best, and one that agrees as given before any other. */
function bestModel({ models, specimen, runsDiffer }: Comparison): ModelComparison {
  const misfit = ({ fitted, asGiven }: ModelComparison) => (fitted ?? asGiven)?.rmsResidual ?? Infinity;
  const neededFit = ({ asGiven }: ModelComparison) => Number(asGiven?.verdict !== "agrees");
  if (runsDiffer) {
    const message = `The runs on ${specimen.name} differ ${runsDiffer}, so no one set of values is theirs. Save each group alone.`;
    throw new RigError("runs-differ", message);
  }
  const agreeing = models.filter(({ verdict }) => verdict === "agrees");
  const best = agreeing
    .filter(({ id }) => !id.startsWith("own:"))
    .sort((first, second) => neededFit(first) - neededFit(second) || misfit(first) - misfit(second))
    .at(0);
  if (best) return best;
  const next = models.some(({ fitted }) => fitted) ? "Add more runs." : "Turn the fit on, or add more runs.";
  throw new RigError(
    "nothing-fitted",
    agreeing.length > 0
      ? "Only a model of your own agrees, and a specimen has no place for its parameters. Keep them in that model."
      : `No model agrees with the runs on ${specimen.name}, so there is nothing to save. ${next}`,
  );
}

/**
 * The specimen with the values that the campaign determined, and in a sentence where they came from.
 * The values of a model that does not agree are no property of the specimen, and are never taken.
 */
function fittedSpecimen(comparison: Comparison): { specimen: AnySpecimen; origin: string } {
  const model = bestModel(comparison);
  const byModel = `the ${model.name.toLowerCase()} model`;
  const count = comparison.sets.reduce((sum, set) => sum + set.runs, 0);
  const runs = `${counted(count, comparison.simulated ? "SIMULATED run" : "run")} on ${comparison.specimen.name}`;
  if (!model.fitted) {
    return {
      specimen: comparison.specimen,
      origin: `Nothing was fitted: with the values given, ${byModel} agrees with ${runs}.`,
    };
  }
  const { specimen, sources = [] } = theoryOf(comparison.specimen).fitted(comparison, model);
  const open = model.estimates.flatMap(({ name, fitted }) =>
    fitted ? [] : ` They do not determine ${name}, which stays as given.`,
  );
  return {
    specimen,
    origin: `Fitted to ${runs}, by ${[byModel, ...sources].join(" and ")}.${open.join("")}`,
  };
}

/**
 * Adds the specimen with its fitted values to the lab's catalogue, and gives that file's path.
 * Other entries and comments stay as they are.
 */
export async function saveSpecimen(comparison: Comparison, wantedName: string, { replace = false } = {}) {
  const name = parseValue(wantedName, label, "The specimen's name");
  const { specimen, origin } = fittedSpecimen(comparison);
  const { kind, name: _, ...settings } = parseValue(specimen, specimenSchema, "The fitted specimen");
  const path = ownCataloguePath();
  const write = (text: string) =>
    mkdir(dirname(path), { recursive: true })
      .then(() => writeWhole(path, text))
      .catch((error) => Promise.reject(fileError("write", path, error)));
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
  entry.commentBefore = ` ${origin}`;
  document.setIn([specimenKind(kind).settings?.catalogue, name], entry);
  await write(document.toString());
  return { name, path, origin };
}
