/**
 * The indices to draw so that a line of at most `maxPoints` looks like the whole: the least and the greatest value
 * of each bucket, in order. Peaks survive; NaN is left out.
 */
export function minMaxIndices(values: ArrayLike<number>, maxPoints: number): number[] {
  const bucketSize = values.length <= maxPoints ? 1 : Math.ceil(values.length / Math.floor(maxPoints / 2));
  const indices: number[] = [];
  for (let start = 0; start < values.length; start += bucketSize) {
    let least = -1;
    let greatest = -1;
    for (let i = start; i < Math.min(start + bucketSize, values.length); i++) {
      if (Number.isNaN(values[i])) continue;
      if (least < 0 || values[i] < values[least]) least = i;
      if (greatest < 0 || values[i] > values[greatest]) greatest = i;
    }
    if (least < 0) continue;
    indices.push(Math.min(least, greatest));
    if (least !== greatest) indices.push(Math.max(least, greatest));
  }
  return indices;
}

/** Ranges of indices from 1, each `width` times as wide as its start, which look alike on a logarithmic axis. The first hold one each. */
export function geometricBands(length: number, width: number): [start: number, end: number][] {
  const bands: [number, number][] = [];
  for (let start = 1; start < length; start = bands[bands.length - 1][1]) {
    bands.push([start, Math.min(length, Math.ceil(start * (1 + width)))]);
  }
  return bands;
}
