import { extent } from "../numerics/statistics.ts";

/** A movement from one extreme to the next. Positions are indices. */
export interface Stroke {
  from: number;
  to: number;
  range: number;
  /** Where it passes half way. Unlike the extremes, this is sharp even on a flat top. */
  crossing: number;
}

/** A reversal smaller than this share of the stroke before it is ripple. It lets ζ reach 0.5. */
const LEAST_REVERSAL = 0.12;
/** The most by which one half period may differ from the last within one free vibration. */
const PACE_CHANGE = 1.5;
/** The most by which a half period may differ from that of the tone. */
export const PACE_RANGE = 3.3;

function strokeBetween(values: Float64Array, from: number, to: number): Stroke {
  const level = (values[from] + values[to]) / 2;
  const direction = Math.sign(values[to] - values[from]);
  // Counting the samples short of the level is steadier in noise than taking the first one past it.
  let last = from - 1;
  for (let i = from; i < to; i++) if (direction * (values[i] - level) < 0) last++;
  const fraction = (level - values[last]) / (values[last + 1] - values[last]);
  const crossing = last + (fraction >= 0 && fraction <= 1 ? fraction : 0.5);
  return { from, to, range: Math.abs(values[to] - values[from]), crossing };
}

/** Every stroke of more than `leastRange`, in order. The last may end where the values do. */
export function findStrokes(values: Float64Array, leastRange: number): Stroke[] {
  const strokes: Stroke[] = [];
  let [low, high, i] = [0, 0, 0];
  for (; i < values.length && values[high] - values[low] <= leastRange; i++) {
    if (values[i] < values[low]) low = i;
    if (values[i] > values[high]) high = i;
  }
  if (values[high] - values[low] <= leastRange) return [];
  let from = Math.min(low, high);
  let to = Math.max(low, high);
  for (; i < values.length; i++) {
    const range = values[to] - values[from];
    const retreat = Math.sign(range) * (values[to] - values[i]);
    if (retreat < 0) to = i;
    else if (retreat > Math.max(leastRange, LEAST_REVERSAL * Math.abs(range))) {
      strokes.push(strokeBetween(values, from, to));
      from = to;
      to = i;
    }
  }
  strokes.push(strokeBetween(values, from, to));
  return strokes;
}

/** Where the run of evenly paced strokes that starts at `first` ends. */
function endOfRun(strokes: Stroke[], first: number, halfPeriod: number): number {
  let pace = NaN;
  for (let next = first + 1; next < strokes.length; next++) {
    const interval = strokes[next].crossing - strokes[next - 1].crossing;
    const differs = (other: number, factor: number) => interval > other * factor || interval < other / factor;
    if (differs(halfPeriod, PACE_RANGE) || differs(pace, PACE_CHANGE)) return next;
    pace = Number.isNaN(pace) ? interval : (pace + interval) / 2;
  }
  return strokes.length;
}

/**
 * The first strong run of evenly paced strokes, from its largest on. What comes before is the lead-in: the draw, the
 * hold, the strike or the build-up. Ranges within `tolerance` count as equal.
 */
export function freeRun(strokes: Stroke[], halfPeriod: number, tolerance: number): Stroke[] {
  const runs: Stroke[][] = [];
  for (let first = 0; first < strokes.length;) {
    const end = endOfRun(strokes, first, halfPeriod);
    if (end - first < 3 && end < strokes.length) {
      if (end - first === 2) runs.push(strokes.slice(first, end));
      first++;
      continue;
    }
    const run = strokes.slice(first, end);
    const [, greatest] = extent(run.map(({ range }) => range));
    runs.push(
      run.slice(run.findIndex(({ range }) => range >= Math.max(0.98 * greatest - tolerance, 0.8 * greatest))),
    );
    first = Math.max(first + 1, end - 1);
  }
  const paced = runs.filter((run) => run.length >= 2);
  const [, strongest] = extent(paced.map(([{ range }]) => range));
  const strong = paced.filter(([{ range }]) => range >= 0.35 * strongest);
  // A few strokes of the strike itself can fall into step by chance.
  const [, longest] = extent(strong.map(({ length }) => length));
  return strong.find(({ length }) => length >= Math.min(6, longest)) ?? [];
}
