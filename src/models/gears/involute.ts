import { filletTouches, flankPoint, roundingTouch, type Rounding, type ToothPoint } from "./conjugate.ts";
import { boundary, evenSteps } from "./numerics.ts";

/** The rack that cuts the teeth. Its heights are in modules. */
export interface BasicRack {
  moduleMm: number;
  angleRad: number;
  addendum: number;
  dedendum: number;
  /** The radius at the cutter's tip: 0.38 for the standard 20° rack. */
  rounding: number;
}

/** One involute gear, before its tips are turned to suit its mate. */
export interface CutGear {
  teeth: number;
  /** x, in modules. */
  shift: number;
  /** Below this shift the cutter undercuts the flank. */
  leastShift: number;
  referenceRadiusMm: number;
  baseRadiusMm: number;
  rootRadiusMm: number;
}

export const involute = (angleRad: number) => Math.tan(angleRad) - angleRad;

export function inverseInvolute(value: number): number {
  return boundary((angleRad) => involute(angleRad) <= value, 0, Math.PI / 2);
}

/** How far below the cutter's datum line its straight flank ends, in modules. */
const flankDepth = (rack: BasicRack) => rack.dedendum - rack.rounding * (1 - Math.sin(rack.angleRad));

export function cutGear(rack: BasicRack, teeth: number, shift: number): CutGear {
  const referenceRadiusMm = (rack.moduleMm * teeth) / 2;
  return {
    teeth,
    shift,
    leastShift: flankDepth(rack) - (teeth * Math.sin(rack.angleRad) ** 2) / 2,
    referenceRadiusMm,
    baseRadiusMm: referenceRadiusMm * Math.cos(rack.angleRad),
    rootRadiusMm: referenceRadiusMm + (shift - rack.dedendum) * rack.moduleMm,
  };
}

/** The involute at a radius that is at least the base circle's. */
export function involutePoint(rack: BasicRack, gear: CutGear, radiusMm: number): ToothPoint {
  const atReferenceRad = (Math.PI / 2 + 2 * gear.shift * Math.tan(rack.angleRad)) / gear.teeth;
  const profileAngleRad = Math.acos(Math.min(1, gear.baseRadiusMm / radiusMm));
  return { radiusMm, halfAngleRad: atReferenceRad + involute(rack.angleRad) - involute(profileAngleRad) };
}

/** From the base circle to the involute along its normal, which is also the involute's radius of curvature. */
export function rollLengthMm(gear: CutGear, radiusMm: number): number {
  return Math.sqrt(Math.max(0, radiusMm ** 2 - gear.baseRadiusMm ** 2));
}

export function cutterRounding(rack: BasicRack, gear: CutGear): Rounding {
  const yMm = (gear.shift - flankDepth(rack)) * rack.moduleMm;
  return {
    flankEnd: { xMm: -yMm * Math.tan(rack.angleRad), yMm },
    angleRad: rack.angleRad,
    radiusMm: rack.rounding * rack.moduleMm,
  };
}

/** Where the involute begins: at the end of the fillet or, on an undercut tooth, where the fillet cuts across it. */
export function formRadiusMm(rack: BasicRack, gear: CutGear): number {
  const rounding = cutterRounding(rack, gear);
  const circle = involutePoint(rack, gear, gear.referenceRadiusMm);
  const filletAt = (angleRad: number) => flankPoint(roundingTouch(rounding, angleRad), circle);
  if (gear.shift >= gear.leastShift) return filletAt(rack.angleRad).radiusMm;

  const cutsTheTooth = (angleRad: number) => {
    const { radiusMm, halfAngleRad } = filletAt(angleRad);
    return radiusMm < gear.baseRadiusMm || halfAngleRad < involutePoint(rack, gear, radiusMm).halfAngleRad;
  };
  return filletAt(boundary(cutsTheTooth, Math.PI / 2, rack.angleRad)).radiusMm;
}

/** One side of a tooth as the rack cuts it, from the root circle to `tipRadiusMm`. */
export function involuteTooth(rack: BasicRack, gear: CutGear, tipRadiusMm: number): ToothPoint[] {
  const formMm = formRadiusMm(rack, gear);
  const circle = involutePoint(rack, gear, gear.referenceRadiusMm);
  const fillet = filletTouches(cutterRounding(rack, gear), 40)
    .map((touch) => flankPoint(touch, circle))
    .filter(({ radiusMm }) => radiusMm < Math.min(formMm, tipRadiusMm));
  const flank = evenSteps(rollLengthMm(gear, formMm), rollLengthMm(gear, tipRadiusMm), 60).map((rollMm) =>
    involutePoint(rack, gear, Math.hypot(gear.baseRadiusMm, rollMm)),
  );
  return [...fillet, ...flank];
}
