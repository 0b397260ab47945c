import { z } from "zod";
import { relativeU } from "../core/schema-parts.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { binarySchema } from "./binary-schema.ts";

/** 8N1 with both lines raised, where they are left out. */
export const lineSettings = {
  dataBits: z.literal([5, 6, 7, 8]).optional(),
  parity: z.enum(["none", "even", "odd"]).optional(),
  stopBits: z.literal([1, 2]).optional(),
  dtr: z.boolean().optional(),
  rts: z.boolean().optional(),
};

const portSchema = z.strictObject({
  path: z.string().min(1).optional(),
  baudRate: z.int().positive().default(115200),
  ...lineSettings,
  /** Finds the rig again when it comes back under another name. */
  usb: z.strictObject({ vendorId: label, productId: label, serialNumber: label.optional() }).optional(),
});

/** Each character is one byte. `\r`, `\n`, `\t`, `\xNN` and `\\` may be written out, as a form's field has them. */
const command = z
  .string("must be text between quotes")
  .max(200)
  .regex(/^[^\u0100-\uffff]*$/, "must be of single bytes; write any other as \\xNN");

/** How a device is reached, and how its samples are timed. */
export const deviceSettings = {
  port: portSchema.prefault({}),
  /** For a device that sends frames of bytes instead of lines. */
  binary: binarySchema.optional(),
  /** How plain lines write their numbers, where the lines cannot show it. */
  numbers: z.enum(["hexadecimal", "decimal-comma", "decimal-point"]).optional(),
  /** For an instrument that speaks only when asked. */
  poll: z
    .strictObject({
      send: command.min(1, "must not be empty"),
      everyMs: decimal(z.number().min(5).max(3_600_000)),
    })
    .optional(),
  /** Sent on each connection. An empty one has rigscope only listen. */
  start: command.optional(),
  /** Asked of a device that speaks the protocol; taken on trust for plain lines with no clock. */
  rateHz: decimal(z.number().positive().max(1e6)).optional(),
  /** The column of plain lines that holds the device's clock. */
  clock: z
    .strictObject({ source: z.union([z.int().min(1), label]), unit: z.enum(["s", "ms", "us"]) })
    .optional(),
  /** Relative standard uncertainty of the device's clock, or of a rate taken on trust. */
  clockRelativeU: relativeU,
};

/** A device beside the rig's first. */
export const deviceSchema = z.strictObject({ name: label, ...deviceSettings });

/** The first device has no name. */
export type Device = Omit<z.output<typeof deviceSchema>, "name"> & { name?: string };
export type LineSettings = Pick<Device["port"], keyof typeof lineSettings>;

/** With the start bit. */
export const bitsPerByte = ({ dataBits = 8, parity = "none", stopBits = 1 }: LineSettings) =>
  1 + dataBits + (parity === "none" ? 0 : 1) + stopBits;
