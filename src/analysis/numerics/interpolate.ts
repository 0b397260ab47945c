import type { Signal } from "../../core/recording.ts";

/**
 * A signal at other times, which must not decrease, by straight lines between its samples. Beyond its ends, and in a gap
 * longer than `maxGapS`, a sample stands for `reachS` to either side of it, and there is NaN further off.
 */
export function interpolated(
  { timeS, values }: Signal,
  atS: Float64Array,
  { maxGapS = Infinity, reachS = Infinity } = {},
): Float64Array {
  if (atS === timeS) return values;
  let next = 0;
  return atS.map((wantedS) => {
    while (timeS[next] < wantedS) next++;
    const [sinceS, untilS] = [wantedS - timeS[next - 1], timeS[next] - wantedS];
    if (untilS > 0 && sinceS + untilS <= maxGapS)
      return values[next - 1] + ((values[next] - values[next - 1]) * sinceS) / (sinceS + untilS);
    if (untilS <= reachS && !(sinceS < untilS)) return values[next];
    return sinceS <= reachS ? values[next - 1] : NaN;
  });
}
