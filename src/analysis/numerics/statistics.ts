/** The median absolute deviation of a normal distribution, in standard deviations. */
const NORMAL_MEDIAN_DEVIATION = 0.67449;

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function sumOfSquares(values: ArrayLike<number>): number {
  return dot(values, values);
}

/** Of a sample, with n − 1 in the denominator. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return Math.sqrt(total / (values.length - 1));
}

/** The least and the greatest value. NaN is left out. */
export function extent(values: ArrayLike<number>): [least: number, greatest: number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** The first index of the greatest value from `start` up to but not including `end`. */
export function indexOfGreatest(values: ArrayLike<number>, start = 0, end = values.length): number {
  let best = start;
  for (let i = start + 1; i < end; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** The value below which `share` of the values lie, interpolated. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort();
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The standard deviation of the bulk of the values, from their median absolute deviation. */
export function robustDeviation(values: ArrayLike<number>): number {
  const centre = median(values);
  return median(new Float64Array(values).map((value) => Math.abs(value - centre))) / NORMAL_MEDIAN_DEVIATION;
}

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(Math.max(value, least), greatest);
}

/** `valueAt(i)` for at most `limit` indices spread evenly below `count`, without the NaN: a cheap look at a long signal. */
export function spreadSample(count: number, limit: number, valueAt: (index: number) => number): number[] {
  const stride = Math.max(1, count / limit);
  const sample: number[] = [];
  for (let position = 0; position < count; position += stride) {
    const value = valueAt(Math.floor(position));
    if (!Number.isNaN(value)) sample.push(value);
  }
  return sample;
}
