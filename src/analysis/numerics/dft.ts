import { fftOfSize, nextPowerOfTwo } from "./fourier.ts";

export interface ComplexArray {
  re: Float64Array;
  im: Float64Array;
}

export const complexArray = (length: number): ComplexArray => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

export const powerOf = ({ re, im }: ComplexArray) => {
  const power = new Float64Array(re.length);
  for (let i = 0; i < re.length; i++) power[i] = re[i] * re[i] + im[i] * im[i];
  return power;
};

/** Bins 0 to size/2 of the values padded by zeros to `size`, a power of two. */
export function paddedTransform(values: Float64Array, size: number): ComplexArray {
  const padded = new Float64Array(size);
  padded.set(values);
  const pairs = new Float64Array(2 * size);
  fftOfSize(size).realTransform(pairs, padded);
  const spectrum = complexArray(size / 2 + 1);
  for (let bin = 0; bin <= size / 2; bin++) {
    spectrum.re[bin] = pairs[2 * bin];
    spectrum.im[bin] = pairs[2 * bin + 1];
  }
  return spectrum;
}

/** Bins 0 to length/2 of signals of one length, which need not be a power of two (Bluestein 1970). */
export function transformsOf(signals: Float64Array[]): ComplexArray[] {
  const { length } = signals[0];
  if (length === nextPowerOfTwo(length)) return signals.map((values) => paddedTransform(values, length));
  const bins = (length >> 1) + 1;
  const size = nextPowerOfTwo(length + bins);
  const fft = fftOfSize(size);
  const chirp = complexArray(length);
  const [work, kernel, product] = [0, 1, 2].map(() => new Float64Array(2 * size));
  for (let i = 0; i < length; i++) {
    const angle = (Math.PI * ((i * i) % (2 * length))) / length;
    const behind = (size - i) % size;
    work[2 * behind] = chirp.re[i] = Math.cos(angle);
    work[2 * behind + 1] = chirp.im[i] = Math.sin(angle);
    if (i < bins) work.copyWithin(2 * i, 2 * behind, 2 * behind + 2);
  }
  fft.transform(kernel, work);

  return signals.map((values) => {
    work.fill(0);
    for (let i = 0; i < length; i++) {
      work[2 * i] = values[i] * chirp.re[i];
      work[2 * i + 1] = -values[i] * chirp.im[i];
    }
    fft.transform(product, work);
    for (let i = 0; i < 2 * size; i += 2) {
      const re = product[i];
      product[i] = re * kernel[i] - product[i + 1] * kernel[i + 1];
      product[i + 1] = re * kernel[i + 1] + product[i + 1] * kernel[i];
    }
    fft.inverseTransform(work, product);
    const spectrum = complexArray(bins);
    for (let bin = 0; bin < bins; bin++) {
      spectrum.re[bin] = work[2 * bin] * chirp.re[bin] + work[2 * bin + 1] * chirp.im[bin];
      spectrum.im[bin] = work[2 * bin + 1] * chirp.re[bin] - work[2 * bin] * chirp.im[bin];
    }
    return spectrum;
  });
}
