import { extent, median } from "../../analysis/numerics/statistics.ts";
import { noiseOf, rangeOf, reversals } from "../../analysis/stiffness/smoothing.ts";

const SWING = { noises: 8, shareOfRange: 0.1 };
const MIN_TURNS = 5;
/** The last stretch of a capture, in which a tap has died away and noise has not. */
const END_SHARE = 0.15;

/** A tap swings to both sides of its resting place and dies away. Load cycles go one way, or keep their size. */
export function rings(values: Float64Array): boolean {
  const [least, greatest] = extent(values);
  const range = greatest - least;
  const threshold = Math.min(Math.max(SWING.noises * noiseOf(values), SWING.shareOfRange * range), range / 4);
  const turns = reversals(values, threshold);
  if (turns.length < MIN_TURNS) return false;
  const rest = median(values);
  const lastSwing = Math.abs(values[turns[turns.length - 2]] - values[turns[turns.length - 3]]);
  const atEnd = rangeOf(values.subarray(Math.floor((1 - END_SHARE) * values.length)));
  return Math.min(greatest - rest, rest - least) > range / 5 && Math.max(lastSwing, atEnd) < range / 2;
}
