import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import {
  cutGear,
  formRadiusMm,
  inverseInvolute,
  involute,
  involutePoint,
  rollLengthMm,
  type BasicRack,
  type CutGear,
} from "./involute.ts";
import { radians } from "./numerics.ts";

/** The pinion's, then the wheel's. */
export type Both<Each> = [pinion: Each, wheel: Each];
export type Side = 0 | 1;

export const GEAR_NAMES = ["pinion", "wheel"] as const;

export function forBoth<Each>(make: (side: Side) => Each): Both<Each> {
  return [make(0), make(1)];
}

export const mateOf = (side: Side): Side => (side === 0 ? 1 : 0);

/** An external spur pair. The pinion is the gear that drives. */
export interface PairDesign {
  teeth: Both<number>;
  moduleMm: number;
  /** Profile shifts in modules; none by default. */
  shift?: Both<number>;
  /** The basic rack: by default 20°, with an addendum of 1 and a clearance of 0.25 modules. */
  pressureAngleDeg?: number;
  addendum?: number;
  clearance?: number;
  /** Shortens the tips of shifted gears so that the clearance is kept. True by default. */
  shortenTips?: boolean;
}

export interface Gear extends CutGear {
  /** Of the working pitch circle. */
  pitchRadiusMm: number;
  tipRadiusMm: number;
  /** Where the involute begins. */
  formRadiusMm: number;
  /** Along the tip circle. It is negative where the flanks cross below the tip. */
  tipThicknessMm: number;
}

/** A pair in mesh without backlash. */
export interface Pair {
  rack: BasicRack;
  gears: Both<Gear>;
  centreDistanceMm: number;
  workingAngleRad: number;
  /** From one tooth to the next along the working pitch circles. */
  pitchMm: number;
  /** From tip circle to tip circle, as handbooks give it. */
  contactRatio: number;
  /** Over the stretch where both flanks are involutes. Undercut makes it less than `contactRatio`. */
  usableContactRatio: number;
  /** How far that stretch reaches from the pitch point toward each gear's root: approach, then recess. */
  reachMm: Both<number>;
}

export function impossibleGeometry(message: string): RigError {
  return new RigError("impossible-geometry", message);
}

function requireThat(holds: boolean, name: string, wanted: string, given: unknown): void {
  if (!holds) throw impossibleGeometry(`The ${name} must be ${wanted}, not ${String(given)}. Correct it.`);
}

export function basicRack(design: PairDesign): BasicRack {
  const { teeth, moduleMm, pressureAngleDeg = 20, addendum = 1, clearance = 0.25 } = design;
  const areCounts = teeth.every((count) => Number.isInteger(count) && count >= 3);
  requireThat(areCounts, "teeth", "whole numbers from 3", teeth);
  requireThat(moduleMm > 0 && Number.isFinite(moduleMm), "module", "above zero", moduleMm);
  requireThat(pressureAngleDeg > 0 && pressureAngleDeg < 90, "pressure angle", "acute", pressureAngleDeg);
  const angleRad = radians(pressureAngleDeg);
  const dedendum = addendum + clearance;
  const halfTipWidth = Math.PI / 4 - dedendum * Math.tan(angleRad);
  if (halfTipWidth <= 0) {
    throw impossibleGeometry(
      `A rack with a pressure angle of ${pressureAngleDeg}° comes to a point before it reaches the root. ` +
        "Lower the pressure angle or the addendum.",
    );
  }
  const fullRound = (halfTipWidth * Math.cos(angleRad)) / (1 - Math.sin(angleRad));
  const rounding = Math.min(fullRound, clearance / (1 - Math.sin(angleRad)));
  return { moduleMm, angleRad, addendum, dedendum, rounding };
}

function workingAngleRad({ angleRad }: BasicRack, toothSum: number, shiftSum: number): number {
  if (shiftSum === 0) return angleRad;
  const shiftPerInvolute = toothSum / (2 * Math.tan(angleRad));
  const workingInvolute = involute(angleRad) + shiftSum / shiftPerInvolute;
  if (workingInvolute > 0) return inverseInvolute(workingInvolute);
  throw impossibleGeometry(
    `With a shift sum of ${formatNumber(shiftSum)} the base circles overlap, so the gears cannot mesh. ` +
      `Raise the shift until the sum is above ${formatNumber(-involute(angleRad) * shiftPerInvolute)}.`,
  );
}

function finishGear(rack: BasicRack, cut: CutGear, side: Side, angleRad: number, shortening: number): Gear {
  const name = GEAR_NAMES[side];
  if (cut.rootRadiusMm <= 0) {
    throw impossibleGeometry(`The ${name}'s root lies beyond its centre. Give it more teeth or more shift.`);
  }
  const tipRadiusMm = cut.referenceRadiusMm + (rack.addendum + cut.shift - shortening) * rack.moduleMm;
  const formMm = formRadiusMm(rack, cut);
  if (tipRadiusMm <= formMm) {
    const isShortenedAway = tipRadiusMm + shortening * rack.moduleMm > formMm;
    throw impossibleGeometry(
      isShortenedAway
        ? `The shifts are so large that shortening the tips leaves the ${name} no involute flank. Bring them nearer to zero.`
        : `With a shift of ${formatNumber(cut.shift)} the ${name} has no involute flank left below its tip. ` +
            "Bring the shift nearer to zero, or add teeth.",
    );
  }
  return {
    ...cut,
    pitchRadiusMm: cut.baseRadiusMm / Math.cos(angleRad),
    tipRadiusMm,
    formRadiusMm: formMm,
    tipThicknessMm: 2 * tipRadiusMm * involutePoint(rack, cut, tipRadiusMm).halfAngleRad,
  };
}

/** How far the gear's tip lets contact reach beyond the pitch point, toward its mate's root. */
export function tipReachMm(gear: Gear): number {
  return rollLengthMm(gear, gear.tipRadiusMm) - rollLengthMm(gear, gear.pitchRadiusMm);
}

/** How far the gear's involute lets contact reach from the pitch point toward its own root. */
export function formReachMm(gear: Gear): number {
  // On the base circle itself the curvature is infinite, so contact is taken to begin a hair above it.
  const leastRollMm = 1e-4 * gear.baseRadiusMm;
  const formRollMm = Math.max(leastRollMm, rollLengthMm(gear, gear.formRadiusMm));
  return rollLengthMm(gear, gear.pitchRadiusMm) - formRollMm;
}

/** The geometry of a pair. It throws where there is none; `checkPair` says whether it will run. */
export function involutePair(design: PairDesign): Pair {
  const { teeth, moduleMm, shift = [0, 0], shortenTips = true } = design;
  const rack = basicRack(design);
  const toothSum = teeth[0] + teeth[1];
  const shiftSum = shift[0] + shift[1];
  const angleRad = workingAngleRad(rack, toothSum, shiftSum);
  const centreDistanceMm = (moduleMm * toothSum * (Math.cos(rack.angleRad) / Math.cos(angleRad))) / 2;
  const centreShift = centreDistanceMm / moduleMm - toothSum / 2;
  const shortening = shortenTips ? shiftSum - centreShift : 0;
  const gears = forBoth((side) =>
    finishGear(rack, cutGear(rack, teeth[side], shift[side]), side, angleRad, shortening),
  );

  const reachMm = forBoth((side) => Math.min(tipReachMm(gears[mateOf(side)]), formReachMm(gears[side])));
  if (reachMm[0] + reachMm[1] <= 0) {
    throw impossibleGeometry(
      `With a shift of ${formatNumber(shift[0])} and ${formatNumber(shift[1])} the flanks never touch. ` +
        (shift.some((each) => each !== 0) ? "Bring the shift nearer to zero, or add teeth." : "Add teeth."),
    );
  }
  const basePitchMm = Math.PI * moduleMm * Math.cos(rack.angleRad);
  return {
    rack,
    gears,
    centreDistanceMm,
    workingAngleRad: angleRad,
    pitchMm: basePitchMm / Math.cos(angleRad),
    contactRatio: (tipReachMm(gears[0]) + tipReachMm(gears[1])) / basePitchMm,
    usableContactRatio: (reachMm[0] + reachMm[1]) / basePitchMm,
    reachMm,
  };
}
