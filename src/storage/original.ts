// What a session holds when it was made from another instrument's file.
import { z } from "zod";
import { rigSchema } from "../rig/rig-schema.ts";
import { TEST_IDS } from "../runs/kinds.ts";
import { JOURNAL_OF_READING } from "./session-layout.ts";

const text = z.string().optional();
const number = z.number().optional();
const warnings = z.array(z.object({ code: z.string(), message: z.string() }));

export const originalSchema = z.object({
  name: z.string(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  /** The stretch that was kept. An end that cuts nothing off is left out. */
  fromS: number,
  toS: number,
  /** Where the session's date comes from. */
  datedBy: z.enum(["user", "content", "modification"]),
  importedAt: z.iso.datetime(),
});

/** The options of `analyseFile` that were given. The rest is worked out from the file. */
export const choicesSchema = z.object({
  test: z.enum(TEST_IDS).optional(),
  time: text,
  timeUnit: z.enum(["s", "ms", "us", "ns", "min", "h", "d"]).optional(),
  rateHz: number,
  separator: z.enum(["tab", "semicolon", "bar", "comma", "space"]).optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  encoding: text,
  sheet: text,
  signal: z.union([z.string(), z.array(z.string())]).optional(),
  signalUnit: text,
  force: text,
  forceUnit: text,
  fromS: number,
  toS: number,
  bandHz: z.tuple([z.number(), z.number()]).optional(),
  setPointN: number,
  frameCompliance: number,
  referenceAmplitude: number,
  rig: rigSchema.optional(),
  assumed: warnings.optional(),
});

export const readingSchema = z.object({
  choices: choicesSchema,
  /** The file that holds the samples as they were read, where that is not the first journal. */
  journal: z.string().regex(JOURNAL_OF_READING).optional(),
  /** The number of the column behind each of the rig's channels. */
  columns: z.array(z.int()),
  durationS: z.number(),
  assumptions: z.array(z.string()),
  warnings,
});

export type Original = z.output<typeof originalSchema>;
/** How the original was read for a revision, and what that found out. */
export type Reading = z.output<typeof readingSchema>;
