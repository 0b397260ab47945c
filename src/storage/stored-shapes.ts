// A checksum shows that a line is as it was written; these show that it is the kind of thing that the reader expects.
import { z } from "zod";
import { identificationFields } from "../rig/identification-schema.ts";
import { rigSchema } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import { originalSchema, readingSchema } from "./original.ts";
import type { HealthEntry, Manifest, Revision } from "./session-types.ts";

const instant = z.iso.datetime("must be a time in UTC such as 2026-03-31T14:05:09Z");

export const manifestSchema: z.ZodType<Manifest> = z.object({
  version: z.literal([1, 2, 3]),
  id: z.string().regex(/^[\w-]{1,64}$/, "must be letters, digits and hyphens"),
  startedAt: instant,
  host: z.string(),
  softwareVersion: z.string(),
  operator: z.string().optional(),
  ...identificationFields,
  simulated: z.boolean(),
  replayOf: z.string().optional(),
  rig: rigSchema,
  original: originalSchema.optional(),
  reading: readingSchema.optional(),
});

export const revisionSchema: z.ZodType<Revision> = z.object({
  revision: z.int(),
  createdAt: instant,
  softwareVersion: z.string(),
  reason: z.string(),
  rig: rigSchema,
  reading: readingSchema.optional(),
});

const list = z.custom<unknown[]>(Array.isArray);

const resultShape = z.object({
  run: z.int().min(1),
  test: z.string(),
  startS: z.number(),
  endS: z.number(),
  trace: z.object({ x: list, y: list }),
  warnings: list,
});

const healthShape = z.object({ hostMs: z.number(), health: z.object({ samples: z.number() }) });

export const isRunResult = (value: unknown): value is RunResult => resultShape.safeParse(value).success;
export const isHealthEntry = (value: unknown): value is HealthEntry => healthShape.safeParse(value).success;
