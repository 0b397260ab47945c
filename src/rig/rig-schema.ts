import { z } from "zod";
import { notNegative, positive, range, relativeU } from "../core/schema-parts.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { BARE_RIG, RIG_KINDS, specimenKind } from "../runs/kinds.ts";
import { specimenSchema } from "./specimen-schema.ts";

const notZero = decimal(z.number().refine((value) => value !== 0, "must not be zero"));

const everyCalibration = {
  /** The raw reading at which the channel reads zero. */
  zero: decimal().default(0),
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

const calibrationSchema = z.discriminatedUnion("type", [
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

const channelSchema = z
  .strictObject({
    name: label,
    /** The device's name for it, or its position from 1. By default, its position in this list. */
    source: z.union([z.int().min(1), label]).optional(),
    role: z.enum(["displacement", "force", "vibration", "other"]).default("other"),
    unit: label.optional(),
    /** Where its sensor sits along a chain, as a share of the span from one end. By default, in the middle. */
    position: decimal(z.number().min(0.05).max(0.95)).optional(),
    calibration: calibrationSchema.optional(),
    /** The raw readings at which the converter saturates, where the device does not say. */
    rawRange: range.optional(),
    /** How much later than the sample's time this channel is converted. */
    skewUs: decimal().default(0),
  })
  .superRefine(({ role, unit, calibration }, context) => {
    const complain = (message: string) => context.addIssue({ code: "custom", path: ["unit"], message });
    const readsForce = calibration?.type === "bridge" && calibration.newtonsPerStrain !== undefined;
    if (role === "displacement" && !metresPer(unit)) complain("must be a length such as mm or µm");
    if ((role === "force" || readsForce) && !newtonsPer(unit)) complain("must be a force such as N or kN");
    if (role === "force" && calibration?.type === "bridge" && !readsForce) {
      complain("is a force, so the bridge calibration needs newtonsPerStrain");
    }
  });

const portSchema = z.strictObject({
  path: z.string().min(1).optional(),
  baudRate: z.int().positive().default(115200),
  /** Finds the rig again when it comes back under another name. */
  usb: z.strictObject({ vendorId: label, productId: label, serialNumber: label.optional() }).optional(),
});

const triggerSchema = z.strictObject({
  channel: label.optional(),
  /** Departure from rest that starts a run, in the channel's unit. By default it follows the noise. */
  level: positive.optional(),
  preS: decimal(z.number().min(0).max(60)).default(0.2),
  /** Stillness that ends a run. By default it follows the period of the swings. */
  quietS: positive.optional(),
  maxS: decimal(z.number().positive().max(3600)).default(120),
});

export const rigSchema = z
  .strictObject({
    version: z.literal(1, "must be 1; a later version needs a newer rigscope").default(1),
    name: label,
    /** A generic rig has no specimen or model: its decays are analysed in the channel's own unit. */
    kind: z.enum(RIG_KINDS),
    port: portSchema.prefault({}),
    /** Of the device that belongs to this rig, as its handshake gives it. The bench commands no other. */
    deviceId: label.optional(),
    /** What of the recording is kept. By default, everything. */
    keep: z.enum(["everything", "runs"]).optional(),
    /** Asked of a device that speaks the protocol; taken on trust for plain lines with no clock. */
    rateHz: decimal(z.number().positive().max(1e6)).optional(),
    /** The column of plain lines that holds the device's clock. */
    clock: z
      .strictObject({ source: z.union([z.int().min(1), label]), unit: z.enum(["s", "ms", "us"]) })
      .optional(),
    /** Relative standard uncertainty of the device's clock, or of a rate taken on trust. */
    clockRelativeU: relativeU,
    /** With none listed, every channel of the device is recorded as it comes. */
    channels: z.array(channelSchema).max(64).default([]),
    specimen: specimenSchema.optional(),
    trigger: triggerSchema.prefault({}),
    limits: z.strictObject({ forceN: positive.optional(), amplitudeMm: positive.optional() }).prefault({}),
    /** The bearing rig's own give, which is taken out of the displacement. */
    frame: z.strictObject({ complianceUmPerKn: notNegative, relativeU }).optional(),
  })
  .superRefine(({ kind, channels, specimen, trigger }, context) => {
    const complain = (message: string, ...path: PropertyKey[]) =>
      context.addIssue({ code: "custom", path, message });
    const has = (role: string) => channels.some((channel) => channel.role === role);
    channels.forEach(({ name, role }, index) => {
      const earlier = channels.slice(0, index);
      if (earlier.some((other) => other.name === name)) complain("is used twice", "channels", index, "name");
      if (role !== "other" && earlier.some((other) => other.role === role)) {
        complain("is taken by an earlier channel", "channels", index, "role");
      }
    });
    if (trigger.channel !== undefined && !channels.some(({ name }) => name === trigger.channel)) {
      complain("must be the name of a channel", "trigger", "channel");
    }
    const { settings, roles } = specimenKind(kind);
    if (settings && specimen?.kind !== kind) complain(`must describe a ${kind}`, "specimen");
    if (!roles.every((oneOf) => oneOf.some(has))) {
      complain(
        `need ${roles.map((oneOf) => `one with the role ${oneOf.join(" or ")}`).join(" and ")}`,
        "channels",
      );
    }
  });

/** A rig file with its defaults filled in. It is plain JSON, and passes `rigSchema` again unchanged. */
export type Rig = z.output<typeof rigSchema>;
export type RigChannel = Rig["channels"][number];
export type Calibration = z.output<typeof calibrationSchema>;

/** A rig with no specimen, whose channels are recorded as they come. */
export const bareRig = (name: string): Rig => rigSchema.parse({ name, kind: BARE_RIG });
