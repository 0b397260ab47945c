import { extent } from "../numerics/statistics.ts";
import { CLIPPED, GOOD, SPIKE, type Series, type Stretch } from "./series.ts";

/** The greatest or the least value of a series, at which its sensor may have saturated. */
interface Rail {
  value: number;
  /** 1 for the upper rail and −1 for the lower. */
  side: number;
}

/** How near the rail, as a share of the range, a saturated reading may wander. */
const RAIL_WIDTH = 0.004;
/** A flat top that lasts longer than this many cycles is a hold. */
const LONGEST_CYCLES = 0.6;

function stretchesNear(values: Float64Array, { value, side }: Rail, width: number): Stretch[] {
  const limit = side * value - width;
  const stretches: Stretch[] = [];
  for (let start = 0; start < values.length; start++) {
    if (side * values[start] < limit) continue;
    let end = start + 1;
    while (end < values.length && side * values[end] >= limit) end++;
    stretches.push({ start, end });
    start = end;
  }
  return stretches;
}

/** A round peak spends as long within one width of its top as in the next three. This is by how many samples the top far outweighs that. */
function pileUp(depths: number[], width: number): number {
  const atTop = depths.filter((depth) => depth <= width).length;
  return atTop - 2.5 * (depths.filter((depth) => depth <= 4 * width).length - atTop);
}

/** With coarse counts, the next three hold many sound peaks too. No round peak fills its top count three times as much as the next. */
function crowdsTopCount(depths: number[], quantum: number): boolean {
  const [atTop, inTopTwo] = [0.5, 1.5].map(
    (counts) => depths.filter((depth) => depth < counts * quantum).length,
  );
  return atTop - 3 * (inTopTwo - atTop) > Math.max(10, 2 * Math.sqrt(atTop));
}

/** The stretches in which a series lies flat against a rail, if it does. */
function saturatedStretches(
  { values }: Series,
  rail: Rail,
  width: number,
  quantum: number,
  longest: number,
): Stretch[] {
  const softWidth = Math.max(width, quantum);
  const tops = stretchesNear(values, rail, 4 * softWidth).filter(
    ({ start, end }) => start > 0 && end - start <= longest,
  );
  const depths = tops.flatMap(({ start, end }) =>
    Array.from(values.subarray(start, end), (value) => rail.side * (rail.value - value)),
  );
  // Most converters stop at one exact value. An amplifier's limit is softer.
  const isHard =
    pileUp(depths, 0.8 * quantum) >= (quantum > width / 4 ? 5 : 3) || crowdsTopCount(depths, quantum);
  return isHard || pileUp(depths, softWidth) >= 6
    ? stretchesNear(values, rail, Math.max(width, quantum / 2))
    : [];
}

/** The series' flags, with the samples at which the sensor saturated marked too. */
export function flagsWithClipping(
  series: Series,
  toneHz: number,
  quantum: number,
  clipAt?: [number, number],
): Uint8Array {
  const { values, stepS } = series;
  const flags = series.flags.slice();
  const extremes = extent(flags.includes(SPIKE) ? values.filter((_, i) => flags[i] !== SPIKE) : values);
  const width = RAIL_WIDTH * (extremes[1] - extremes[0]);
  for (const [which, side] of [-1, 1].entries()) {
    const stretches =
      clipAt && side * (extremes[which] - clipAt[which]) >= 0
        ? stretchesNear(values, { value: clipAt[which], side }, 0)
        : saturatedStretches(
            series,
            { value: extremes[which], side },
            width,
            quantum,
            LONGEST_CYCLES / (toneHz * stepS),
          );
    for (const { start, end } of stretches) {
      for (let i = start; i < end; i++) if (flags[i] === GOOD) flags[i] = CLIPPED;
    }
  }
  return flags;
}
