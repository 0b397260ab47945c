import { z } from "zod";
import { positive, range } from "../core/schema-parts.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { ROLES } from "../kinds/capture.ts";
import { calibrationSchema } from "./calibration-schema.ts";

/** No converter's filter is slower, and a live result waits for it. */
const MAX_DELAY_MS = 5000;
const milliseconds = decimal(z.number().min(0).max(MAX_DELAY_MS));

const filterSchema = z.strictObject({
  type: z.enum(["low-pass", "high-pass", "notch"]),
  /** Where half the power passes, or the middle of a notch. */
  hz: positive,
});

export const channelSchema = z
  .strictObject({
    name: label,
    /** The name of the one of the rig's `devices` that sends it. By default, the first device. */
    device: label.optional(),
    /** The device's name for it, or its position from 1. By default, its position in this list. */
    source: z.union([z.int().min(1), label]).optional(),
    role: z.enum([...ROLES, "other"]).default("other"),
    unit: label.optional(),
    /** Where its sensor sits along a chain, as a share of the span from one end. By default, in the middle. */
    position: decimal(z.number().min(0.05).max(0.95)).optional(),
    calibration: calibrationSchema.optional(),
    /** The raw readings at which the converter saturates, where the device does not say. */
    rawRange: range.optional(),
    /** How much later than the sample's time this channel is converted. */
    skewUs: decimal().default(0),
    /** A reading shows the quantity of this much earlier, as it does behind a converter's filter. */
    delayMs: milliseconds.optional(),
    /** The standard uncertainty of that delay. */
    delayUMs: milliseconds.optional(),
    /** In place of a source: arithmetic on other channels, such as "(a + b) / 2". */
    formula: z.string().trim().min(1).max(500).optional(),
    filters: z.array(filterSchema).max(8).optional(),
  })
  .superRefine((channel, context) => {
    const { role, unit, calibration, formula, delayMs, delayUMs } = channel;
    const complain = (message: string, key = "unit") =>
      context.addIssue({ code: "custom", path: [key], message });
    for (const key of formula === undefined ? [] : (["source", "device", "calibration", "rawRange"] as const))
      if (channel[key] !== undefined) complain("belongs to the channels that the formula reads", key);
    if (delayUMs !== undefined && delayMs === undefined)
      complain("needs a delayMs, which may be 0", "delayUMs");
    const readsForce = calibration?.type === "bridge" && calibration.newtonsPerStrain !== undefined;
    if (role === "displacement" && !metresPer(unit)) complain("must be a length such as mm or µm");
    const isForce = role === "force" || role === "excitation";
    if ((isForce || readsForce) && !newtonsPer(unit)) complain("must be a force such as N or kN");
    if (isForce && calibration?.type === "bridge" && !readsForce) {
      complain("is a force, so the bridge calibration needs newtonsPerStrain");
    }
  });
