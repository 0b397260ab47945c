/** A movement from one extreme to the next. Positions are indices. */
export interface Stroke {
  from: number;
  to: number;
  range: number;
  /** Where it passes half way. Unlike the extremes, this is sharp even on a flat top. */
  crossing: number;
}

/** A reversal smaller than this share of the stroke before it is ripple. It lets ζ reach 0.5. */
const MIN_REVERSAL = 0.12;
/** The most by which a half period may differ from that of the tone. */
export const MAX_PACE_RATIO = 3.3;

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

/** Every stroke of more than `minRange`, in order. The last may end where the values do. */
export function findStrokes(values: Float64Array, minRange: number): Stroke[] {
  const strokes: Stroke[] = [];
  let [low, high, i] = [0, 0, 0];
  for (; i < values.length && values[high] - values[low] <= minRange; i++) {
    if (values[i] < values[low]) low = i;
    if (values[i] > values[high]) high = i;
  }
  if (values[high] - values[low] <= minRange) return [];
  let from = Math.min(low, high);
  let to = Math.max(low, high);
  for (; i < values.length; i++) {
    const range = values[to] - values[from];
    const retreat = Math.sign(range) * (values[to] - values[i]);
    if (retreat < 0) to = i;
    else if (retreat > Math.max(minRange, MIN_REVERSAL * Math.abs(range))) {
      strokes.push(strokeBetween(values, from, to));
      from = to;
      to = i;
    }
  }
  strokes.push(strokeBetween(values, from, to));
  return strokes;
}
