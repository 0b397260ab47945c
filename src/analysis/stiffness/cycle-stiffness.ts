import { widened, type Measured } from "../../core/measured.ts";
import type { Frame } from "./curve-samples.ts";
import { cycleWarnings } from "./cycle-warnings.ts";
import { holdOf } from "./hold.ts";
import type { LoadRecord } from "./load-record.ts";
import { AS_READ, loadZero } from "./load-zero.ts";
import { loadingBranchOf, type LoadingBranch } from "./loading-branch.ts";
import { loadingCurveOf, type LoadingCurve } from "./loading-curve.ts";
import { loopOf } from "./loop-energy.ts";
import type { Stiffness, StiffnessPoint } from "./types.ts";

/** What a cycle needs to know of the test that it is part of. */
export interface TestContext {
  frame?: Frame;
  /** The force truly changes sign, so its readings are no offset. */
  isReversed: boolean;
  /** Where the first cycle met the specimen. Absent for the first cycle itself. */
  firstContact?: Measured;
}

export interface AnalysedCycle {
  stiffness: Stiffness;
  /** Where it met the specimen. */
  contact: Measured;
  /** As read, with any offset. */
  peakForce: number;
}

/** The curve is read at these shares of the greatest load. */
const LEVELS = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
/** The share of an extrapolated deflection by which the law may be wrong where nothing was measured. */
const EXTRAPOLATION_RELATIVE_U = 0.05;

/** A slope must be this many times its uncertainty to show that the displacement follows the force at all. */
const LEAST_SLOPE_SIGMAS = 4;

/** The point from which deflection and load are counted. */
interface Origin {
  position: Measured;
  level: number;
}

/**
 * Where a contact law holds, deflection counts from where it meets zero load, which leaves out the slack.
 * Other curves have no such point. They count from the start of the cycle, or from where the first cycle touched the
 * specimen if that is later: a set that the specimen has taken since is then part of its deflection.
 */
function originOf(branch: LoadingBranch, curve: LoadingCurve, context: TestContext): Origin {
  const { contact, startLevel, greatestLoad } = curve;
  const start = {
    value: branch.start.displacement.value - (context.frame?.deflectionAt(startLevel * greatestLoad) ?? 0),
    u: branch.start.displacement.u,
  };
  if (curve.followsLaw) {
    const extrapolated = Math.max(0, start.value - contact.value);
    return {
      position: { value: contact.value, u: Math.hypot(contact.u, EXTRAPOLATION_RELATIVE_U * extrapolated) },
      level: 0,
    };
  }
  const touch = context.firstContact ?? contact;
  return touch.value > start.value + 2 * touch.u
    ? { position: touch, level: 0 }
    : { position: start, level: startLevel };
}

function pointAt(
  level: number,
  curve: LoadingCurve,
  origin: Origin,
  frame?: Frame,
): StiffnessPoint | undefined {
  const { position, compliance } = curve.readAt(level);
  const load = level * curve.greatestLoad;
  const deflection = position.value - origin.position.value;
  if (!compliance || !(deflection > 0)) return undefined;
  const frameU = frame ? frame.relativeU * frame.deflectionAt(load) : 0;
  const zeroRelativeU = curve.followsLaw ? curve.zero.u / load - curve.contactShift / deflection : 0;
  const secant = ((level - origin.level) * curve.greatestLoad) / deflection;
  const tangent = curve.greatestLoad / compliance.value;
  return {
    load,
    deflection,
    secant: widened(
      { value: secant, u: 0 },
      Math.hypot(position.u, origin.position.u, frameU) / deflection,
      zeroRelativeU,
    ),
    tangent: widened({ value: tangent, u: 0 }, Math.hypot(compliance.u, frameU / level) / compliance.value),
  };
}

/** Undefined if the cycle is too short, or the specimen does not yield. */
export function cycleStiffness(cycle: LoadRecord, context: TestContext): AnalysedCycle | undefined {
  const { frame } = context;
  const hold = holdOf(cycle);
  const branch = loadingBranchOf(cycle, hold);
  const curve = loadingCurveOf(branch, context.isReversed ? AS_READ : loadZero(branch), frame);
  if (!curve?.slope || !(curve.slope.value > LEAST_SLOPE_SIGMAS * curve.slope.u)) return undefined;
  const origin = originOf(branch, curve, context);
  const points = LEVELS.filter((level) => level === 1 || level > curve.startLevel + LEVELS[0] / 2).map(
    (level) => pointAt(level, curve, origin, frame),
  );
  const top = points.at(-1);
  if (!top) return undefined;

  // The true peak lies a little off the one that was read, and both stiffnesses change with load at about this rate.
  const peakRelativeU =
    ((1 - top.secant.value / top.tangent.value) * branch.peakForce.u) / curve.greatestLoad;
  const frameRelativeU = frame
    ? (frame.relativeU * frame.deflectionAt(top.load) * curve.slope.value) / top.load
    : 0;
  const start = branch.start.displacement;
  const startsFree = Math.abs(curve.startLevel) * curve.greatestLoad <= 3 * branch.start.force.u;
  const clearance = { value: origin.position.value - start.value, u: Math.hypot(origin.position.u, start.u) };
  const figures = {
    greatestLoad: { value: curve.greatestLoad, u: Math.hypot(branch.peakForce.u, curve.zero.u) },
    slope: widened(curve.slope, frameRelativeU),
    secant: widened(top.secant, peakRelativeU),
    tangent: widened(top.tangent, peakRelativeU),
    ...(curve.followsLaw && curve.exponent && { exponent: curve.exponent }),
    ...(startsFree && (curve.followsLaw || clearance.value > 2 * clearance.u) && { clearance }),
    ...loopOf(cycle, branch, curve, frame),
    ...hold?.figures,
    curve: points.filter((point) => point !== undefined),
  };
  return {
    stiffness: {
      ...figures,
      warnings: [...cycleWarnings(figures, cycle, branch, curve, frame), ...(hold?.warnings ?? [])],
    },
    contact: origin.position,
    peakForce: branch.peakForce.value,
  };
}
