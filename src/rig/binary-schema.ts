import { z } from "zod";
import { decimal, label } from "../core/yaml-text.ts";

const WIDE_TYPES = ["int16", "uint16", "int24", "uint24", "int32", "uint32", "float32", "float64"] as const;
export const FIELD_TYPES = [
  "int8",
  "uint8",
  ...WIDE_TYPES.flatMap((type) => [`${type}le`, `${type}be`] as const),
] as const;

/** The CRCs go by their names in Greg Cook's catalogue of parametrised CRC algorithms. */
export const CHECKSUM_TYPES = [
  "sum8",
  "sum8-negated",
  "sum16",
  "xor8",
  "crc8",
  "crc8-maxim",
  "crc16-modbus",
  "crc16-arc",
  "crc16-ccitt-false",
  "crc16-xmodem",
  "crc16-kermit",
  "crc32",
] as const;

/** YAML reads 55, 02 and 0xFA as numbers, which no longer say what was typed. */
const HEX_ADVICE = 'must be bytes in hexadecimal between quotes, such as "FA" or "AA 55"';
const hexBytes = z
  .string(HEX_ADVICE)
  .regex(/^((0x)?[\da-f]{2}[ ,]*){1,8}$/i, "must be bytes in hexadecimal, such as FA or AA 55");

const fieldSchema = z.strictObject({
  /** A field with no name is passed over. */
  name: label.optional(),
  type: z.enum(FIELD_TYPES),
  /** The reading is the field's number times this. */
  scale: decimal(z.number().refine((scale) => scale !== 0, "must not be zero")).optional(),
  unit: label.optional(),
});

const checksumSchema = z.strictObject({
  type: z.enum(CHECKSUM_TYPES),
  /** The first byte that it covers. It covers the rest up to itself. */
  from: z.enum(["sync", "fields"]).default("fields"),
  byteOrder: z.enum(["le", "be"]).default("le"),
});

/** A frame of fixed length: the sync bytes, the fields, then any checksum and end bytes. */
export const binarySchema = z
  .strictObject({
    sync: hexBytes,
    fields: z.array(fieldSchema).min(1).max(64),
    checksum: z
      .preprocess((input) => (typeof input === "string" ? { type: input } : input), checksumSchema)
      .optional(),
    end: hexBytes.optional(),
  })
  .superRefine(({ fields }, context) => {
    const names = fields.map(({ name }) => name);
    if (names.every((name) => name === undefined))
      context.addIssue({ code: "custom", path: ["fields"], message: "need one with a name" });
    const again = names.findIndex((name, index) => name !== undefined && names.indexOf(name) < index);
    if (again >= 0)
      context.addIssue({ code: "custom", path: ["fields", again, "name"], message: "is used twice" });
  });

export type BinaryFormat = z.output<typeof binarySchema>;
