/** Another specimen or other limits for a rig that is at work. */
import { z } from "zod";
import { RigError } from "../core/rig-error.ts";
import { label, parseValue } from "../core/yaml-text.ts";
import type { Specimen } from "../models/specimen.ts";
import { readCatalogue } from "../rig/catalogue.ts";
import { rigSchema, type Rig } from "../rig/rig-schema.ts";
import { filmSchema } from "../rig/specimen-schema.ts";
import { checkFilm } from "./rig-limits.ts";

/** What is left out stays as it is. */
export const refitSchema = z.object({
  specimen: z
    .strictObject({
      catalogue: label.optional(),
      joints: z.int().min(3).max(10_000).optional(),
      /** Null takes the film off. */
      film: filmSchema.nullable().optional(),
    })
    .optional(),
  /** They replace the rig's limits as a whole. */
  limits: rigSchema.shape.limits.unwrap().optional(),
});

export type Refit = z.output<typeof refitSchema>;

export interface CatalogueNames {
  chains: string[];
  bearings: string[];
}

export function catalogueNames(): CatalogueNames {
  const { chains, bearings } = readCatalogue();
  return { chains: Object.keys(chains), bearings: Object.keys(bearings) };
}

/** The settings that describe the rig and the test, and so hold for the next part too. */
function mountingOf(specimen: Specimen): object {
  if (specimen.kind === "chain") {
    const { joints, rigAbsorption, spanRelativeU, massRelativeU } = specimen;
    return { joints, rigAbsorption, spanRelativeU, massRelativeU };
  }
  const { film, leastStiffnessNPerUm, tapMassKg, massRelativeU } = specimen;
  const mounting = Object.entries({ film, leastStiffnessNPerUm, tapMassKg, massRelativeU });
  return Object.fromEntries(mounting.filter(([, value]) => value !== undefined));
}

function nextSpecimen({ name, specimen }: Rig, change: NonNullable<Refit["specimen"]>): object {
  if (!specimen) {
    throw new RigError("no-specimen", `"${name}" has no specimen. Connect it as a chain or bearing rig.`);
  }
  const { catalogue, joints, film } = change;
  const names = catalogueNames()[specimen.kind === "chain" ? "chains" : "bearings"];
  if (catalogue !== undefined && !names.includes(catalogue)) {
    const message = `The catalogue has no ${specimen.kind} "${catalogue}". Choose one of: ${names.join(", ")}.`;
    throw new RigError("other-specimen", message);
  }
  const next: Record<string, unknown> = {
    ...(catalogue === undefined ? specimen : { catalogue, ...mountingOf(specimen) }),
    ...(joints !== undefined && { joints }),
    ...(film && { film }),
  };
  if (film === null) delete next.film;
  return next;
}

/** The rig after the change, checked by the rig file's own rules. `heldN` is the force that it is set to. */
export function refitted(rig: Rig, { specimen, limits = rig.limits }: Refit, heldN = 0): Rig {
  const settings = { ...rig, limits, ...(specimen && { specimen: nextSpecimen(rig, specimen) }) };
  const next = parseValue(settings, rigSchema, "The change");
  checkFilm(next.specimen);
  if (limits.forceN !== undefined && heldN > limits.forceN) {
    const message = `The rig is set to ${heldN} N, beyond the new limit of ${limits.forceN} N. Set a lower force first.`;
    throw new RigError("beyond-limit", message);
  }
  return next;
}
