import { extent } from "../numerics/statistics.ts";
import { CLIPPED, GOOD, SPIKE, type Series, type Stretch } from "./series.ts";

/** How near the extreme, as a share of the range, a saturated reading may wander. */
const RAIL_WIDTH = 0.004;

/** The stretches less than `width` short of `rail`. `side` is 1 for the upper rail and −1 for the lower. */
function stretchesNear({ values }: Series, rail: number, side: number, width: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = 0; start < values.length; start++) {
    if (side * (rail - values[start]) > width) continue;
    let end = start + 1;
    while (end < values.length && side * (rail - values[end]) <= width) end++;
    stretches.push({ start, end });
    start = end;
  }
  return stretches;
}

/**
 * A round peak spends as long within one width of its top as in the next three. This is by how many samples the top
 * far outweighs that. A flat stretch longer than `longest` is a hold.
 */
function pileUp(series: Series, rail: number, side: number, width: number, longest: number): number {
  const depthAt = (i: number) => side * (rail - series.values[i]);
  let atTop = 0;
  let justBelow = 0;
  for (const { start, end } of stretchesNear(series, rail, side, 4 * width)) {
    if (end - start > longest || start === 0) continue;
    for (let i = start; i < end; i++) {
      if (depthAt(i) <= width) atTop++;
      else justBelow++;
    }
  }
  return atTop - 2.5 * justBelow;
}

/** The series' flags, with the samples at which the sensor saturated marked too. */
export function flagsWithClipping(
  series: Series,
  toneHz: number,
  quantum: number,
  clipAt?: [number, number],
): Uint8Array {
  const flags = series.flags.slice();
  const rails = extent(
    series.flags.includes(SPIKE) ? series.values.filter((_, i) => series.flags[i] !== SPIKE) : series.values,
  );
  const width = Math.max(quantum / 2, RAIL_WIDTH * (rails[1] - rails[0]));
  const longest = 0.6 / (toneHz * series.stepS);
  [-1, 1].forEach((side, which) => {
    const known = clipAt !== undefined && side * (rails[which] - clipAt[which]) >= 0;
    // Most converters stop at one exact value. An amplifier's limit is softer.
    const pileUpWithin = (near: number) => pileUp(series, rails[which], side, near, longest);
    if (
      !known &&
      pileUpWithin(0.8 * quantum) < (quantum > width / 4 ? 5 : 3) &&
      pileUpWithin(Math.max(width, quantum)) < 6
    )
      return;
    const stretches = known
      ? stretchesNear(series, clipAt[which], side, 0)
      : stretchesNear(series, rails[which], side, width);
    for (const { start, end } of stretches) {
      for (let i = start; i < end; i++) if (flags[i] === GOOD) flags[i] = CLIPPED;
    }
  });
  return flags;
}
