import { HERTZ_EXPONENT } from "../../models/bearing.ts";
import { clamp } from "../numerics/statistics.ts";
import type { CurveSample } from "./contact-law.ts";
import type { LoadingBranch } from "./loading-branch.ts";
import { rangeOf } from "./smoothing.ts";

/** The deflection of the rig itself under a load. */
export interface Frame {
  deflectionAt(load: number): number;
  relativeU: number;
  /** The load up to which it was measured. */
  knownUpTo: number;
}

/** Means closer to zero load than this may belong to the slack. */
const LOADED = { noises: 5, leastLevel: 0.0002, greatestLevel: 0.1 };
/** With this many loaded means, the first can be spared: it may straddle the touch, and then lies off the curve. */
const PLENTY = 30;

/** The part of the branch that is clearly `above` a force, each mean weighted for the noise of both channels. */
export function curveSamples(
  branch: LoadingBranch,
  zero: number,
  frame?: Frame,
  above = zero,
): CurveSample[] {
  const { displacement, force, noise } = branch;
  const greatestLoad = branch.peakForce.value - zero;
  const margin = clamp((LOADED.noises * noise.force) / greatestLoad, LOADED.leastLevel, LOADED.greatestLevel);
  const lastSlack = force.findLastIndex((value) => value <= above + margin * greatestLoad);
  const first = lastSlack + (force.length - lastSlack > PLENTY ? 2 : 1);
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
