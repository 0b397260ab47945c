import FFT from "fft.js";

/** Larger transforms are rare, and their tables too big to keep. */
const MAX_KEPT_SIZE = 2 ** 16;
const transforms = new Map<number, FFT>();

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.max(2, Math.ceil(Math.log2(count)));
}

export function fftOfSize(size: number): FFT {
  const transform = transforms.get(size) ?? new FFT(size);
  if (size <= MAX_KEPT_SIZE) transforms.set(size, transform);
  return transform;
}

/** |X|² for bins 0 to size/2, with the values padded by zeros to `size`, a power of two. Not scaled. */
export function powerSpectrum(values: Float64Array, size: number): Float64Array {
  const padded = new Float64Array(size);
  padded.set(values);
  const complex = new Float64Array(2 * size);
  fftOfSize(size).realTransform(complex, padded);
  const power = padded.subarray(0, size / 2 + 1);
  for (let bin = 0; bin < power.length; bin++) power[bin] = complex[2 * bin] ** 2 + complex[2 * bin + 1] ** 2;
  return power;
}

/** The top of the parabola through the logarithms of a peak and its neighbours: its fractional bin, and its height. */
export function interpolatePeak(heights: Float64Array, bin: number): { bin: number; height: number } {
  const [before, at, after] = [heights[bin - 1], heights[bin], heights[bin + 1]].map(Math.log);
  const shift = (before - after) / (2 * (before - 2 * at + after));
  if (!(Math.abs(shift) <= 0.5)) return { bin, height: heights[bin] };
  return { bin: bin + shift, height: Math.exp(at - ((before - after) * shift) / 4) };
}

/** A copy of the values less their mean. A constant gives exact zeros. */
export function lessMean(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += result[i] = values[i] - values[0];
  for (let i = 0; i < values.length; i++) result[i] -= total / values.length;
  return result;
}

/** The values less the straight line that fits them best. */
export function detrended(values: Float64Array): Float64Array {
  const count = values.length;
  const middle = (count - 1) / 2;
  let total = 0;
  let moment = 0;
  for (let i = 0; i < count; i++) {
    total += values[i] - values[0];
    moment += (i - middle) * (values[i] - values[0]);
  }
  const slope = count > 1 ? (12 * moment) / (count ** 3 - count) : 0;
  const result = new Float64Array(count);
  for (let i = 0; i < count; i++) result[i] = values[i] - values[0] - total / count - slope * (i - middle);
  return result;
}
