import { formatNumber } from "../../core/number-text.ts";
import { verdict, type Check } from "./check.ts";
import { isInterference, overlapMm } from "./interference.ts";
import { forBoth, formReachMm, GEAR_NAMES, mateOf, tipReachMm, type Pair, type Side } from "./pair.ts";
import { involuteProfiles } from "./profiles.ts";

export interface MeshLimits {
  leastContactRatio: number;
  /** In modules. Handbooks ask for 0.25, or 0.4 for surface-hardened teeth. */
  leastTipThickness: number;
}

export const USUAL_LIMITS: MeshLimits = { leastContactRatio: 1.1, leastTipThickness: 0.25 };

/** Rounding error, for lengths that are equal by construction. */
const ROUNDING_MM = 1e-9;

export function checkContactRatio(contactRatio: number, limits: MeshLimits, remedy: string): Check {
  const finding = `The contact ratio is ${contactRatio.toFixed(3)}`;
  if (contactRatio < 1) {
    return verdict("contact-ratio", "fail", `${finding}, so the teeth lose contact`, remedy);
  }
  const status = contactRatio >= limits.leastContactRatio ? "pass" : "warn";
  return verdict(
    "contact-ratio",
    status,
    `${finding}; at least ${limits.leastContactRatio} is wanted`,
    remedy,
  );
}

/** `thickness` is in modules. */
export function checkTip(side: Side, thickness: number, limits: MeshLimits, remedy: string): Check {
  const name = GEAR_NAMES[side];
  if (thickness <= 0) {
    const finding = `The ${name}'s teeth are pointed: their flanks cross below the tip circle`;
    return verdict(`${name}-tip`, "fail", finding, remedy);
  }
  const least = limits.leastTipThickness;
  const finding = `The ${name}'s tip is ${thickness.toFixed(2)} modules thick; at least ${least} is wanted`;
  return verdict(`${name}-tip`, thickness >= least ? "pass" : "warn", finding, remedy);
}

function checkUndercut({ gears }: Pair, side: Side): Check {
  const { shift, leastShift } = gears[side];
  const name = GEAR_NAMES[side];
  if (shift >= leastShift) return verdict(`${name}-undercut`, "pass", `The ${name} is not undercut`, "");
  const remedy = `Raise its shift to ${Math.ceil(leastShift * 1000) / 1000} or more, or add teeth`;
  return verdict(
    `${name}-undercut`,
    "warn",
    `The ${name} is undercut at a shift of ${formatNumber(shift)}`,
    remedy,
  );
}

/** Why the mate's tip runs into this gear, if it does. */
function interferenceAt(pair: Pair, side: Side): string | undefined {
  const gear = pair.gears[side];
  const mate = pair.gears[mateOf(side)];
  const strikes = `The ${GEAR_NAMES[mateOf(side)]}'s tips strike the ${GEAR_NAMES[side]}'s`;
  if (mate.tipRadiusMm + gear.rootRadiusMm > pair.centreDistanceMm + ROUNDING_MM)
    return `${strikes} root circle`;
  if (tipReachMm(mate) <= formReachMm(gear) + ROUNDING_MM) return undefined;
  // An undercut usually leaves room for a tip that reaches below the involute, but only rolling them can tell.
  const isCutClear =
    gear.shift < gear.leastShift &&
    !isInterference(pair, overlapMm(pair, involuteProfiles(pair).teeth, side));
  return isCutClear ? undefined : `${strikes} root fillet`;
}

function checkInterference(pair: Pair): Check {
  const fault = interferenceAt(pair, 0) ?? interferenceAt(pair, 1);
  if (!fault) return verdict("interference", "pass", "The tips clear the roots and their fillets", "");
  return verdict("interference", "fail", fault, "Change the shift, or shorten the tips");
}

/** Undercut, pointed tips and contact ratio: the checks that are quick to make. */
export function checkTeeth(pair: Pair, limits: MeshLimits): Check[] {
  return [
    ...forBoth((side) => checkUndercut(pair, side)),
    ...forBoth((side) =>
      checkTip(
        side,
        pair.gears[side].tipThicknessMm / pair.rack.moduleMm,
        limits,
        "Lower its shift, or add teeth",
      ),
    ),
    checkContactRatio(pair.usableContactRatio, limits, "Bring the shift nearer to zero, or add teeth"),
  ];
}

/** Undercut, pointed tips, contact ratio and interference. */
export function checkPair(pair: Pair, limits = USUAL_LIMITS): Check[] {
  return [...checkTeeth(pair, limits), checkInterference(pair)];
}
