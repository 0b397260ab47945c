import { z } from "zod";
import { positive, relativeU } from "../core/schema-parts.ts";
import { decimal, label } from "../core/yaml-text.ts";

const notZero = decimal(z.number().refine((value) => value !== 0, "must not be zero"));

const everyCalibration = {
  /** The raw reading at which the channel reads zero. */
  zero: decimal().default(0),
  /** False where nobody has read or stated the zero, as after a data sheet's sensitivity alone. */
  zeroTaken: z.boolean().optional(),
  /** For analysing a session again: the zero holds throughout, in place of the tares that were recorded. */
  overridesTares: z.boolean().optional(),
  /** The unit that the device printed when it was calibrated. Readings in another are brought to it first. */
  rawUnit: label.optional(),
  /** Relative standard uncertainty of the sensitivity. */
  relativeU,
  date: z.iso.date("must be a date such as 2026-03-31").optional(),
  validDays: z.int().positive().default(365),
  /** The references that it was fitted to, kept as a record. */
  points: z
    .array(z.strictObject({ raw: decimal(), reference: decimal() }))
    .max(100)
    .optional(),
};

export const calibrationSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("linear"), unitsPerCount: notZero, ...everyCalibration }),
  z.strictObject({
    type: z.literal("bridge"),
    bridge: z.enum(["quarter", "half-poisson", "half", "full-poisson", "full"]),
    gaugeFactor: positive,
    excitationV: positive,
    gain: notZero,
    voltsPerCount: positive,
    poisson: decimal(z.number().min(0).lt(0.5)).default(0.3),
    /** E·A of the gauged part. With it the channel reads force, without it microstrain. */
    newtonsPerStrain: positive.optional(),
    ...everyCalibration,
  }),
]);
