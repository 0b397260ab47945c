import { z } from "zod";
import { decimal, label } from "./yaml-text.ts";

export const positive = decimal(z.number().positive());
export const notNegative = decimal(z.number().min(0));
export const relativeU = decimal(z.number().min(0).max(1)).default(0);
export const range = z
  .tuple([decimal(), decimal()])
  .refine(([min, max]) => min <= max, "must give the lower bound first");

/** What the schemas of specimens are built from. */
export const SCHEMA_PARTS = { z, decimal, label, positive, notNegative, relativeU, range };
