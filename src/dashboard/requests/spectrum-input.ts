import { z } from "zod";
import type { DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import { decimal } from "../../core/yaml-text.ts";

const hertz = decimal(z.number().min(0).max(1e9)).optional();

/** What the card of a spectrum lets one choose, for a file and for a session's window. */
export const spectrumInput = {
  resolutionHz: decimal(z.number().positive()).optional(),
  rmsFromHz: hertz,
  rmsToHz: hertz,
  dialect: z.enum(["comma", "semicolon"]).default("comma"),
};

export function densityOptionsOf(input: z.output<z.ZodObject<typeof spectrumInput>>): DensityOptions {
  const { resolutionHz, rmsFromHz, rmsToHz } = input;
  const edges = [rmsFromHz ?? 0, rmsToHz ?? Infinity];
  return {
    resolutionHz,
    bandsHz: (rmsFromHz ?? rmsToHz) === undefined ? undefined : [[Math.min(...edges), Math.max(...edges)]],
  };
}
