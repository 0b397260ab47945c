import type { Touch } from "./conjugate.ts";
import { degrees } from "./numerics.ts";
import { forBoth, type Both, type Pair } from "./pair.ts";

/** A point of the line of action, with the line's slope there. */
export interface LinePoint extends Touch {
  /** dα/dr, which is tan λ/r for the angle λ from WK to the line's tangent. Zero all along an involute mesh. */
  turnRadPerMm: number;
}

/** How two flanks meet at one point. Ratios are to the involute pair's pitch point, with one pair of teeth loaded. */
export interface Contact {
  distanceMm: number;
  travelMm: number;
  pressureAngleDeg: number;
  /** λ. */
  slopeDeg: number;
  /** 1/ρ of each flank: negative is concave, and zero straight. */
  curvaturePerMm: Both<number>;
  rackCurvaturePerMm: number;
  reducedRadiusMm: number;
  stressRatio: number;
  /** Sliding speed over the flank's own rolling speed. It is negative toward the flank's root. */
  specificSliding: Both<number>;
  /** Of the least oil film's thickness. */
  filmRatio: number;
}

/** Dowson and Higginson's film is proportional to these powers of entraining speed, reduced radius and load. */
const FILM_EXPONENTS = { speed: 0.7, radius: 0.43, load: -0.13 };

/** 1/l of the rack's, the pinion's and the wheel's centre of curvature, which lie at l along WK (Euler–Savary). */
function inverseCentres({ gears }: Pair, { angleRad, turnRadPerMm }: LinePoint) {
  const rack = -turnRadPerMm / Math.tan(angleRad);
  const sine = Math.sin(angleRad);
  const flanks: Both<number> = [
    rack - 1 / (gears[0].pitchRadiusMm * sine),
    rack + 1 / (gears[1].pitchRadiusMm * sine),
  ];
  return { rack, flanks };
}

/**
 * How fast contact moves along each flank, over its speed at the pitch point for the same α.
 * At zero the flank has a cusp, and below zero it would have to run through its own metal.
 */
export function rollingSpeeds(pair: Pair, point: LinePoint): Both<number> {
  const { flanks } = inverseCentres(pair, point);
  return forBoth((side) => 1 - point.distanceMm * flanks[side]);
}

/** ρ₁·ρ₂/(ρ₁ + ρ₂) at the pitch point. */
export function pitchReducedRadiusMm({ gears }: Pair, angleRad: number): number {
  return Math.sin(angleRad) / (1 / gears[0].pitchRadiusMm + 1 / gears[1].pitchRadiusMm);
}

/** Curvatures, stress, sliding and film from the line of action alone. Both rolling speeds must be positive. */
export function contactAt(pair: Pair, point: LinePoint): Contact {
  const { distanceMm, angleRad } = point;
  const { rack, flanks } = inverseCentres(pair, point);
  const [pinionSpeed, wheelSpeed] = rollingSpeeds(pair, point);
  const reducedRadiusMm = pitchReducedRadiusMm(pair, angleRad) * pinionSpeed * wheelSpeed;

  const radiusRatio = reducedRadiusMm / pitchReducedRadiusMm(pair, pair.workingAngleRad);
  const loadRatio = Math.cos(pair.workingAngleRad) / Math.cos(angleRad);
  const speedRatio = (((pinionSpeed + wheelSpeed) / 2) * Math.sin(angleRad)) / Math.sin(pair.workingAngleRad);
  return {
    distanceMm,
    travelMm: point.travelMm,
    pressureAngleDeg: degrees(angleRad),
    slopeDeg: degrees(Math.atan(distanceMm * point.turnRadPerMm)),
    curvaturePerMm: [-flanks[0] / pinionSpeed, flanks[1] / wheelSpeed],
    rackCurvaturePerMm: -rack / (1 - distanceMm * rack),
    reducedRadiusMm,
    stressRatio: Math.sqrt(loadRatio / radiusRatio),
    specificSliding: [1 - wheelSpeed / pinionSpeed, 1 - pinionSpeed / wheelSpeed],
    filmRatio:
      speedRatio ** FILM_EXPONENTS.speed *
      radiusRatio ** FILM_EXPONENTS.radius *
      loadRatio ** FILM_EXPONENTS.load,
  };
}

/** The contact, or nothing where no real flanks can make it: at a cusp, or with the normal on the pitch line. */
export function possibleContactAt(pair: Pair, point: LinePoint): Contact | undefined {
  const isPossible = point.angleRad > 0 && rollingSpeeds(pair, point).every((speed) => speed > 0);
  return isPossible ? contactAt(pair, point) : undefined;
}
