import { RigError } from "../core/rig-error.ts";
import type { Bearing, Film } from "./specimen.ts";

const NEWTONS_PER_KGF = 9.80665;
/** Deflection grows as load to this power in a Hertz point contact. */
export const HERTZ_EXPONENT = 2 / 3;

/** A bearing in its seat under one radial load. The shaft and the housing are rigid. */
export interface SupportStiffness {
  loadN: number;
  /** δ_b, of the balls and races, before β. */
  bearingDeflectionUm: number;
  /** δ_p; 0 with no film. */
  filmDeflectionUm: number;
  /** β·δ_b + δ_p. */
  deflectionUm: number;
  /** C = F/δ, the published measure. */
  secantNPerUm: number;
  /** dF/dδ, about 1.5 times the secant. */
  tangentNPerUm: number;
}

/** The gear stage whose shaft the support carries. */
export interface GearDemand {
  /** M, on the shaft. */
  torqueNm: number;
  /** r_b, of the gear on that shaft. */
  baseRadiusMm: number;
  /** ΔA, by which the centre distance may grow under load. */
  allowedGrowthUm: number;
  pressureAngleDeg: number;
}

export type ThickestFilm =
  | { kind: "limited"; thicknessMm: number }
  /** The bearing is too soft even with no film. */
  | { kind: "none" }
  /** A film of this polymer is stiff enough however thick it is. */
  | { kind: "any" };

type Polymer = Omit<Film, "thicknessMm">;

const radians = (degrees: number) => (degrees * Math.PI) / 180;

function requirePositive(value: number, what: string): void {
  if (value > 0 && Number.isFinite(value)) return;
  throw new RigError("impossible-bearing", `The ${what} must be above zero, not ${value}. Correct it.`);
}

function requirePossible({ modulusMPa, poisson }: Polymer): void {
  requirePositive(modulusMPa, "film's modulus");
  if (poisson >= 0 && poisson < 0.5) return;
  throw new RigError(
    "impossible-bearing",
    `The film's Poisson's ratio must be from 0 to below 0.5, not ${poisson}. For a rubbery film try 0.49.`,
  );
}

/** δ_b = 5.85·(F/(i·z))^(2/3)/D^(1/3). The units, µm, kgf and mm, are restored: the publication prints none. */
function bearingDeflectionUm({ rows, balls, ballDiameterMm }: Bearing, loadN: number): number {
  return (5.85 * (loadN / NEWTONS_PER_KGF / (rows * balls)) ** HERTZ_EXPONENT) / Math.cbrt(ballDiameterMm);
}

/** p = F/(2π·R₁·b). */
function seatPressureMPa({ outerDiameterMm, widthMm }: Bearing, loadN: number): number {
  return loadN / (Math.PI * outerDiameterMm * widthMm);
}

/** δ_p = p/χ, with χ restored as Lamé's plane-strain solution for a ring held at its outer radius. */
function filmDeflectionUm(bearing: Bearing, film: Film, loadN: number): number {
  requirePossible(film);
  if (film.thicknessMm === 0) return 0;
  requirePositive(film.thicknessMm, "film's thickness");
  const innerMm = bearing.outerDiameterMm / 2;
  const outerMm = innerMm + film.thicknessMm;
  const compressibility = 1 - 2 * film.poisson;
  const beddingMPaPerMm =
    ((film.modulusMPa / (1 + film.poisson)) * (innerMm ** 2 + compressibility * outerMm ** 2)) /
    (compressibility * innerMm * (outerMm ** 2 - innerMm ** 2));
  return (1000 * seatPressureMPa(bearing, loadN)) / beddingMPaPerMm;
}

/** C = F/(β·δ_b + δ_p), and its tangent. */
export function supportStiffness(bearing: Bearing, loadN: number): SupportStiffness {
  requirePositive(loadN, "load");
  const ballsUm = bearingDeflectionUm(bearing, loadN);
  const filmUm = bearing.film ? filmDeflectionUm(bearing, bearing.film, loadN) : 0;
  const deflectionUm = bearing.preloadFactor * ballsUm + filmUm;
  return {
    loadN,
    bearingDeflectionUm: ballsUm,
    filmDeflectionUm: filmUm,
    deflectionUm,
    secantNPerUm: loadN / deflectionUm,
    tangentNPerUm: loadN / (HERTZ_EXPONENT * bearing.preloadFactor * ballsUm + filmUm),
  };
}

/** r_b = A·cos α/(u + 1), of the pinion. */
export function baseRadiusMm(centreDistanceMm: number, gearRatio: number, pressureAngleDeg: number): number {
  requirePositive(centreDistanceMm, "centre distance");
  requirePositive(gearRatio, "gear ratio");
  return (centreDistanceMm * Math.cos(radians(pressureAngleDeg))) / (gearRatio + 1);
}

/** The least stiffness that the gears allow: [C] = R/[δ], with R = M/r_b and [δ] = ΔA/(2·sin α). */
export function leastStiffness(demand: GearDemand) {
  const { torqueNm, baseRadiusMm, allowedGrowthUm, pressureAngleDeg } = demand;
  if (!(pressureAngleDeg > 0 && pressureAngleDeg < 90)) {
    const message = `The pressure angle must be between 0° and 90°, not ${pressureAngleDeg}°. It is usually 20°.`;
    throw new RigError("impossible-bearing", message);
  }
  requirePositive(torqueNm, "torque");
  requirePositive(baseRadiusMm, "base radius");
  requirePositive(allowedGrowthUm, "allowed growth of the centre distance");
  const reactionN = (1000 * torqueNm) / baseRadiusMm;
  const allowedDeflectionUm = allowedGrowthUm / (2 * Math.sin(radians(pressureAngleDeg)));
  return { reactionN, allowedDeflectionUm, leastStiffnessNPerUm: reactionN / allowedDeflectionUm };
}

/** The film of this polymer at which C falls to [C] under this load: Lamé's χ solved for the outer radius. */
export function thickestFilm(
  bearing: Bearing,
  polymer: Polymer,
  loadN: number,
  leastStiffnessNPerUm: number,
): ThickestFilm {
  requirePossible(polymer);
  requirePositive(leastStiffnessNPerUm, "least stiffness");
  const bare = supportStiffness({ ...bearing, film: undefined }, loadN);
  const spareUm = loadN / leastStiffnessNPerUm - bare.deflectionUm;
  if (spareUm < 0) return { kind: "none" };

  const innerMm = bearing.outerDiameterMm / 2;
  const compressibility = 1 - 2 * polymer.poisson;
  const endlessFilmMPaPerMm = polymer.modulusMPa / (1 + polymer.poisson) / innerMm;
  // The film's give as a share of that of an endless film.
  const share = ((spareUm / 1000) * endlessFilmMPaPerMm) / seatPressureMPa(bearing, loadN);
  if (share >= 1) return { kind: "any" };
  const outerMm = innerMm * Math.sqrt((1 + share / compressibility) / (1 - share));
  return { kind: "limited", thicknessMm: outerMm - innerMm };
}
