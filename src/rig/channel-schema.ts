import { z } from "zod";
import { range } from "../core/schema-parts.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { calibrationSchema } from "./calibration-schema.ts";

export const channelSchema = z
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
