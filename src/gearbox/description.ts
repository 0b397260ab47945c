import { z } from "zod";
import { RigError } from "../core/rig-error.ts";
import { label } from "../core/yaml-text.ts";
import { USUAL_LIMITS } from "../models/gears/pair-checks.ts";
import { SHIFT_GOALS } from "../models/gears/shifts.ts";
import { TREATMENTS } from "../models/gears/steels.ts";
import { filmSchema, specimenSchema } from "../rig/specimen-schema.ts";
import { between, both, goesWith, oneOf, signed, size, sizeOrZero, whole } from "./fields.ts";

const pairSchema = z
  .strictObject({
    teeth: both(whole(3, 2000)),
    moduleMm: size,
    shift: both(between(-100, 100)).optional(),
    /** With it the shifts are chosen, for the `goal`. */
    centreDistanceMm: size.optional(),
    goal: z.enum(SHIFT_GOALS).optional(),
    pressureAngleDeg: between(5, 45).default(20),
    addendum: between(0.25, 2).default(1),
    clearance: between(0.05, 1).default(0.25),
    shortenTips: z.boolean().default(true),
    leastContactRatio: between(1, 4).default(USUAL_LIMITS.leastContactRatio),
    leastTipThickness: between(0, 1.5).default(USUAL_LIMITS.leastTipThickness),
    /** Figures from a publication, to be shown beside the calculated ones. */
    published: z
      .strictObject({
        centreDistanceMm: size,
        workingAngleDeg: size,
        tangentialLoadNPerMm: size,
        tangentialStressMPa: size,
        singlePairRatio: size,
        firstContactRatio: size,
      })
      .partial()
      .optional(),
  })
  .superRefine(oneOf(["shift", "centreDistanceMm"], { required: false }))
  .superRefine(goesWith("goal", "centreDistanceMm"));

const loadSchema = z
  .strictObject({
    torqueNm: size.optional(),
    powerKw: size.optional(),
    speedRpm: size.optional(),
    widthMm: size,
    modulusGPa: both(size).default([210, 210]),
    concentrationFactor: between(1, 10).default(1),
    dynamicFactor: between(1, 10).default(1),
    overlapFactor: between(0.3, 10).default(1),
  })
  .superRefine(oneOf(["torqueNm", "powerKw"]))
  .superRefine(goesWith("powerKw", "speedRpm"));

export const bendingRulesSchema = z.object({
  bendingSafety: between(1.7, 2.2).optional(),
  reversalFactor: between(0.7, 1).optional(),
});

const materialSchema = z.strictObject({
  steel: label,
  treatment: z.enum(TREATMENTS).optional(),
  hardnessHb: between(100, 800).optional(),
  ...bendingRulesSchema.shape,
  meshesPerTurn: z.int().min(1).max(100).default(1),
});

const strengthSchema = z
  .strictObject({
    drive: z.enum(["closed", "open"]).default("closed"),
    pinion: materialSchema,
    wheel: materialSchema,
    hours: size.optional(),
    /** Each torque is a share of the load's. */
    steps: z
      .array(z.strictObject({ torque: between(0.001, 20), hours: size, speedRpm: size.optional() }))
      .min(1)
      .max(100)
      .optional(),
  })
  .superRefine(oneOf(["hours", "steps"]));

const supportSchema = z
  .strictObject({
    stiffnessNPerUm: size.optional(),
    /** The standard uncertainty of the stiffness. */
    uNPerUm: sizeOrZero.optional(),
    session: z.string().min(1).max(1000).optional(),
    run: z.int().min(1).optional(),
    filmMm: between(0, 100).optional(),
  })
  .superRefine(oneOf(["stiffnessNPerUm", "session", "filmMm"], { required: false }))
  .superRefine(goesWith("uNPerUm", "stiffnessNPerUm"))
  .superRefine(goesWith("run", "session"));

const supportsSchema = z
  .strictObject({
    spanMm: size,
    gearFromAMm: signed,
    misalignmentMrad: between(-100, 100).default(0),
    meshStiffnessNPerMmUm: size.default(14),
    allowedGrowthUm: size,
    bearing: specimenSchema.optional(),
    asBuiltNPerUm: size.optional(),
    /** Its thickness is where the sweep ends. */
    film: filmSchema.extend({ thicknessMm: between(0.001, 100).default(1), modulusMPa: size }).optional(),
    a: supportSchema.prefault({}),
    b: supportSchema.prefault({}),
    fatigue: z
      .strictObject({
        exponent: between(1, 30).default(4.65),
        constant: between(1, 1e150).optional(),
        damage: z
          .strictObject({
            degree: sizeOrZero,
            exponentRate: signed,
            constantRate: between(-1e150, 1e150).default(0),
          })
          .optional(),
      })
      .prefault({}),
  })
  .superRefine(oneOf(["bearing", "asBuiltNPerUm"]))
  .superRefine(goesWith("film", "bearing"));

const everyPart = {
  name: label,
  unit: label.optional(),
  exponent: between(1, 12).optional(),
  published: z
    .strictObject({ lifeKm: size, lifeOverKm: size, levels: z.array(size).max(20) })
    .partial()
    .optional(),
};

const partSchema = z.discriminatedUnion("kind", [
  z
    .strictObject({
      kind: z.literal("bearing"),
      fitted: size.optional(),
      needed: size.optional(),
      duty: z.strictObject({ load: size, turnsPerKm: size }).optional(),
      ...everyPart,
    })
    .superRefine(oneOf(["needed", "duty"])),
  z
    .strictObject({
      kind: z.enum(["bending", "contact"]),
      acting: size.optional(),
      limit: size.optional(),
      duty: z.strictObject({ limit: size, cycles: size, cyclesPerKm: size }).optional(),
      ...everyPart,
    })
    .superRefine(oneOf(["limit", "duty"])),
]);

const equalLifeSchema = z.strictObject({
  baseKm: size.default(150_000),
  plannedKm: size.optional(),
  load: between(0.01, 100).default(1),
  /** The columns of the table, and the distances of the published levels. */
  distancesKm: z.array(size).min(1).max(20).default([150_000, 200_000, 250_000, 300_000, 500_000]),
  parts: z
    .array(partSchema)
    .min(1)
    .max(100)
    .refine(
      (parts) => new Set(parts.map(({ name }) => name)).size === parts.length,
      "must each have a name of their own",
    ),
});

const turnDeg = between(-80, 80).optional();

const segmentSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("straight"), lengthMm: size.optional(), turnDeg }),
  z.strictObject({ type: z.literal("arc"), radiusMm: signed, lengthMm: size.optional(), turnDeg }),
  z
    .strictObject({
      type: z.literal("involute"),
      radiusMm: signed,
      endRadiusMm: signed,
      lengthMm: size,
      turnDeg,
    })
    .refine(({ radiusMm, endRadiusMm }) => radiusMm * endRadiusMm >= 0, {
      path: ["endRadiusMm"],
      error: "must have the sign of radiusMm",
    }),
]);

const halfSchema = z
  .array(segmentSchema)
  .max(50)
  .refine(
    (half) => half.slice(0, -1).every(({ lengthMm }) => lengthMm),
    "needs a lengthMm on every segment but the last",
  )
  .default([]);

const synthesisSchema = z
  .strictObject({
    /** The greatest stress to aim for, over the pitch point's. Without a `line`, the aim is 1. */
    stressRatio: between(1, 10).optional(),
    line: z
      .strictObject({ pitchAngleDeg: between(0, 60).optional(), approach: halfSchema, recess: halfSchema })
      .optional(),
    slopeAtMm: signed.optional(),
  })
  .superRefine(oneOf(["line", "stressRatio"], { required: false }));

/** A gearbox file. Each calculation reads the sections that it needs. */
export const descriptionSchema = z.strictObject({
  version: z.literal(1, "must be 1; a later version needs a newer rigscope").default(1),
  name: label.optional(),
  pair: pairSchema.optional(),
  load: loadSchema.optional(),
  strength: strengthSchema.optional(),
  supports: supportsSchema.optional(),
  equalLife: equalLifeSchema.optional(),
  synthesis: synthesisSchema.prefault({}),
});

/** With its defaults filled in. It is plain JSON, and passes `descriptionSchema` again unchanged. */
export type Description = z.output<typeof descriptionSchema>;

const EXAMPLE_WITH = {
  pair: "excavator",
  load: "excavator",
  strength: "reducer",
  supports: "restored-seat",
  equalLife: "gaz-53",
};

export type Section<Key extends keyof typeof EXAMPLE_WITH> = NonNullable<Description[Key]>;

export function sectionOf<Key extends keyof typeof EXAMPLE_WITH>(
  description: Description,
  key: Key,
): Section<Key> {
  const section = description[key];
  if (section) return section;
  throw new RigError(
    "section-missing",
    `The description has no ${key} section, which this calculation needs. Add one as in the example ${EXAMPLE_WITH[key]}.`,
  );
}
