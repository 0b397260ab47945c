import { z } from "zod";
import { decimal } from "../../core/yaml-text.ts";
import { mountingSchema } from "../../rig/specimen-schema.ts";
import { parseJson } from "../../storage/files.ts";

/** How a specimen of the catalogue was mounted. A query holds `mounting` as JSON. `frame` is its give in µm/kN. */
export const mountingInput = {
  mounting: z
    .preprocess((input) => (typeof input === "string" ? parseJson(input) : input), mountingSchema)
    .optional(),
  frame: decimal(z.number().min(0).max(1e9))
    .transform((complianceUmPerKn) => ({ complianceUmPerKn, relativeU: 0 }))
    .optional(),
};
