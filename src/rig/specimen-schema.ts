import { z } from "zod";
import { decimal, label } from "../core/yaml-text.ts";
import type { Specimen } from "../models/specimen.ts";
import { readCatalogue } from "./catalogue.ts";

export const positive = decimal(z.number().positive());
export const notNegative = decimal(z.number().min(0));
export const relativeU = decimal(z.number().min(0).max(1)).default(0);
export const range = z
  .tuple([decimal(), decimal()])
  .refine(([least, greatest]) => least <= greatest, "must give the lower bound first");

const chainSchema = z.strictObject({
  kind: z.literal("chain"),
  name: label,
  pitchMm: positive,
  joints: z.int().min(3).default(49),
  pinDiameterMm: positive,
  massKgPerM: positive,
  friction: decimal(z.number().min(0).max(2)).default(0.1),
  rigAbsorption: notNegative.default(0),
  spanRelativeU: relativeU,
  massRelativeU: relativeU,
  breakingLoadKn: positive.optional(),
  dynamicLoadFit: z
    .strictObject({
      k: z.tuple([decimal(), decimal(), decimal(), decimal(), decimal(), decimal()]),
      relativeAmplitude: range,
      tensionN: range,
    })
    .optional(),
});

export const filmSchema = z.strictObject({
  thicknessMm: notNegative,
  modulusMPa: positive,
  poisson: decimal(z.number().min(0).lt(0.5)),
});

const bearingSchema = z.strictObject({
  kind: z.literal("bearing"),
  name: label,
  rows: z.int().min(1).default(1),
  balls: z.int().min(3),
  ballDiameterMm: positive,
  outerDiameterMm: positive,
  widthMm: positive,
  preloadFactor: positive.default(1),
  film: filmSchema.optional(),
  leastStiffnessNPerUm: positive.optional(),
  tapMassKg: positive.optional(),
  massRelativeU: relativeU,
});

/** Replaces `catalogue: NAME` by that entry's settings, under the ones given beside it. */
function fillFromCatalogue(input: unknown, context: z.RefinementCtx): unknown {
  if (typeof input !== "object" || input === null || !("catalogue" in input)) return input;
  const { catalogue, ...own } = input;
  const name = String(catalogue);
  const { chains, bearings } = readCatalogue();
  if (Object.hasOwn(chains, name)) return { kind: "chain", name, ...chains[name], ...own };
  if (Object.hasOwn(bearings, name)) return { kind: "bearing", name, ...bearings[name], ...own };
  const [chainNames, bearingNames] = [chains, bearings].map((entries) => Object.keys(entries).join(", "));
  const message = `has no "${name}". Name one of its chains (${chainNames}) or bearings (${bearingNames}), or give the dimensions`;
  context.addIssue({ code: "custom", path: ["catalogue"], message });
  return z.NEVER;
}

/** A specimen as written: in full, or as a catalogue entry with changes. What it gives can be parsed again. */
export const specimenSchema: z.ZodType<Specimen> = z.preprocess(
  fillFromCatalogue,
  z.discriminatedUnion("kind", [chainSchema, bearingSchema]),
);
