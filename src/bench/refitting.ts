/** Another specimen or other limits for a rig that is at work. */
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Identification } from "../core/identification.ts";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { catalogueNames } from "../rig/catalogue.ts";
import { identificationChanges } from "../rig/identification-schema.ts";
import { rigSchema, type Rig } from "../rig/rig-schema.ts";
import { checkSpecimen, mountingSchema, type Mounting } from "../rig/specimen-schema.ts";
import { kindOf } from "../runs/kinds.ts";

/** What is left out stays as it is. */
export const refitSchema = z.object({
  specimen: mountingSchema.optional(),
  /** They replace the rig's limits as a whole. */
  limits: rigSchema.shape.limits.unwrap().optional(),
  keep: rigSchema.shape.keep,
  ...identificationChanges,
});

export type Refit = { specimen?: Mounting; limits?: Rig["limits"]; keep?: Rig["keep"] } & Identification;

function nextSpecimen({ name, specimen }: Rig, { catalogue, ...changes }: Mounting): object {
  const { settings } = kindOf(specimen);
  if (!specimen || !settings) {
    throw new RigError("no-specimen", `"${name}" has no specimen. Connect it again with one.`);
  }
  const names = catalogueNames()[settings.catalogue];
  if (catalogue !== undefined && !names.includes(catalogue)) {
    const message = `The catalogue has no ${specimen.kind} "${catalogue}". Choose one of: ${names.join(", ")}.`;
    throw new RigError("other-specimen", message);
  }
  const kept = Object.entries(specimen).filter(
    ([key]) => catalogue === undefined || settings.mounting.includes(key),
  );
  const given = Object.entries({ catalogue, ...changes }).filter(([, value]) => value !== undefined);
  const next = Object.entries(Object.fromEntries([...kept, ...given]));
  return Object.fromEntries(next.filter(([, value]) => value !== null && value !== undefined));
}

export const changesSpecimen = (before: Rig, after: Rig) =>
  !isDeepStrictEqual(before.specimen, after.specimen);

/** The rig after the change, checked by the rig file's own rules. `heldN` is the force that it is set to, which another specimen does not get. */
export function refitted(rig: Rig, { specimen, limits = rig.limits, keep }: Refit, heldN = 0): Rig {
  const settings = {
    ...rig,
    limits,
    ...(keep && { keep }),
    ...(specimen && { specimen: nextSpecimen(rig, specimen) }),
  };
  const next = parseValue(settings, rigSchema, "The change");
  checkSpecimen(next.specimen);
  if (!changesSpecimen(rig, next) && limits.forceN !== undefined && heldN > limits.forceN) {
    const message = `The rig is set to ${heldN} N, beyond the new limit of ${limits.forceN} N. Set a lower force first.`;
    throw new RigError("beyond-limit", message);
  }
  return next;
}
