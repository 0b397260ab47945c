import { z } from "zod";
import { decimal, label } from "../../core/yaml-text.ts";
import { filmSchema, notNegative, positive } from "../../rig/specimen-schema.ts";
import { quantity, QUANTITY_NAMES } from "./quantities.ts";

const limitSchema = z
  .strictObject({
    quantity: z.enum(QUANTITY_NAMES),
    /** The relative amplitude at which a chain's ψ is judged. */
    at: positive.optional(),
    min: decimal().optional(),
    max: decimal().optional(),
  })
  .refine(({ min, max }) => min !== undefined || max !== undefined, "needs a min or a max")
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, "has a min above its max")
  .refine(
    (limit) => limit.at === undefined || limit.quantity === "absorption",
    "can have `at` only for absorption",
  );

const limits = z.array(limitSchema).max(20).default([]);
const repeats = z.int().min(1).max(100);

const stepSchema = z.strictObject({
  name: label.optional(),
  /** A decay by default, and a load cycle on a bearing rig. */
  test: z.enum(["decay", "stiffness", "tap"]).optional(),
  tensionN: notNegative.optional(),
  /** The greatest load of a cycle, or the load held during a tap. */
  loadN: positive.optional(),
  relativeAmplitude: decimal(z.number().positive().max(0.2)).optional(),
  amplitudeMm: positive.optional(),
  /** Loading and unloading together. */
  rampS: decimal(z.number().min(0.5).max(100)).optional(),
  /** The film of the support that this step tests, in place of the rig file's. */
  film: filmSchema.optional(),
  repeats: repeats.optional(),
  limits,
});

export type Limit = z.output<typeof limitSchema>;
export type Step = z.output<typeof stepSchema>;
type Kind = "chain" | "bearing" | "generic";

export function testOf(kind: Kind, step: Step): NonNullable<Step["test"]> {
  return step.test ?? (kind === "bearing" ? "stiffness" : "decay");
}

const NOT_FOR: Record<Kind, (keyof Step)[]> = {
  chain: ["loadN", "rampS", "film"],
  bearing: ["tensionN", "relativeAmplitude"],
  generic: ["relativeAmplitude", "rampS", "film"],
};

function stepFaults(kind: Kind, step: Step): [key: keyof Step, message: string][] {
  const test = testOf(kind, step);
  const faults = NOT_FOR[kind]
    .filter((key) => step[key] !== undefined)
    .map((key): [keyof Step, string] => [key, `does not apply to a ${kind} rig`]);
  if ((test === "decay") === (kind === "bearing"))
    faults.push(["test", `cannot be ${test} on a ${kind} rig`]);
  if (kind === "bearing" && step.loadN === undefined) faults.push(["loadN", "is missing"]);
  if (step.relativeAmplitude && step.amplitudeMm)
    faults.push(["amplitudeMm", "cannot stand beside relativeAmplitude"]);
  return faults;
}

export const planSchema = z
  .strictObject({
    version: z.literal(1, "must be 1; a later version needs a newer rigscope").default(1),
    name: label,
    kind: z.enum(["chain", "bearing", "generic"]),
    /** Good runs for each step. */
    repeats: repeats.default(1),
    /** Bad captures that a step may repeat. */
    retries: z.int().min(0).max(100).default(2),
    settle: z
      .strictObject({
        withinPercent: decimal(z.number().positive().max(50)).default(2),
        forS: decimal(z.number().positive().max(30)).default(0.5),
        timeoutS: positive.default(30),
      })
      .prefault({}),
    /** For every step whose test measures the quantity. */
    limits,
    steps: z.array(stepSchema).min(1).max(500),
  })
  .superRefine(({ kind, steps, limits: common }, context) => {
    const complain = (message: string, ...path: PropertyKey[]) =>
      context.addIssue({ code: "custom", path, message });
    const checkLimits = (own: Limit[], judged: Step[], ...path: PropertyKey[]) =>
      own.forEach((limit, index) => {
        const measured = judged.some((step) => appliesTo(limit, kind, step));
        if (!measured) complain("is not measured by this test", ...path, "limits", index, "quantity");
        if (limit.at !== undefined && kind !== "chain")
          complain("needs a chain rig", ...path, "limits", index, "at");
      });
    steps.forEach((step, index) => {
      for (const [key, message] of stepFaults(kind, step)) complain(message, "steps", index, key);
      checkLimits(step.limits, [step], "steps", index);
    });
    checkLimits(common, steps);
  });

export function appliesTo(limit: Limit, kind: Kind, step: Step): boolean {
  return quantity(limit.quantity).tests.includes(testOf(kind, step));
}

export type Plan = z.output<typeof planSchema>;
