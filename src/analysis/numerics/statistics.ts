/** The median absolute deviation of a normal distribution, in standard deviations. */
const NORMAL_MEDIAN_DEVIATION = 0.67449;

/** A loop that sees one kind of array runs several times faster than one that sees many. */
function typed(values: ArrayLike<number>): Float64Array {
  return values instanceof Float64Array ? values : new Float64Array(values);
}

export function sum(given: ArrayLike<number>): number {
  const values = typed(given);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

function typedDot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  if (left instanceof Float64Array && right instanceof Float64Array) return typedDot(left, right);
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function sumOfSquares(values: ArrayLike<number>): number {
  return dot(values, values);
}

/** The correlation of each value with the next, about zero. */
export function lagOneCorrelation(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 1; i < values.length; i++) total += values[i] * values[i - 1];
  return total / sumOfSquares(values) || 0;
}

/** Of a sample, with n − 1 in the denominator. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return Math.sqrt(total / (values.length - 1));
}

/** With a mean of 0 and a standard deviation of 1. */
export function standardised(values: Float64Array): Float64Array {
  const [centre, deviation] = [mean(values), standardDeviation(values)];
  return values.map((value) => (value - centre) / deviation);
}

/** The least and the greatest value. NaN is left out. */
export function extent(given: ArrayLike<number>): [least: number, greatest: number] {
  const values = typed(given);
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

/** Reorders the values so that the one of this rank is in its place, with none greater before it (Hoare 1961). */
function select(values: Float64Array, rank: number): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
}

/** The value below which `share` of the values lie, interpolated. */
export function quantile(given: ArrayLike<number>, share: number): number {
  const values = new Float64Array(given);
  const position = share * (values.length - 1);
  const rank = Math.floor(position);
  select(values, rank);
  if (!(position > rank)) return values[rank] ?? NaN;
  const [next] = extent(values.subarray(rank + 1));
  return values[rank] + (position - rank) * (next - values[rank]);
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
