import { z } from "zod";
import { relativeU } from "../core/schema-parts.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { binarySchema } from "./binary-schema.ts";

const portSchema = z.strictObject({
  path: z.string().min(1).optional(),
  baudRate: z.int().positive().default(115200),
  /** Finds the rig again when it comes back under another name. */
  usb: z.strictObject({ vendorId: label, productId: label, serialNumber: label.optional() }).optional(),
});

/** How a device is reached, and how its samples are timed. */
export const deviceSettings = {
  port: portSchema.prefault({}),
  /** For a device that sends frames of bytes instead of lines. */
  binary: binarySchema.optional(),
  /** Asked of a device that speaks the protocol; taken on trust for plain lines with no clock. */
  rateHz: decimal(z.number().positive().max(1e6)).optional(),
  /** The column of plain lines that holds the device's clock. */
  clock: z
    .strictObject({ source: z.union([z.int().min(1), label]), unit: z.enum(["s", "ms", "us"]) })
    .optional(),
  /** Relative standard uncertainty of the device's clock, or of a rate taken on trust. */
  clockRelativeU: relativeU,
};
