import { existsSync } from "node:fs";
import { isNode, isSeq, parseDocument, visit } from "yaml";
import type { Comparison } from "../../analysis/validation/comparison.ts";
import { fittedSpecimen } from "../../analysis/validation/fitted-specimen.ts";
import { counted } from "../../core/number-text.ts";
import { fileError, RigError } from "../../core/rig-error.ts";
import { readYamlText } from "../../core/yaml-file.ts";
import { label, parseValue } from "../../core/yaml-text.ts";
import { readCatalogue } from "../../rig/catalogue.ts";
import { specimenSchema } from "../../rig/specimen-schema.ts";
import { writeWhole } from "../../storage/files.ts";

const ownCataloguePath = () => process.env.RIGSCOPE_CATALOGUE || "rigscope-catalogue.yaml";

const NEW_CATALOGUE =
  "# This lab's own chains and bearings. A rig file names one with `catalogue: NAME`.\nversion: 1\n";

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
  // A name in the other list would never be found, or would hide a specimen of the other kind.
  const known = readCatalogue();
  const [list, otherList] =
    kind === "chain" ? (["chains", "bearings"] as const) : (["bearings", "chains"] as const);
  if (Object.hasOwn(known[otherList], name) || (Object.hasOwn(known[list], name) && !replace)) {
    throw new RigError("name-taken", `The catalogue has a "${name}" already. Choose another name.`);
  }

  const document = parseDocument(readYamlText(path));
  const entry = document.createNode(settings);
  visit(entry, (_key, node) => {
    if (isNode(node) && isSeq(node)) node.flow = true;
  });
  const runs = counted(
    comparison.sets.reduce((sum, set) => sum + set.runs, 0),
    comparison.simulated ? "SIMULATED run" : "run",
  );
  entry.commentBefore = ` Fitted to ${runs} on ${comparison.specimen.name}, by ${sources.join(" and ")}.`;
  document.setIn([list, name], entry);
  await write(document.toString());
  return { name, path };
}
