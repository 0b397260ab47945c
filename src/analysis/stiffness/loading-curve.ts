import type { Measured } from "../../core/measured.ts";
import { HERTZ_EXPONENT } from "../../models/bearing.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { sumOfSquares } from "../numerics/statistics.ts";
import { bestLaw, type ContactLaw, type CurveSample } from "./contact-law.ts";
import type { LoadingBranch } from "./loading-branch.ts";
import { lawsAround, widestThatHolds } from "./local-reading.ts";
import { rangeOf } from "./smoothing.ts";

/** The deflection of the rig itself under a load. */
export interface Frame {
  deflectionAt(load: number): number;
  relativeU: number;
  /** The load up to which it was measured. */
  knownUpTo: number;
}

/** The specimen's position against the load, with the frame's deflection taken out. */
export interface LoadingCurve {
  /** The force reading at no load. */
  zero: Measured;
  greatestLoad: number;
  /** The level at which the cycle begins: above 0 if it is preloaded. */
  startLevel: number;
  /** Fitted from end to end, and whether it describes the curve. */
  law: ContactLaw;
  followsLaw: boolean;
  exponent?: Measured;
  slope?: Measured;
  /** Where the curve meets zero load. */
  contact: Measured;
  /** Position and its derivative in the level, at a level from 0 to 1. */
  readAt(level: number): { position: Measured; compliance?: Measured };
}

/** Means closer to zero load than this may belong to the slack. */
const LOADED = { noises: 5, level: 0.001 };
/** Travel with no force, as a share of all travel, that shows the specimen to be free at the start. */
const FREE_TRAVEL_SHARE = 0.03;
/** By how much χ² must fall for the first reading to be taken for an offset, not a preload. */
const OFFSET_GAIN = 4;
/** A force that reaches this share of its range on both sides of zero is a reversed load. */
const REVERSED_SHARE = 0.25;
/** The scatter about the law, over the deflection, above which the law does not describe the curve. */
const LAW_MISFIT = 0.015;
/** Differences between windows below these shares do not matter. */
const TOLERANCE = { position: 0.0005, compliance: 0.002 };

/** The loaded part of the branch, each mean weighted for the noise of both channels. */
function samplesOf(branch: LoadingBranch, zero: number, frame?: Frame, above = zero): CurveSample[] {
  const { displacement, force, noise } = branch;
  const greatestLoad = branch.peakForce.value - zero;
  const threshold =
    above + Math.min(Math.max(LOADED.noises * noise.force, LOADED.level * greatestLoad), greatestLoad / 10);
  const lastSlack = force.findLastIndex((value) => value <= threshold);
  // A mean that straddles the first touch lies off the curve.
  const first = lastSlack + (lastSlack >= 0 && force.length - lastSlack > 30 ? 2 : 1);
  const travel = rangeOf(displacement.subarray(first));
  return Array.from(force.subarray(first), (value, i) => {
    const level = (value - zero) / greatestLoad;
    const usualCompliance = (HERTZ_EXPONENT * travel * level ** (HERTZ_EXPONENT - 1)) / greatestLoad;
    return {
      level,
      position: displacement[first + i] - (frame?.deflectionAt(value - zero) ?? 0),
      weight: 1 / Math.hypot(noise.displacement, noise.force * usualCompliance, 1e-9 * travel),
    };
  });
}

/** Whether a law with its toe at the first reading fits better than one with its toe at a reading of zero. */
function startsAtToe(branch: LoadingBranch): boolean {
  const first = branch.start.force.value;
  const preloaded = samplesOf(branch, 0, undefined, first);
  const offset = samplesOf(branch, first).map((sample, i) => ({
    ...sample,
    weight: preloaded.at(i)?.weight ?? 0,
  }));
  const [asPreload, asOffset] = [preloaded, offset].map((samples) => bestLaw(samples)?.law);
  if (!asPreload || !asOffset) return false;
  return (asPreload.misfit / asOffset.misfit - 1) * asOffset.independentCount > OFFSET_GAIN;
}

/** A force that does not start at zero has an offset, or the specimen is preloaded. The curve tells which. */
function zeroOf(branch: LoadingBranch, reversed: boolean): Measured {
  const first = branch.start.force;
  const asRead = { value: 0, u: 0 };
  if (Math.abs(first.value) <= 3 * first.u) return asRead;
  if (first.value < 0) return reversed ? asRead : first;
  const free =
    branch.freeTravel > FREE_TRAVEL_SHARE * rangeOf(branch.displacement) + 5 * branch.noise.displacement;
  return free || startsAtToe(branch) ? first : asRead;
}

/** Whether the load swings well to both sides of a zero that the test starts from or the curve flattens at. */
export function isReversed(branch: LoadingBranch, firstForceOfTest: number): boolean {
  const [least, greatest] = [branch.start.force.value, branch.peakForce.value];
  const margin = REVERSED_SHARE * (greatest - least);
  return (
    least < -margin &&
    greatest > margin &&
    (Math.abs(firstForceOfTest) < margin || (least < -0.8 * greatest && -least < greatest / 0.8))
  );
}

/** The straight line of load on position between 10 and 90 % of the greatest load. */
function slopeOf(samples: CurveSample[], greatestLoad: number): Measured | undefined {
  const start = samples.findIndex(({ level }) => level >= 0.1);
  const end = samples.findLastIndex(({ level }) => level <= 0.9) + 1;
  const middle = start >= 0 && end - start >= 3 ? samples.slice(start, end) : samples;
  const positions = middle.map(({ position }) => position);
  return fitLine(
    positions,
    middle.map(({ level }) => level * greatestLoad),
  )?.slope;
}

/** Undefined if too few samples carry load. */
export function loadingCurveOf(
  branch: LoadingBranch,
  reversed: boolean,
  frame?: Frame,
): LoadingCurve | undefined {
  const zero = zeroOf(branch, reversed);
  const greatestLoad = branch.peakForce.value - zero.value;
  const samples = samplesOf(branch, zero.value, frame);
  const best = bestLaw(samples);
  if (!best) return undefined;
  const { law, lawExponent, exponent } = best;

  const travel = rangeOf(samples.map(({ position }) => position));
  const lawsAt = (level: number) => [
    law,
    ...lawsAround(samples, level, lawExponent, branch.noise.force / greatestLoad),
  ];
  const positionBy = (laws: ContactLaw[], level: number) =>
    widestThatHolds(
      laws.map((local) => local.positionAt(level)),
      TOLERANCE.position * travel,
    );
  const excessMisfit = Math.max(0, law.misfit - samples.length);
  const scatter = Math.sqrt(excessMisfit / sumOfSquares(samples.map(({ weight }) => weight)));
  return {
    zero,
    greatestLoad,
    startLevel: (branch.start.force.value - zero.value) / greatestLoad,
    law,
    followsLaw: scatter <= LAW_MISFIT * travel,
    exponent,
    slope: slopeOf(samples, greatestLoad),
    contact: positionBy(lawsAt(0), 0),
    readAt(level) {
      const laws = lawsAt(level);
      const compliances = laws.map((local) => local.complianceAt(level)).filter(({ value }) => value > 0);
      const tolerance = TOLERANCE.compliance * (compliances.at(-1)?.value ?? 0);
      return {
        position: positionBy(laws, level),
        compliance: compliances.length > 0 ? widestThatHolds(compliances, tolerance) : undefined,
      };
    },
  };
}
