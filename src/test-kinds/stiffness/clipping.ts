import { extent } from "../../analysis/numerics/statistics.ts";
import { noiseOf } from "../../analysis/stiffness/smoothing.ts";
import { saturates, type Capture, type CapturedChannel } from "../../kinds/capture.ts";

/** A reading that is only held between conversions, or rounded, stays as long on the way up as at the top. */
const MIN_TOP_OVER_USUAL = 3;
/** The other channel must go on and come back by this share of its range, and by so many times its noise. */
const MIN_OVERSHOOT = { shareOfRange: 0.02, noises: 8 };

/** The first and last row of a flat stretch at one of the channel's extremes, if it is far longer than the others. */
function flatTop(values: Float64Array, top: number): [first: number, last: number] | undefined {
  const [first, last] = [values.indexOf(top), values.lastIndexOf(top)];
  const atTop = values.subarray(first, last + 1).filter((value) => value === top).length;
  const changes = values.filter((value, i) => value !== values[i - 1]).length;
  const usualRows = (values.length - atTop) / changes;
  const isFlat = atTop > 0.9 * (last - first) && atTop > MIN_TOP_OVER_USUAL * Math.max(1, usualRows);
  return isFlat ? [first, last] : undefined;
}

/** Under a load that is truly held the other channel stays or creeps on. It does not rise and fall again. */
function staysWhileOtherTurns(values: Float64Array, other: Float64Array): boolean {
  const [min, max] = extent(values);
  const top = flatTop(values, Math.abs(max - values[0]) > Math.abs(min - values[0]) ? max : min);
  if (!top) return false;
  const ends = top.map((row) => other[row]);
  const [low, high] = extent(other.subarray(top[0], top[1] + 1));
  const overshoot = Math.max(high - Math.max(...ends), Math.min(...ends) - low);
  const [otherMin, otherMax] = extent(other);
  return (
    overshoot > MIN_OVERSHOOT.shareOfRange * (otherMax - otherMin) &&
    overshoot > MIN_OVERSHOOT.noises * noiseOf(other.filter(Number.isFinite))
  );
}

/** The channel that ran out of range in one load cycle: by its known range, or else by its flat top. */
export function clippedChannel({ displacement, force }: Capture): CapturedChannel | undefined {
  if (!displacement || !force) return undefined;
  const isClipped = (channel: CapturedChannel, other: CapturedChannel) =>
    saturates(channel) || staysWhileOtherTurns(channel.values, other.values);
  if (isClipped(displacement, force)) return displacement;
  return isClipped(force, displacement) ? force : undefined;
}
