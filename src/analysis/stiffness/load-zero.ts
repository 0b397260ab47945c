import type { Measured } from "../../core/measured.ts";
import { bestLaw } from "./contact-law.ts";
import { curveSamples } from "./curve-samples.ts";
import type { LoadingBranch } from "./loading-branch.ts";
import { rangeOf } from "./smoothing.ts";

export const AS_READ: Measured = { value: 0, u: 0 };

/** Travel with no rise in force shows that the specimen is free at the start. */
const FREE_TRAVEL = { share: 0.03, noises: 5 };
/** A first reading below this share of the greatest is as likely an offset as a preload. */
const SMALL_SHARE = 0.03;
/** A larger one is taken for a preload unless calling it an offset lowers χ² by this much. */
const PRELOAD_HEAD_START = 12;

/** By how much χ² falls if the law has its toe at the first reading, instead of at a reading of zero. */
function gainOfOffset(branch: LoadingBranch): number {
  const first = branch.start.force.value;
  const preloaded = curveSamples(branch, 0, undefined, first);
  const offset = preloaded.map((sample) => ({
    ...sample,
    level: (sample.level * branch.peakForce.value - first) / (branch.peakForce.value - first),
  }));
  const [asPreload, asOffset] = [preloaded, offset].map((samples) => bestLaw(samples)?.law);
  return asPreload && asOffset
    ? (asPreload.misfit / asOffset.misfit - 1) * asOffset.independentCount || 0
    : 0;
}

/**
 * The force reading at no load. A force that does not start at zero has an offset, or the specimen is preloaded.
 * Slack, or the shape of the curve, tells which; where it hardly does, the doubt goes into the uncertainty.
 */
export function loadZero(branch: LoadingBranch): Measured {
  const { start, freeTravel, displacement, noise, peakForce } = branch;
  const first = start.force;
  if (Math.abs(first.value) <= 3 * first.u) return AS_READ;
  const isFree =
    freeTravel > FREE_TRAVEL.share * rangeOf(displacement) + FREE_TRAVEL.noises * noise.displacement;
  if (first.value < 0 || isFree) return first;

  const gain = gainOfOffset(branch);
  if (first.value > SMALL_SHARE * peakForce.value) return gain > PRELOAD_HEAD_START ? first : AS_READ;
  const chosen = gain > 1 ? first : AS_READ;
  const doubt = first.value / Math.sqrt(1 + Math.exp(Math.abs(gain) / 2));
  return { value: chosen.value, u: Math.hypot(chosen.u, doubt) };
}
