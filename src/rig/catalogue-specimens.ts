import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import type { Bearing, Chain } from "../models/specimen.ts";
import type { Specimen } from "../runs/kinds.ts";
import { specimenSchema } from "./specimen-schema.ts";

function fromCatalogue<Kind extends Specimen>(
  kind: Kind["kind"],
  name: string,
  changes: Partial<Kind>,
): Kind {
  const { kind: found } = parseValue({ catalogue: name }, specimenSchema, `The ${kind}`);
  if (found !== kind) throw new RigError("other-specimen", `${name} is a ${found}. Name a ${kind}.`);
  return parseValue({ catalogue: name, ...changes }, specimenSchema, `The ${kind}`) as Kind;
}

/** A chain from the catalogue, with any settings changed. */
export function catalogueChain(name: string, changes: Partial<Chain> = {}): Chain {
  return fromCatalogue("chain", name, changes);
}

/** A bearing from the catalogue, with any settings changed, such as a film. */
export function catalogueBearing(name: string, changes: Partial<Bearing> = {}): Bearing {
  return fromCatalogue("bearing", name, changes);
}
