import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { verdict, type Check } from "./check.ts";
import { leastBy } from "./numerics.ts";

/** m in σ^m·N = const. That of bending is for carburised teeth; that of contact is for the load factor, ∝ σ_H². */
export const LIFE_EXPONENTS = { bearing: 3.33, bending: 9, contact: 3 };

export type PartKind = keyof typeof LIFE_EXPONENTS;

/** A bearing, or one way in which a gear fails. A bearing's level is its capacity; a gear's, its stress. */
export interface Part {
  name: string;
  kind: PartKind;
  exponent: number;
  /** The capacity that is fitted, or the stress that acts. Without it the part's life is unknown. */
  level?: number;
  /** The capacity needed, or the limit on the stress, for the base distance. In the unit of `level`. */
  baseLevel: number;
}

/** A bearing's level must be high enough, and a gear's low enough. */
export function hasCapacity<Any extends { kind: PartKind }>(part: Any): part is Any & { kind: "bearing" } {
  // eslint-disable-next-line rigscope/kinds -- a part of a gearbox, and no specimen
  return part.kind === "bearing";
}

export interface Gearbox {
  /** S₀. */
  baseKm: number;
  parts: Part[];
}

export interface PartLife extends Part {
  lifeKm?: number;
  /** The capacity needed, or the limit on the stress, for the planned distance. */
  plannedLevel: number;
}

/** A range of load, as a share of the design load, over which one part fails first. */
export interface WeakestRange {
  name: string;
  fromLoad: number;
  toLoad: number;
}

export interface EqualLife {
  baseKm: number;
  plannedKm: number;
  /** As a share of the design load. */
  load: number;
  parts: PartLife[];
  weakest: { name: string; lifeKm: number };
  weakestByLoad: WeakestRange[];
  checks: Check[];
}

/** The shares of the design load over which the balance is followed. */
export const LOAD_RANGE = { least: 0.5, greatest: 2 };

/** A bearing's capacity is the load that it bears for a million turns. */
export function capacityForTurns(load: number, turns: number, exponent: number): number {
  return load * (turns / 1e6) ** (1 / exponent);
}

/** The stress that a gear bears for so many cycles, from one point of its fatigue curve. */
export function limitForCycles(
  curve: { limit: number; cycles: number },
  cycles: number,
  exponent: number,
): number {
  return curve.limit * (curve.cycles / cycles) ** (1 / exponent);
}

/** The capacity that a bearing needs, or the limit on a gear's acting stress, to last a distance. */
export function levelForDistance(part: Part, baseKm: number, distanceKm: number, load = 1): number {
  const growth = (distanceKm / baseKm) ** (1 / part.exponent);
  return hasCapacity(part) ? part.baseLevel * growth * load : part.baseLevel / growth;
}

/** Every level here is proportional to load, so life falls as load to the part's own exponent. */
export function partLifeKm(part: Part, baseKm: number, load = 1): number | undefined {
  if (part.level === undefined) return undefined;
  const reserve = hasCapacity(part) ? part.level / part.baseLevel : part.baseLevel / part.level;
  return baseKm * (reserve / load) ** part.exponent;
}

interface KnownLife {
  name: string;
  exponent: number;
  lifeKm: number;
}

function knownLives({ parts, baseKm }: Gearbox, load: number): KnownLife[] {
  return parts.flatMap((part) => {
    const lifeKm = partLifeKm(part, baseKm, load);
    return lifeKm === undefined ? [] : { name: part.name, exponent: part.exponent, lifeKm };
  });
}

/** As the load rises, only a part with a greater exponent can take over as the weakest. */
function weakestByLoad(gearbox: Gearbox): WeakestRange[] {
  const lives = knownLives(gearbox, LOAD_RANGE.least);
  const follow = (weakest: KnownLife, fromLoad: number): WeakestRange[] => {
    const overtakesAt = ({ lifeKm, exponent }: KnownLife) =>
      LOAD_RANGE.least * (lifeKm / weakest.lifeKm) ** (1 / (exponent - weakest.exponent));
    const rivals = lives.filter(
      (part) => part.exponent > weakest.exponent && overtakesAt(part) < LOAD_RANGE.greatest,
    );
    if (rivals.length === 0) return [{ name: weakest.name, fromLoad, toLoad: LOAD_RANGE.greatest }];
    const next = leastBy(rivals, overtakesAt);
    return [{ name: weakest.name, fromLoad, toLoad: overtakesAt(next) }, ...follow(next, overtakesAt(next))];
  };
  return follow(
    leastBy(lives, ({ lifeKm }) => lifeKm),
    LOAD_RANGE.least,
  );
}

function checkDistance(lives: KnownLife[], plannedKm: number): Check {
  const short = lives.filter(({ lifeKm }) => lifeKm < plannedKm * (1 - 1e-9)).map(({ name }) => name);
  const planned = `the planned ${formatNumber(plannedKm / 1000)} thousand km`;
  if (short.length === 0)
    return verdict("planned-distance", "pass", `Every known life reaches ${planned}`, "");
  const remedy = "Fit the capacities that are needed, and keep the stresses within their limits";
  return verdict("planned-distance", "warn", `Short of ${planned}: ${short.join("; ")}`, remedy);
}

function checkUnknown(parts: Part[]): Check[] {
  const unknown = parts.filter(({ level }) => level === undefined).map(({ name }) => name);
  const remedy = "Give what is fitted or what acts";
  return unknown.length > 0
    ? [verdict("life-unknown", "warn", `No life for: ${unknown.join("; ")}`, remedy)]
    : [];
}

/** Each part's life, the weakest part, and what every part needs in order to last the planned distance. */
export function equalLife(gearbox: Gearbox, plannedKm: number, load = 1): EqualLife {
  const { baseKm, parts } = gearbox;
  const lives = knownLives(gearbox, load);
  if (lives.length === 0) {
    throw new RigError("no-lives", "No part has a fitted capacity or an acting stress. Give at least one.");
  }
  const { name, lifeKm } = leastBy(lives, (part) => part.lifeKm);
  return {
    baseKm,
    plannedKm,
    load,
    parts: parts.map((part) => ({
      ...part,
      lifeKm: partLifeKm(part, baseKm, load),
      plannedLevel: levelForDistance(part, baseKm, plannedKm, load),
    })),
    weakest: { name, lifeKm },
    weakestByLoad: weakestByLoad(gearbox),
    checks: [checkDistance(lives, plannedKm), ...checkUnknown(parts)],
  };
}
