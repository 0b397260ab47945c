import { extent } from "../../numerics/statistics.ts";
import { CLIPPED, GOOD, SPIKE, type Series, type Stretch } from "../../numerics/series.ts";

/** The greatest or the least value of a series, at which its sensor may have saturated. */
interface Rail {
  value: number;
  /** 1 for the upper rail and −1 for the lower. */
  side: number;
}

/** How near the rail, as a share of the range, a saturated reading may wander. */
const RAIL_WIDTH = 0.004;
/** A flat top that lasts longer than this many cycles is a hold. */
const MAX_FLAT_CYCLES = 0.6;
/** A round peak spends as long within one width of its top as in the next three. A clipped one spends this much longer. */
const PILE_UP_RATIO = 2.5;
/** How many samples must pile up beyond that: more where counts are coarse, or the limit is soft, as chance then gives some. */
const MIN_PILE_UP = { exact: 3, coarse: 5, soft: 6 };
/** No round peak fills its top count three times as much as the next, by ten samples and two standard errors. */
const TOP_COUNT = { ratio: 3, minExcess: 10, sigmas: 2 };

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

/** By how many samples the top outweighs that of a round peak. */
function pileUp(depths: number[], width: number): number {
  const atTop = depths.filter((depth) => depth <= width).length;
  return atTop - PILE_UP_RATIO * (depths.filter((depth) => depth <= 4 * width).length - atTop);
}

/** With coarse counts, the next three hold many sound peaks too.  */
function crowdsTopCount(depths: number[], quantum: number): boolean {
  const [atTop, inTopTwo] = [0.5, 1.5].map(
    (counts) => depths.filter((depth) => depth < counts * quantum).length,
  );
  return (
    atTop - TOP_COUNT.ratio * (inTopTwo - atTop) >
    Math.max(TOP_COUNT.minExcess, TOP_COUNT.sigmas * Math.sqrt(atTop))
  );
}

/** The stretches in which a series lies flat against a rail, if it does. */
function saturatedStretches(
  { values }: Series,
  rail: Rail,
  width: number,
  quantum: number,
  maxLength: number,
): Stretch[] {
  const softWidth = Math.max(width, quantum);
  const tops = stretchesNear(values, rail, 4 * softWidth).filter(
    ({ start, end }) => start > 0 && end - start <= maxLength,
  );
  const depths = tops.flatMap(({ start, end }) =>
    Array.from(values.subarray(start, end), (value) => rail.side * (rail.value - value)),
  );
  // Most converters stop at one exact value. An amplifier's limit is softer.
  const needed = quantum > width / 4 ? MIN_PILE_UP.coarse : MIN_PILE_UP.exact;
  const isHard = pileUp(depths, 0.8 * quantum) >= needed || crowdsTopCount(depths, quantum);
  return isHard || pileUp(depths, softWidth) >= MIN_PILE_UP.soft
    ? stretchesNear(values, rail, Math.max(width, quantum / 2))
    : [];
}

/** The series' flags, with the samples at which the sensor saturated marked too. One of endless range never does. */
export function flagsWithClipping(
  series: Series,
  toneHz: number,
  quantum: number,
  clipAt?: [number, number],
): Uint8Array {
  const { values, stepS } = series;
  const flags = series.flags.slice();
  if (clipAt && !clipAt.some(Number.isFinite)) return flags;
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
            MAX_FLAT_CYCLES / (toneHz * stepS),
          );
    for (const { start, end } of stretches) {
      for (let i = start; i < end; i++) if (flags[i] === GOOD) flags[i] = CLIPPED;
    }
  }
  return flags;
}
