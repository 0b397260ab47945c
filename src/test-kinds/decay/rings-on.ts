import { extent, median } from "../../analysis/numerics/statistics.ts";
import { noiseOf, rangeOf, reversals } from "../../analysis/stiffness/smoothing.ts";

/** A force has stopped once it stays within this share of its range. */
const STOPPED_SHARE = 0.1;
/** The swings after it stand clear of the noise and of the whole motion's range, and the first are not small. */
const SWING = { noises: 8, share: 0.02, firstShare: 0.1 };
const MIN_TURNS = 6;

/** Where a motion swings on after its force has stopped, the samples in half a cycle. */
export function ringsOn(force: Float64Array, motion: Float64Array): number | undefined {
  const [read, moved] = [force, motion].map((values) => values.filter(Number.isFinite));
  const rest = median(read.subarray(-Math.ceil(read.length / 50)));
  const limit = STOPPED_SHARE * rangeOf(read);
  const stopped = force.findLastIndex((value) => Math.abs(value - rest) > limit);
  const after = motion.subarray(stopped + 1).filter(Number.isFinite);
  const [least, greatest] = extent(moved);
  if (!(rangeOf(after) > SWING.firstShare * (greatest - least))) return undefined;
  const quiet = after.subarray(after.length >> 1);
  const threshold = Math.max(SWING.noises * noiseOf(quiet), SWING.share * (greatest - least));
  const turns = reversals(after, Math.min(threshold, rangeOf(after) / 4));
  return turns.length >= MIN_TURNS ? (turns[MIN_TURNS - 1] - turns[0]) / (MIN_TURNS - 1) : undefined;
}
