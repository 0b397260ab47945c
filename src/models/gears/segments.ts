import type { Point } from "./conjugate.ts";
import { radians } from "./numerics.ts";

/**
 * A piece of a line of action, laid outward from the pitch point. A positive radius or turn bends the line away
 * from the pitch line, which raises the pressure angle. Without a length, it runs on to the tip circle.
 */
export type Segment = { turnDeg?: number } & (
  | { type: "straight"; lengthMm?: number }
  | { type: "arc"; radiusMm: number; lengthMm?: number }
  /** The involute of a circle, whose radius of curvature goes from `radiusMm` to `endRadiusMm`, of the same sign. */
  | { type: "involute"; radiusMm: number; endRadiusMm: number; lengthMm: number }
);

/** A place on a curve, and its direction there. */
export interface Pose extends Point {
  headingRad: number;
}

function alongArc(start: Pose, radiusMm: number, lengthMm: number): Pose {
  const turnRad = lengthMm / radiusMm;
  const chordMm = turnRad === 0 ? lengthMm : 2 * radiusMm * Math.sin(turnRad / 2);
  const chordRad = start.headingRad + turnRad / 2;
  return {
    xMm: start.xMm + chordMm * Math.cos(chordRad),
    yMm: start.yMm + chordMm * Math.sin(chordRad),
    headingRad: start.headingRad + turnRad,
  };
}

/** Along an involute ρ² grows evenly with length, and ρ grows by the base radius for each radian turned. */
function alongInvolute(start: Pose, segment: Segment & { type: "involute" }, lengthMm: number): Pose {
  const { radiusMm, endRadiusMm } = segment;
  const baseRadiusMm = (endRadiusMm ** 2 - radiusMm ** 2) / (2 * segment.lengthMm);
  const reachedRadiusMm = Math.sign(radiusMm) * Math.sqrt(radiusMm ** 2 + 2 * baseRadiusMm * lengthMm);
  const headingRad = start.headingRad + (2 * lengthMm) / (radiusMm + reachedRadiusMm);
  const fromBaseCentre = (curveRadiusMm: number, angleRad: number): Point => ({
    xMm: curveRadiusMm * Math.sin(angleRad) + baseRadiusMm * Math.cos(angleRad),
    yMm: baseRadiusMm * Math.sin(angleRad) - curveRadiusMm * Math.cos(angleRad),
  });
  const from = fromBaseCentre(radiusMm, start.headingRad);
  const to = fromBaseCentre(reachedRadiusMm, headingRad);
  return { xMm: start.xMm + to.xMm - from.xMm, yMm: start.yMm + to.yMm - from.yMm, headingRad };
}

/** Where a segment that begins at `start` has got to after `lengthMm`. */
export function poseAlong(start: Pose, segment: Segment, lengthMm: number): Pose {
  const turned = { ...start, headingRad: start.headingRad + radians(segment.turnDeg ?? 0) };
  if (segment.type === "involute") return alongInvolute(turned, segment, lengthMm);
  return alongArc(turned, segment.type === "arc" ? segment.radiusMm : Infinity, lengthMm);
}

export function tightestRadiusMm(segment: Segment): number {
  if (segment.type === "straight") return Infinity;
  return Math.min(
    Math.abs(segment.radiusMm),
    segment.type === "arc" ? Infinity : Math.abs(segment.endRadiusMm),
  );
}
