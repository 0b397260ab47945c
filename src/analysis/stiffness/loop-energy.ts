import type { Measured } from "../../core/measured.ts";
import { indexOfGreatest } from "../numerics/statistics.ts";
import type { Frame } from "./curve-samples.ts";
import type { LoadRecord, Noise } from "./load-record.ts";
import { noiseOfMean, type LoadingBranch } from "./loading-branch.ts";
import type { LoadingCurve } from "./loading-curve.ts";
import { blockMeans } from "./smoothing.ts";

/** The load must come back to within this share of its rise for the loop to count as closed. */
const RETURN_SHARE = 0.15;

export interface Loop {
  /** The area between loading and unloading, in force times displacement. */
  energyLost: Measured;
  /** ψ: that area over the work done in loading. */
  absorption: Measured;
}

/** ∫ load · d position by trapezoids. */
function workAlong(position: Float64Array, load: Float64Array): number {
  let work = 0;
  for (let i = 1; i < load.length; i++)
    work += ((load[i] + load[i - 1]) / 2) * (position[i] - position[i - 1]);
  return work;
}

/** Noise in a corner of the polygon moves its area by half the distance between its neighbours. */
function areaDeviation(position: Float64Array, load: Float64Array, noise: Noise): number {
  const count = load.length;
  let variance = 0;
  for (let i = 0; i < count; i++) {
    const across = (values: Float64Array) => (values[(i + 1) % count] - values[(i + count - 1) % count]) / 2;
    variance += (noise.force * across(position)) ** 2 + (noise.displacement * across(load)) ** 2;
  }
  // The distances are noisy themselves, which counts the product of the two noises twice.
  return Math.sqrt(Math.max(variance / 2, variance - (count * (noise.force * noise.displacement) ** 2) / 2));
}

/** ∮ load · d position, with the last point joined to the first. */
export function loopArea(position: Float64Array, load: Float64Array, noise: Noise): Measured {
  const last = load.length - 1;
  const closing = ((load[0] + load[last]) / 2) * (position[0] - position[last]);
  return { value: workAlong(position, load) + closing, u: areaDeviation(position, load, noise) };
}

/** Undefined where the specimen is not unloaded again, or gives way instead of springing back. */
export function loopOf(
  cycle: LoadRecord,
  branch: LoadingBranch,
  curve: LoadingCurve,
  frame?: Frame,
): Loop | undefined {
  const size = branch.quietSize;
  const load = blockMeans(cycle.force, size).map((force) => force - curve.zero.value);
  const position = blockMeans(cycle.displacement, size).map(
    (displacement, i) => displacement - (frame?.deflectionAt(load[i]) ?? 0),
  );
  const [peak, last] = [indexOfGreatest(load), load.length - 1];
  const floor = Math.max(load[0], 0);
  const returns =
    Math.abs(load[last] - load[0]) <= RETURN_SHARE * (load[peak] - floor) && position[last] < position[peak];
  if (!returns) return undefined;

  const noise = noiseOfMean(branch.sampleNoise, size);
  const energyLost = loopArea(position, load, noise);
  const furthest = indexOfGreatest(position) + 1;
  const pressing = load.subarray(0, furthest).map((value) => Math.abs(value - floor));
  const work = workAlong(position, pressing);
  if (!(work > 0)) return undefined;
  const workRelativeU = (noise.displacement * curve.greatestLoad) / work;
  const absorption = energyLost.value / work;
  return {
    energyLost,
    absorption: { value: absorption, u: Math.hypot(energyLost.u / work, absorption * workRelativeU) },
  };
}
