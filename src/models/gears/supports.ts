import { scaled, type Measured } from "../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { leastStiffness } from "../bearing.ts";
import { verdict, type Check } from "./check.ts";
import {
  alignmentOn,
  reactionsN,
  type Alignment,
  type AtSupports,
  type GearOnShaft,
} from "./misalignment.ts";
import { degrees } from "./numerics.ts";

/** σ_H^m·N = C, where m and C move with the degree of damage G that is accepted. */
export interface FatigueCurve {
  /** m_H: 4.65 at the onset of progressive pitting. */
  exponent: number;
  /** C_H, in MPa^m. None is published, and without one there are only ratios of life. */
  constant?: number;
  /** G, and γ_m and γ_c by which it moves the exponent and the constant. */
  damage?: { degree: number; exponentRate: number; constantRate: number };
}

export interface SupportedGear extends GearOnShaft {
  /** ΔA, by which the centre distance may grow under load. */
  allowedGrowthUm: number;
  /** The secant stiffnesses that life is compared with. */
  asBuiltNPerUm: AtSupports<number>;
  fatigue: FatigueCurve;
}

/** The mesh on one pair of supports. Uncertainties are those that the stiffnesses bring. */
export interface SupportCase extends Record<keyof Alignment, Measured> {
  stiffnessNPerUm: AtSupports<Measured>;
  /** Against pitting, over the life on the supports as built. */
  lifeRatio: Measured;
  lifeCycles?: Measured;
  /** C/[C]. A support is fit from 1. */
  margin: AtSupports<Measured>;
}

export interface SupportLife {
  reactionsN: AtSupports<number>;
  /** [C]. */
  leastStiffnessNPerUm: number;
  fatigueExponent: number;
  fitted: SupportCase;
  asBuilt: SupportCase;
  checks: Check[];
  warnings: Warning[];
}

export const SUPPORTS = ["a", "b"] as const;

export function atSupports<Each>(make: (support: "a" | "b") => Each): AtSupports<Each> {
  return { a: make("a"), b: make("b") };
}

export const exact = (value: number): Measured => ({ value, u: 0 });

function atAcceptedDamage({ exponent, constant, damage }: FatigueCurve): FatigueCurve {
  if (!damage) return { exponent, constant };
  const moved = {
    exponent: exponent + damage.exponentRate * damage.degree,
    constant: constant === undefined ? undefined : constant + damage.constantRate * damage.degree,
  };
  if (moved.exponent > 0 && (moved.constant ?? 1) > 0) return moved;
  throw new RigError(
    "impossible-fatigue",
    "At this degree of damage the fatigue curve's exponent or constant is not above zero. Lower the damage.",
  );
}

function leastStiffnessNPerUm({ pair, load, allowedGrowthUm }: SupportedGear): number {
  return leastStiffness({
    torqueNm: load.torqueNm,
    baseRadiusMm: pair.gears[0].baseRadiusMm,
    allowedGrowthUm,
    pressureAngleDeg: degrees(pair.workingAngleRad),
  }).leastStiffnessNPerUm;
}

/**
 * Moves each stiffness by ±u and keeps the larger effect, since K_Hβ has a corner where the misalignment changes
 * sign and a slope would read zero there. The supports count as independent.
 */
function propagated(
  stiffness: AtSupports<Measured>,
  quantity: (stiffnessNPerUm: AtSupports<number>) => number,
): Measured {
  const best = atSupports((support) => stiffness[support].value);
  const value = quantity(best);
  const effects = SUPPORTS.map((support) => {
    const moved = [-1, 1].map((sign) =>
      quantity({ ...best, [support]: best[support] + sign * stiffness[support].u }),
    );
    return Math.max(...moved.map((each) => Math.abs(each - value)));
  });
  return { value, u: Math.hypot(...effects) };
}

/** Misalignment, K_Hβ, stress, life and margin for one pair of secant stiffnesses. */
export function supportCase(gear: SupportedGear, stiffness: AtSupports<Measured>): SupportCase {
  const { exponent, constant } = atAcceptedDamage(gear.fatigue);
  const asBuiltMPa = alignmentOn(gear, gear.asBuiltNPerUm).stressMPa;
  const aligned = (key: keyof Alignment) => propagated(stiffness, (each) => alignmentOn(gear, each)[key]);
  const lifeRatio = propagated(
    stiffness,
    (each) => (asBuiltMPa / alignmentOn(gear, each).stressMPa) ** exponent,
  );
  return {
    stiffnessNPerUm: stiffness,
    misalignmentMrad: aligned("misalignmentMrad"),
    concentrationFactor: aligned("concentrationFactor"),
    stressMPa: aligned("stressMPa"),
    lifeRatio,
    lifeCycles: constant === undefined ? undefined : scaled(lifeRatio, constant / asBuiltMPa ** exponent),
    margin: atSupports((support) => scaled(stiffness[support], 1 / leastStiffnessNPerUm(gear))),
  };
}

function checkSupport(support: "a" | "b", stiffness: Measured, leastNPerUm: number): Check {
  const code = `support-${support}`;
  const shown = stiffness.u > 0 ? formatMeasured(stiffness) : formatNumber(stiffness.value);
  const finding = `Support ${support.toUpperCase()} has ${shown} N/µm, and the gears need ${formatNumber(leastNPerUm)}`;
  if (Math.abs(stiffness.value - leastNPerUm) < 2 * stiffness.u) {
    return verdict(
      code,
      "warn",
      `${finding}: too close to call`,
      "Repeat the test to narrow the uncertainty",
    );
  }
  const status = stiffness.value >= leastNPerUm ? "pass" : "fail";
  return verdict(code, status, finding, "Use a thinner film or a stiffer bearing");
}

function warnOfLiftOff({ concentrationFactor }: SupportCase): Warning[] {
  const message =
    "K_Hβ is above 2: one end of the teeth lifts off, which the formula does not allow for. " +
    "Take the stress and the life as rough, and correct the misalignment.";
  return concentrationFactor.value > 2 ? [{ code: "teeth-lift-off", message }] : [];
}

/** What supports of these secant stiffnesses do to the life of the gears, and whether they are stiff enough. */
export function supportLife(gear: SupportedGear, stiffnessNPerUm: AtSupports<Measured>): SupportLife {
  for (const support of SUPPORTS) {
    if (stiffnessNPerUm[support].u < stiffnessNPerUm[support].value / 2) continue;
    throw new RigError(
      "stiffness-unknown",
      `The stiffness of support ${support.toUpperCase()}, ${formatMeasured(stiffnessNPerUm[support], "N/µm")}, ` +
        "cannot be told from zero. Measure it again, or correct its uncertainty.",
    );
  }
  const least = leastStiffnessNPerUm(gear);
  const fitted = supportCase(gear, stiffnessNPerUm);
  return {
    reactionsN: reactionsN(gear),
    leastStiffnessNPerUm: least,
    fatigueExponent: atAcceptedDamage(gear.fatigue).exponent,
    fitted,
    asBuilt: supportCase(
      gear,
      atSupports((support) => exact(gear.asBuiltNPerUm[support])),
    ),
    checks: SUPPORTS.map((support) => checkSupport(support, stiffnessNPerUm[support], least)),
    warnings: warnOfLiftOff(fitted),
  };
}
