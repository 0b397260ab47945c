import { formatNumber } from "../../core/number-text.ts";
import type { Point } from "./conjugate.ts";
import { rollingSpeeds, type LinePoint } from "./contact.ts";
import { boundary, evenSteps, radians } from "./numerics.ts";
import { GEAR_NAMES, impossibleGeometry, type Pair } from "./pair.ts";
import { poseAlong, tightestRadiusMm, type Pose, type Segment } from "./segments.ts";

/** Approach is the half of the line before the pitch point, and recess the half after it. */
export type Half = "approach" | "recess";

/** Each half is laid outward from the pitch point, and runs on straight after its last segment. */
export interface LineDesign extends Record<Half, Segment[]> {
  /** The line's angle at the pitch point; by default, the involute pair's working angle. */
  pitchAngleDeg?: number;
}

/** In modules. It keeps a recovered flank's chords within about 10⁻⁴ modules of the curve. */
const STEP = 0.02;
/** In modules. */
const LEAST_RADIUS = 0.05;
const STEEPEST_RAD = radians(80);

const outward = (half: Half) => (half === "approach" ? -1 : 1);

/** The approach is drawn turned by half a turn about W, so that poses of both halves have x ≥ 0. */
export function linePointOf(half: Half, pose: Pose, segment: Segment, travelMm = 0): LinePoint {
  const reachMm = Math.hypot(pose.xMm, pose.yMm);
  const angleRad = reachMm > 0 ? Math.atan2(pose.yMm, pose.xMm) : pose.headingRad;
  // At W itself tan λ/r is 0/0. Its limit is half the line's curvature.
  const turnAtPitchPoint = segment.type === "straight" ? 0 : 1 / (2 * segment.radiusMm);
  const turnRadPerMm = reachMm > 0 ? Math.tan(pose.headingRad - angleRad) / reachMm : turnAtPitchPoint;
  const sign = outward(half);
  return {
    distanceMm: sign * reachMm,
    angleRad,
    travelMm: sign * travelMm,
    turnRadPerMm: sign * turnRadPerMm,
  };
}

/** The approach ends on the wheel's tip circle, and the recess on the pinion's. */
export function isWithinTip({ gears }: Pair, half: Half, { xMm, yMm }: Point): boolean {
  const { pitchRadiusMm, tipRadiusMm } = gears[half === "approach" ? 1 : 0];
  return Math.hypot(xMm, yMm + pitchRadiusMm) < tipRadiusMm;
}

/** The rack advances by dr/cos α, and dr is cos λ for each unit of the line's length. */
function travelPerLength({ xMm, yMm, headingRad }: Pose): number {
  const angleRad = xMm === 0 && yMm === 0 ? headingRad : Math.atan2(yMm, xMm);
  return Math.cos(headingRad - angleRad) / Math.cos(angleRad);
}

/** Simpson's rule over one step. */
function travelBetween(poseAt: (lengthMm: number) => Pose, fromMm: number, toMm: number): number {
  const [first, middle, last] = evenSteps(fromMm, toMm, 2).map((at) => travelPerLength(poseAt(at)));
  return ((first + 4 * middle + last) * (toMm - fromMm)) / 6;
}

/** Why no pair of flanks can touch here, if none can. */
function faultAt(pair: Pair, pose: Pose, point: LinePoint): string | undefined {
  if (point.distanceMm === 0) return undefined;
  if (point.angleRad <= 0) return "crosses the pitch line";
  if (point.angleRad > STEEPEST_RAD) return "is too steep to drive the wheel";
  if (Math.cos(pose.headingRad - point.angleRad) <= 0) return "turns back toward the pitch point";
  const cusp = rollingSpeeds(pair, point).findIndex((speed) => speed <= 0);
  return cusp < 0 ? undefined : `undercuts the ${GEAR_NAMES[cusp]}'s flank`;
}

function refuse(half: Half, index: number, count: number, fault: string, point: LinePoint) {
  const culprit = index < count ? `${half}[${index + 1}]` : `The straight end of the ${half}`;
  const remedy =
    index < count ? "Change its radiusMm, turnDeg or lengthMm" : "Bend the line, or change the shift";
  const where = `${formatNumber(Math.abs(point.distanceMm), 3)} mm from the pitch point`;
  return impossibleGeometry(`${culprit} ${fault} ${where}, before it reaches the tip circle. ${remedy}.`);
}

function stepAlongMm({ rack }: Pair, segment: Segment, name: string): number {
  const radiusMm = tightestRadiusMm(segment);
  const leastMm = LEAST_RADIUS * rack.moduleMm;
  if (radiusMm >= leastMm) return Math.min(STEP * rack.moduleMm, radiusMm / 20);
  throw impossibleGeometry(
    `${name} has a radius under ${formatNumber(leastMm)} mm, which is a corner. Use turnDeg in its place.`,
  );
}

/** One half, from the pitch point out to the tip circle. A joint appears twice, once with each slope. */
function traceHalf(pair: Pair, half: Half, segments: Segment[], headingRad: number): LinePoint[] {
  if (segments.at(0)?.turnDeg) {
    throw impossibleGeometry(
      `${half}[1] has a turnDeg, which would put a corner in the flanks at the pitch point. Use pitchAngleDeg.`,
    );
  }
  const points: LinePoint[] = [];
  let start: Pose = { xMm: 0, yMm: 0, headingRad };
  let travelMm = 0;

  for (const [index, segment] of [...segments, { type: "straight" } satisfies Segment].entries()) {
    const poseAt = (lengthMm: number) => poseAlong(start, segment, lengthMm);
    const isWithin = (lengthMm: number) => isWithinTip(pair, half, poseAt(lengthMm));
    const add = (lengthMm: number) => {
      const point = linePointOf(half, poseAt(lengthMm), segment, travelMm);
      const fault = faultAt(pair, poseAt(lengthMm), point);
      if (fault) throw refuse(half, index, segments.length, fault, point);
      points.push(point);
    };

    const wholeMm = ("lengthMm" in segment ? segment.lengthMm : undefined) ?? Infinity;
    const stepMm = stepAlongMm(pair, segment, `${half}[${index + 1}]`);
    add(0);
    for (let doneMm = 0; doneMm < wholeMm;) {
      const stepEndMm = Math.min(doneMm + stepMm, wholeMm);
      const reachedMm = isWithin(stepEndMm) ? stepEndMm : boundary(isWithin, doneMm, stepEndMm);
      travelMm += travelBetween(poseAt, doneMm, reachedMm);
      add(reachedMm);
      if (reachedMm < stepEndMm) return points;
      doneMm = reachedMm;
    }
    start = poseAt(wholeMm);
  }
  return points;
}

/** A composed line of action between the pair's tip circles, from first contact to last. */
export function traceLine(pair: Pair, design: LineDesign): LinePoint[] {
  if (pair.gears.some(({ tipRadiusMm, pitchRadiusMm }) => tipRadiusMm <= pitchRadiusMm)) {
    throw impossibleGeometry(
      "With this shift the pitch point lies outside a tip circle, and a line of action is laid from it. " +
        "Share the shift more evenly.",
    );
  }
  const { pitchAngleDeg } = design;
  const headingRad = pitchAngleDeg === undefined ? pair.workingAngleRad : radians(pitchAngleDeg);
  return [
    ...traceHalf(pair, "approach", design.approach, headingRad).reverse(),
    ...traceHalf(pair, "recess", design.recess, headingRad),
  ];
}
