import { existsSync } from "node:fs";
import { z } from "zod";
import { packageFile } from "../core/package-files.ts";
import { readYamlFile } from "../core/yaml-file.ts";

const entries = z.record(z.string(), z.record(z.string(), z.unknown())).default({});
const catalogueSchema = z.strictObject({
  version: z.literal(1).default(1),
  chains: entries,
  bearings: entries,
});

/** Specimen settings by designation. They are validated as part of the specimen that names them. */
export type Catalogue = Omit<z.output<typeof catalogueSchema>, "version">;

/** A lab's own entries, in the working folder unless RIGSCOPE_CATALOGUE names another file. */
const OWN_CATALOGUE = "rigscope-catalogue.yaml";

/** The shipped chains and bearings, with the lab's own over them. */
export function readCatalogue(): Catalogue {
  const own = process.env.RIGSCOPE_CATALOGUE || (existsSync(OWN_CATALOGUE) ? OWN_CATALOGUE : undefined);
  const paths = [packageFile("catalogue", "chains.yaml"), packageFile("catalogue", "bearings.yaml")];
  const files = [...paths, ...(own ? [own] : [])].map((path) => readYamlFile(path, catalogueSchema));
  return {
    chains: Object.fromEntries(files.flatMap(({ chains }) => Object.entries(chains))),
    bearings: Object.fromEntries(files.flatMap(({ bearings }) => Object.entries(bearings))),
  };
}
