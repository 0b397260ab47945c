import { z } from "zod";
import { notNegative, positive } from "../../core/schema-parts.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { identificationFields } from "../../rig/identification-schema.ts";
import { filmSchema } from "../../rig/specimen-schema.ts";
import {
  RIG_KINDS,
  specimenKind,
  SPECIMENS,
  TEST_IDS,
  testsOn,
  type RigKind,
  type TestId,
} from "../../runs/kinds.ts";
import { atAmplitudeOf, PLAN_QUANTITY_NAMES, planQuantity } from "./quantities.ts";

export const limitSchema = z
  .strictObject({
    quantity: z.enum(PLAN_QUANTITY_NAMES),
    /** The relative amplitude at which a chain's ψ is judged. */
    at: positive.optional(),
    min: decimal().optional(),
    max: decimal().optional(),
  })
  .refine(({ min, max }) => min !== undefined || max !== undefined, "needs a min or a max")
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, "has a min above its max")
  .refine(
    (limit) => limit.at === undefined || atAmplitudeOf(limit.quantity),
    "can have `at` only for absorption",
  );

const limits = z.array(limitSchema).max(20).default([]);
const repeats = z.int().min(1).max(100);

const stepSchema = z.strictObject({
  name: label.optional(),
  /** The rig's usual one by default. */
  test: z.enum(TEST_IDS).optional(),
  tensionN: notNegative.optional(),
  /** The greatest load of a cycle, or the load held during a tap. */
  loadN: positive.optional(),
  relativeAmplitude: decimal(z.number().positive().max(0.2)).optional(),
  amplitudeMm: positive.optional(),
  /** Loading and unloading together. */
  rampS: decimal(z.number().min(0.5).max(100)).optional(),
  /** The film of the support that this step tests, in place of the rig file's. */
  film: filmSchema.optional(),
  ...identificationFields,
  repeats: repeats.optional(),
  limits,
});

export type Limit = z.output<typeof limitSchema>;
export type Step = z.output<typeof stepSchema>;

export const testOfStep = (kind: RigKind, step: Step): TestId =>
  step.test ?? testsOn(specimenKind(kind))[0].id;

const SPECIMENS_OWN = [...new Set(SPECIMENS.flatMap(({ steps }) => steps.takes))];

function stepFaults(kind: RigKind, step: Step): [key: keyof Step, message: string][] {
  const test = testOfStep(kind, step);
  const { takes, needs = [] } = specimenKind(kind).steps;
  const faults: [keyof Step, string][] = [];
  for (const key of SPECIMENS_OWN) {
    if (step[key] !== undefined && !takes.includes(key))
      faults.push([key, `does not apply to a ${kind} rig`]);
  }
  if (!testsOn(specimenKind(kind)).some(({ id }) => id === test))
    faults.push(["test", `cannot be ${test} on a ${kind} rig`]);
  for (const key of needs) if (step[key] === undefined) faults.push([key, "is missing"]);
  if (step.relativeAmplitude && step.amplitudeMm)
    faults.push(["amplitudeMm", "cannot stand beside relativeAmplitude"]);
  return faults;
}

export const planSchema = z
  .strictObject({
    version: z.literal(1, "must be 1; a later version needs a newer rigscope").default(1),
    name: label,
    kind: z.enum(RIG_KINDS),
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
        const needed = limit.at !== undefined && atAmplitudeOf(limit.quantity)?.id;
        if (needed && needed !== kind) complain(`needs a ${needed} rig`, ...path, "limits", index, "at");
      });
    steps.forEach((step, index) => {
      for (const [key, message] of stepFaults(kind, step)) complain(message, "steps", index, key);
      checkLimits(step.limits, [step], "steps", index);
    });
    checkLimits(common, steps);
  });

export function appliesTo(limit: Limit, kind: RigKind, step: Step): boolean {
  return planQuantity(testOfStep(kind, step), limit.quantity) !== undefined;
}

export type Plan = z.output<typeof planSchema>;
