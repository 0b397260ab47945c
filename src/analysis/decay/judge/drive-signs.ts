// What a drive leaves in the size and pace of a vibration's strokes, and a free decay does not.
import { timeAt } from "../../numerics/series.ts";
import { extent, indexOfGreatest, median } from "../../numerics/statistics.ts";
import type { Event } from "../detect/events.ts";
import { whiteNoise } from "../signal/noise.ts";
import { samplesPerCycle, smoothed, thinned } from "../signal/resample.ts";
import { findStrokes, type Stroke } from "../signal/strokes.ts";

/** An event's strokes from one extreme to the next, whether free or driven. */
export interface Course {
  /** When each passes half way. */
  timesS: number[];
  ranges: number[];
  /** The least range that counts as a stroke. */
  minRange: number;
}

/** Enough to follow a sweep to several times the tone. */
const SAMPLES_PER_CYCLE = 40;
const MIN_STROKE = { sigmas: 8, counts: 3, share: 0.002 };

export function courseOf({
  series: given,
  toneHz,
  quantum,
}: Pick<Event, "series" | "toneHz" | "quantum">): Course {
  const series = thinned(given, toneHz, SAMPLES_PER_CYCLE);
  const width = 2 * Math.floor(samplesPerCycle(series, toneHz) / 20) + 1;
  const values = smoothed(series.values, width);
  const [min, max] = extent(values);
  const { sigmas, counts, share } = MIN_STROKE;
  const noise = whiteNoise(series, toneHz) / Math.sqrt(width);
  const minRange = Math.max(sigmas * noise, counts * quantum, share * (max - min));
  // The end of the series may cut the last stroke short.
  const strokes = findStrokes(values, minRange).slice(0, -1);
  return {
    timesS: strokes.map(({ crossing }) => timeAt(series, crossing)),
    ranges: strokes.map(({ range }) => range),
    minRange,
  };
}

/** A sweep is judged in so many blocks of equal time, of which so many must each hold two cycles and lie on its line. */
const SWEEP = { blocks: 12, minOnLine: 8, minStrokes: 4 };
/** As shares of the whole change in frequency: how far off the line the steps of a stepped sine lie, and a smooth sweep. */
const OFF_LINE = { stepped: 0.08, smooth: 0.02 };
const MIN_CHANGE = 0.03;
/** Above its resonance a swept mass moves ever less at an ever faster pace. No spring softens steadily by this much. */
const MIN_RISE = 0.2;
/** A sweep makes half of its change in the second half of the time. A fall that makes under this share has levelled off. */
const MAX_LATE_FALL = 0.35;

interface Block {
  index: number;
  frequencyHz: number;
  range: number;
}

function blocksOf({ timesS, ranges }: Course): Block[] {
  const lengthS = (timesS[timesS.length - 1] - timesS[0]) / SWEEP.blocks;
  const members = Array.from({ length: SWEEP.blocks }, (): number[] => []);
  for (let k = 1; k + 1 < timesS.length; k++) members[Math.floor((timesS[k] - timesS[0]) / lengthS)].push(k);
  return members.flatMap((strokes, index) => {
    if (strokes.length < SWEEP.minStrokes) return [];
    const frequencyHz = 1 / median(strokes.map((k) => timesS[k + 1] - timesS[k - 1]));
    return { index, frequencyHz, range: median(strokes.map((k) => ranges[k])) };
  });
}

/** The blocks whose frequency, on the given scale, lies on one line in time. It is the median line of Theil and Sen. */
function onLine(blocks: Block[], scale: (frequencyHz: number) => number, tolerance: number): Block[] {
  const points = blocks.map(({ index, frequencyHz }) => [index, scale(frequencyHz)]);
  const slope = median(
    points.flatMap(([x, y], k) => points.slice(0, k).map(([otherX, otherY]) => (y - otherY) / (x - otherX))),
  );
  const start = median(points.map(([x, y]) => y - slope * x));
  const allowed = tolerance * Math.abs(slope) * SWEEP.blocks;
  return blocks.filter((_, k) => Math.abs(points[k][1] - start - slope * points[k][0]) < allowed);
}

/**
 * Whether the frequency moves at a steady rate, as a linear or logarithmic sweep's does. A free vibration's frequency
 * follows its amplitude: it does not move one way through a rise and a fall, nor move on once the fall has levelled off.
 */
export function isSwept(course: Course): boolean {
  if (course.ranges.length < SWEEP.minOnLine * SWEEP.minStrokes) return false;
  const all = blocksOf(course);
  return [Number, Math.log].some((scale) => {
    const blocks = onLine(all, scale, OFF_LINE.stepped);
    if (blocks.length < SWEEP.minOnLine) return false;
    const [first, middle, last] = [blocks[0], blocks[blocks.length >> 1], blocks[blocks.length - 1]];
    const change = last.frequencyHz / first.frequencyHz - 1;
    if (Math.abs(change) < MIN_CHANGE) return false;
    if (indexOfGreatest(blocks.map(({ range }) => range)) > 0) return true;
    if (onLine(all, scale, OFF_LINE.smooth).length < SWEEP.minOnLine) return false;
    const lateTime = (last.index - middle.index) / (last.index - first.index);
    const lateFall = Math.log(middle.range / last.range) / Math.log(first.range / last.range);
    return change > MIN_RISE || lateFall < 2 * lateTime * MAX_LATE_FALL;
  });
}

/** Where the ranges last fall through a level, as an index with a fraction. NaN if they never do. */
function lastFall(ranges: number[], level: number): number {
  const k = ranges.findLastIndex((range) => range >= level);
  return k + Math.log(ranges[k] / level) / Math.log(ranges[k] / ranges[k + 1]);
}

/** A free decay passes between these shares of a level in under half the time that it takes to fall on to the third. */
const HOLD = { above: 1.1, below: 0.94, fallen: 0.6, minStrokes: 6 };
/** Levels are tried 3 % apart, from a tenth of the greatest. */
const LEVELS = { least: 0.1, ratio: 1.03 };

/** A stretch of strokes, by their indices. */
export interface Hold {
  first: number;
  last: number;
  level: number;
}

/** The last stretch in which a drive held the amplitude, before it fell. */
export function lastHold({ ranges }: Course): Hold | undefined {
  const [, greatest] = extent(ranges);
  for (let level = LEVELS.least * greatest; level < greatest; level *= LEVELS.ratio) {
    const last = Math.floor(lastFall(ranges, HOLD.below * level));
    const falling = lastFall(ranges, HOLD.fallen * level) - last;
    let first = last;
    while (ranges[first - 1] < HOLD.above * level && ranges[first - 1] > level / HOLD.above) first--;
    if (last - first >= Math.max(HOLD.minStrokes, falling))
      return { first, last, level: median(ranges.slice(first, last)) };
  }
  return undefined;
}

/** A fall is judged between these shares of its start. */
const FALL = { from: 0.9, to: 0.3, minRatio: 1.4 };
/** A fall that slows by less than this share of what an exponential would is a straight line, or steepens. */
const MIN_SLOWING = 0.2;
/** Times to rise and to fall that are this close were programmed. */
const MIRROR_TOLERANCE = 0.15;
/** Two paces are one if they differ by under 0.5 %, and a tenth of a stroke over the fall. */
const SAME_PACE = { share: 0.005, strokes: 0.1 };

/**
 * Whether the amplitude was turned down: after a hold, or after a rise that it mirrors, it falls in a straight line or
 * ever faster, at the pace that it had. Dry friction falls in a line too, but alone it lets no drive hold a resonance.
 */
export function isRampedDown({ timesS, ranges }: Course, hold?: Hold): boolean {
  const level = hold?.level ?? extent(ranges)[1];
  const [high, low] = [FALL.from * level, Math.max(FALL.to * level, 1.05 * ranges[ranges.length - 1])];
  if (!(high > FALL.minRatio * low)) return false;
  const middle = (high + low) / 2;
  const [start, halfWay, end] = [high, middle, low].map((each) => lastFall(ranges, each));
  const exponential = Math.log(middle / low) / Math.log(high / middle);
  if ((end - halfWay) / (halfWay - start) - 1 > MIN_SLOWING * (exponential - 1)) return false;

  const [risen, rising] = [high, low].map((each) => ranges.length - 1 - lastFall(ranges.toReversed(), each));
  const isMirrored = Math.abs((risen - rising) / (end - start) - 1) < MIRROR_TOLERANCE;
  if (!hold && !(isMirrored && end - start >= HOLD.minStrokes)) return false;
  const paceOf = (from: number, to: number) => {
    const [first, strokes] = [Math.floor(from), 2 * Math.max(1, Math.floor((to - from) / 2))];
    return (timesS[first + strokes] - timesS[first]) / strokes;
  };
  const drivePace = hold ? paceOf(hold.first, hold.last) : paceOf(rising, risen);
  return Math.abs(paceOf(start, end) / drivePace - 1) < SAME_PACE.share + SAME_PACE.strokes / (end - start);
}

/** A ring-down is followed back in steps of this ratio, each taking between half and twice as long as the next. */
const RING_DOWN = { ratio: 1.5, maxPaceChange: 2, minSteps: 3, overNoise: 2 };

/** When the last steady fall began, where the vibration ends in one. */
export function ringDownS({ timesS, ranges, minRange }: Course): number | undefined {
  const { ratio, maxPaceChange, minSteps, overNoise } = RING_DOWN;
  let level = Math.max(overNoise * minRange, 1.1 * ranges[ranges.length - 1]);
  const falls = [lastFall(ranges, level)];
  for (;;) {
    const fall = lastFall(ranges, (level *= ratio));
    const change = (falls[0] - fall) / (falls[1] - falls[0]);
    if (Number.isNaN(fall) || change > maxPaceChange || change < 1 / maxPaceChange) break;
    falls.unshift(fall);
  }
  return falls.length > minSteps ? timesS[Math.floor(falls[0])] : undefined;
}

/** A swell gains this factor, over more strokes than a strike or a draw takes, and reaches this share of the greatest. */
const SWELL = { ratio: 1.3, minStrokes: 4, minShare: 0.3, minCount: 3 };

/** Whether the vibration builds up gradually again and again, as under a random drive. */
export function swellsOften({ ranges }: Course): boolean {
  const logRanges = Float64Array.from(ranges, Math.log);
  const least = Math.log(SWELL.minShare * extent(ranges)[1]);
  const isSwell = ({ from, to, range }: Stroke) => {
    // A strike makes most of its rise in two strokes.
    const [, steepest] = extent(
      logRanges.subarray(from + 2, to + 1).map((end, k) => end - logRanges[from + k]),
    );
    return (
      logRanges[to] > Math.max(least, logRanges[from]) &&
      to - from >= SWELL.minStrokes &&
      steepest < range / 2
    );
  };
  return findStrokes(logRanges, Math.log(SWELL.ratio)).filter(isSwell).length >= SWELL.minCount;
}
