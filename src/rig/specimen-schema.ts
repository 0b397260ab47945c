import { z } from "zod";
import { SCHEMA_PARTS } from "../core/schema-parts.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { kindOf, SPECIMENS, type Specimen } from "../runs/kinds.ts";
import { filmSchemaOf } from "../specimens/bearing/settings.ts";
import { catalogueEntry, catalogueNames } from "./catalogue.ts";

const SCHEMAS = SPECIMENS.flatMap(({ settings }) => settings?.schema(SCHEMA_PARTS) ?? []);

export const filmSchema = filmSchemaOf(SCHEMA_PARTS);

/** Replaces `catalogue: NAME` by that entry's settings, under the ones given beside it. */
function fillFromCatalogue(input: unknown, context: z.RefinementCtx): unknown {
  if (typeof input !== "object" || input === null || !("catalogue" in input)) return input;
  const { catalogue, ...own } = input;
  const name = String(catalogue);
  const entry = catalogueEntry(name);
  if (entry) return { ...entry, ...own };
  const lists = Object.entries(catalogueNames()).map(([list, names]) => `${list} (${names.join(", ")})`);
  const message = `has no "${name}". Name one of its ${lists.join(" or ")}, or give the dimensions`;
  context.addIssue({ code: "custom", path: ["catalogue"], message });
  return z.NEVER;
}

/** A specimen as written: in full, or as a catalogue entry with changes. What it gives can be parsed again. */
export const specimenSchema = z.preprocess(
  fillFromCatalogue,
  z.discriminatedUnion("kind", [SCHEMAS[0], ...SCHEMAS.slice(1)]),
) as z.ZodType as z.ZodType<Specimen>;

/** A catalogue entry, and the settings that the page's form gives beside it. Null takes one away. */
export const mountingSchema = z.strictObject({
  catalogue: label.optional(),
  ...Object.fromEntries(
    SPECIMENS.flatMap(({ settings }) =>
      (settings?.form ?? []).map(({ key, group }) => [
        group ?? key,
        (group ? z.record(z.string(), decimal()) : decimal()).nullish(),
      ]),
    ),
  ),
});

export type Mounting = { catalogue?: string } & Record<string, unknown>;

export function checkSpecimen(specimen: Specimen | undefined): void {
  if (specimen) kindOf(specimen).settings?.check?.(specimen);
}
