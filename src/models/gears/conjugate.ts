import { evenSteps } from "./numerics.ts";

/*
 * The frame of every mesh calculation: the pitch point W is the origin and x runs along the pitch line. The pinion's
 * centre is below and the wheel's above. The pinion drives, and the teeth move toward +x.
 */

/** A point of contact K, fixed by the common normal WK. */
export interface Touch {
  /** r, along WK. It is negative in approach, before the pitch point. */
  distanceMm: number;
  /** α, from the pitch line to WK. */
  angleRad: number;
  /** How far the pitch circles have rolled since contact was at W. */
  travelMm: number;
}

export interface Point {
  xMm: number;
  yMm: number;
}

/** A point on one side of a tooth: its radius, and its angle from the tooth's centre line. */
export interface ToothPoint {
  radiusMm: number;
  halfAngleRad: number;
}

/** The circle on which a gear rolls against a rack, and half the angle that a tooth takes up on it. */
export type RollingCircle = ToothPoint;

export function positionOf({ distanceMm, angleRad }: Pick<Touch, "distanceMm" | "angleRad">): Point {
  return { xMm: distanceMm * Math.cos(angleRad), yMm: distanceMm * Math.sin(angleRad) };
}

/** The same contact with the frame turned by half a turn, so that the wheel takes the pinion's place. */
export function seenFromWheel<Each extends Touch>(touch: Each): Each {
  return { ...touch, distanceMm: -touch.distanceMm, travelMm: -touch.travelMm };
}

/** The point of the rack that makes this contact, with the rack where it stands when contact is at W. */
export function rackPoint(touch: Touch): Point {
  const { xMm, yMm } = positionOf(touch);
  return { xMm: xMm - touch.travelMm, yMm };
}

/** The point of the lower gear's flank that makes this contact. */
export function flankPoint(touch: Touch, circle: RollingCircle): ToothPoint {
  const { xMm, yMm } = positionOf(touch);
  const aboveCentreMm = yMm + circle.radiusMm;
  return {
    radiusMm: Math.hypot(xMm, aboveCentreMm),
    halfAngleRad: circle.halfAngleRad + Math.atan2(xMm, aboveCentreMm) - touch.travelMm / circle.radiusMm,
  };
}

/** The arc that rounds a rack cutter's tip. It carries on from the cutter's flank without a corner. */
export interface Rounding {
  flankEnd: Point;
  /** Of the flank's normal at its end. */
  angleRad: number;
  radiusMm: number;
}

/** The contact made by the point of the rounding whose normal lies at `angleRad`: a right angle at the very tip. */
export function roundingTouch(rounding: Rounding, angleRad: number): Touch {
  const { flankEnd, radiusMm } = rounding;
  const xMm = flankEnd.xMm + radiusMm * (Math.cos(rounding.angleRad) - Math.cos(angleRad));
  const yMm = flankEnd.yMm + radiusMm * (Math.sin(rounding.angleRad) - Math.sin(angleRad));
  const distanceMm = yMm / Math.sin(angleRad);
  return { distanceMm, angleRad, travelMm: distanceMm * Math.cos(angleRad) - xMm };
}

/** The contacts that cut a root fillet, from the root circle up to the flank. */
export function filletTouches(rounding: Rounding, steps: number): Touch[] {
  return evenSteps(Math.PI / 2, rounding.angleRad, steps).map((angle) => roundingTouch(rounding, angle));
}
