import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { catalogueFolders, DEFAULT_DATA_DIR } from "../core/catalogue-folders.ts";
import { packageFile } from "../core/package-files.ts";
import { readYamlFile } from "../core/yaml-file.ts";
import { SPECIMENS } from "../runs/kinds.ts";

/** Each kind of specimen has a list of its own: `chains`, `bearings`. */
const LISTS = SPECIMENS.flatMap(({ id, settings }) =>
  settings ? { kind: id, list: settings.catalogue } : [],
);

const entries = z.record(z.string(), z.record(z.string(), z.unknown())).optional();
const catalogueSchema = z.strictObject({
  version: z.literal(1).default(1),
  ...Object.fromEntries(LISTS.map(({ list }) => [list, entries])),
}) as z.ZodType as z.ZodType<Record<string, z.output<typeof entries>>>;

const OWN_FILE = "rigscope-catalogue.yaml";

/** Where a specimen is saved: in the data folder, unless RIGSCOPE_CATALOGUE names another file. */
export const ownCataloguePath = () => process.env.RIGSCOPE_CATALOGUE || join(catalogueFolders()[0], OWN_FILE);

/** Each over those before it. The working folder's are read too. */
function ownFiles(): string[] {
  if (process.env.RIGSCOPE_CATALOGUE) return [ownCataloguePath()];
  const paths = [...catalogueFolders(), DEFAULT_DATA_DIR, "."].map((folder) => resolve(folder, OWN_FILE));
  return [...new Set(paths)].filter(existsSync).reverse();
}

/** The shipped entries, with the lab's own over them. They are validated as part of the specimen that names them. */
function readCatalogue() {
  const shipped = LISTS.map(({ list }) => packageFile("catalogue", `${list}.yaml`)).filter(existsSync);
  const files = [...shipped, ...ownFiles()].map((path) => readYamlFile(path, catalogueSchema));
  return LISTS.map(({ kind, list }) => ({
    kind,
    list,
    byName: new Map(files.flatMap((file) => Object.entries(file[list] ?? {}))),
  }));
}

/** The settings of the specimen of that name. */
export function catalogueEntry(name: string): { kind: string; name: string } | undefined {
  const found = readCatalogue().find(({ byName }) => byName.has(name));
  return found && { kind: found.kind, name, ...found.byName.get(name) };
}

/** The names in each list. */
export type CatalogueNames = Record<string, string[]>;

export function catalogueNames(): CatalogueNames {
  return Object.fromEntries(readCatalogue().map(({ list, byName }) => [list, [...byName.keys()]]));
}
