import { clamp, extent, mean, quantile, spreadSample, sumOfSquares } from "../numerics/statistics.ts";

/** The variance of a third difference of white noise, over that of the noise. */
const THIRD_DIFFERENCE_GAIN = 20;
/** The largest differences are corners of the ramp and spikes. Without them a normal variance shrinks to this share. */
const TRIM = { keptShare: 0.9, varianceLeft: 0.623 };
const NOISE_SAMPLES = 20_000;
/** A quarter of normal deviates are smaller in size than this. */
const NORMAL_LOWER_QUARTILE = 0.3186;
/** A difference below this share of the noise is zero but for rounding. */
const ROUNDING = 1e-6;

export function rangeOf(values: ArrayLike<number>): number {
  const [least, greatest] = extent(values);
  return greatest - least;
}

const thirdDifferenceSizes = (values: ArrayLike<number>) =>
  spreadSample(values.length - 3, NOISE_SAMPLES, (i) =>
    Math.abs(values[i + 3] - 3 * values[i + 2] + 3 * values[i + 1] - values[i]),
  );

/** The standard deviation of the noise on a smooth signal, from its third differences. It includes quantisation. */
export function noiseOf(values: ArrayLike<number>): number {
  const sizes = thirdDifferenceSizes(values);
  if (sizes.length === 0) return 0;
  const limit = quantile(sizes, TRIM.keptShare);
  const kept = sizes.filter((size) => size <= limit);
  return Math.sqrt(sumOfSquares(kept) / kept.length / TRIM.varianceLeft / THIRD_DIFFERENCE_GAIN);
}

/**
 * With few samples to a cycle, its bends pass for noise in `noiseOf`. The smallest third differences leave them out,
 * unless quantisation makes those zero.
 */
export function noiseBetweenBends(values: ArrayLike<number>): number {
  const noise = noiseOf(values);
  const small =
    quantile(thirdDifferenceSizes(values), 0.25) / NORMAL_LOWER_QUARTILE / Math.sqrt(THIRD_DIFFERENCE_GAIN);
  return small > ROUNDING * noise && small < noise / 2 ? small : noise;
}

/** The mean of each whole run of `size` values. */
export function blockMeans(values: Float64Array, size: number): Float64Array {
  return new Float64Array(Math.floor(values.length / size)).map((_, block) =>
    mean(values.subarray(block * size, (block + 1) * size)),
  );
}

/** A centred running mean over `reach` values to each side, or as many as there are. */
export function runningMean(values: Float64Array, reach: number): Float64Array {
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + values[i] - values[0];
  return values.map((_, i) => {
    const [start, end] = [i - reach, i + reach + 1].map((index) => clamp(index, 0, values.length));
    return values[0] + (totals[end] - totals[start]) / (end - start);
  });
}

/**
 * The indices at which the values turn back by more than `threshold`, troughs and peaks in turn.
 * The last is where they stood furthest since the last turn.
 */
export function reversals(values: ArrayLike<number>, threshold: number): number[] {
  const turns: number[] = [];
  let [lowest, highest, direction] = [0, 0, 0];
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[lowest]) lowest = i;
    if (values[i] > values[highest]) highest = i;
    if (direction <= 0 && values[i] - values[lowest] > threshold) {
      turns.push(lowest);
      [highest, direction] = [i, 1];
    } else if (direction >= 0 && values[highest] - values[i] > threshold) {
      turns.push(highest);
      [lowest, direction] = [i, -1];
    }
  }
  return direction === 0 ? [] : [...turns, direction > 0 ? highest : lowest];
}
