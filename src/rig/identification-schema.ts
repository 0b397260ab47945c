import { z } from "zod";
import { label } from "../core/yaml-text.ts";

const MAX_FACTORS = 30;

/** A study can group by these already, so no factor may take their names. */
const TAKEN = ["serial", "date", "operator", "specimen"];

function whyNoName(name: string): string | undefined {
  if (name !== label.safeParse(name).data || name.includes("=") || name === "__proto__")
    return "must be named in one line, with no = or backslash";
  return TAKEN.includes(name.toLowerCase())
    ? "is known of every session already, and cannot be a factor"
    : undefined;
}

/** YAML reads `sealed: true` as no text. */
const text = z.preprocess((input) => (typeof input === "boolean" ? String(input) : input), label);

const factorsOf = (value: z.ZodType<string>) =>
  z.record(z.string(), value).superRefine((factors, context) => {
    const names = Object.keys(factors);
    if (names.length > MAX_FACTORS)
      context.addIssue({ code: "custom", message: `must be at most ${MAX_FACTORS}` });
    for (const name of names) {
      const message = whyNoName(name);
      if (message) context.addIssue({ code: "custom", path: [name], message });
    }
  });

export const identificationFields = { serial: label.optional(), factors: factorsOf(text).optional() };

/** A change to an identification, in which an empty text takes something away. */
export const identificationChanges = {
  serial: label.or(z.literal("")).optional(),
  factors: factorsOf(text.or(z.literal(""))).optional(),
};

export const identificationSchema = z.object(identificationFields);
