/** Complex spectra of stretches that must not be padded to a power of two, which is all that fft.js takes. */
import { fftOfSize } from "./fourier.ts";

export interface ComplexArray {
  re: Float64Array;
  im: Float64Array;
}

export function complexArray(length: number): ComplexArray {
  const both = new Float64Array(2 * length);
  return { re: both.subarray(0, length), im: both.subarray(length) };
}

export function powerOf({ re, im }: ComplexArray): Float64Array {
  const power = new Float64Array(re.length);
  for (let i = 0; i < re.length; i++) power[i] = re[i] * re[i] + im[i] * im[i];
  return power;
}

/** Some bins of the values padded by zeros to `size`, a power of two. */
export function paddedBins(values: Float64Array, size: number, bins: number[]): ComplexArray {
  const padded = new Float64Array(size);
  padded.set(values);
  const pairs = new Float64Array(2 * size);
  fftOfSize(size).realTransform(pairs, padded);
  const spectrum = complexArray(bins.length);
  for (let i = 0; i < bins.length; i++) {
    spectrum.re[i] = pairs[2 * bins[i]];
    spectrum.im[i] = pairs[2 * bins[i] + 1];
  }
  return spectrum;
}

const RADICES = [2, 3, 5, 7, 11];

function factorsOf(count: number): number[] | undefined {
  const factors: number[] = [];
  let rest = count;
  for (const radix of RADICES) for (; rest % radix === 0; rest /= radix) factors.push(radix);
  return rest === 1 ? factors : undefined;
}

/** The longest length up to `count` that `transformsOf` takes. Above 1000 it is less than 3 % shorter. */
export function transformLength(count: number): number {
  let half = count >> 1;
  while (half > 1 && !factorsOf(half)) half--;
  return 2 * half;
}

/** One pass of Stockham's self-sorting transform, on interleaved pairs. `turns` go once round in twice as many steps. */
function pass(from: Float64Array, to: Float64Array, turns: ComplexArray, radix: number, done: number): void {
  const { length } = from;
  const run = length / (done * radix);
  for (let bin = 0; bin < done * radix; bin++) {
    const target = bin * run;
    const first = (bin % done) * radix * run;
    for (let term = 1, base = from, at = first; term < radix; term++, base = to, at = target) {
      const turn = (bin * term * run) % length;
      const cos = turns.re[turn];
      const sin = turns.im[turn];
      const source = first + term * run;
      for (let i = 0; i < run; i += 2) {
        const re = from[source + i];
        const im = from[source + i + 1];
        to[target + i] = base[at + i] + cos * re - sin * im;
        to[target + i + 1] = base[at + i + 1] + cos * im + sin * re;
      }
    }
  }
}

/** Bins 0 to length/2 of real signals of one `transformLength`. Each is transformed as half as many complex values. */
export function transformsOf(signals: Float64Array[]): ComplexArray[] {
  const { length } = signals[0];
  const half = length / 2;
  const turns = complexArray(length);
  for (let i = 0; 2 * i <= half; i++) {
    const cos = Math.cos((Math.PI * i) / half);
    const sin = Math.sin((Math.PI * i) / half);
    turns.re[i] = turns.re[(length - i) % length] = cos;
    turns.re[half - i] = turns.re[half + i] = -cos;
    turns.im[half + i] = turns.im[(length - i) % length] = sin;
    turns.im[i] = turns.im[half - i] = -sin;
  }
  let [from, to] = [new Float64Array(length), new Float64Array(length)];
  const radices = factorsOf(half)?.reverse() ?? [];
  return signals.map((values) => {
    from.set(values);
    let done = 1;
    for (const radix of radices) {
      pass(from, to, turns, radix, done);
      [from, to, done] = [to, from, done * radix];
    }
    return unpacked(from, turns);
  });
}

/** Parts the transforms of the even and the odd samples, and joins them as that of the whole. */
function unpacked(pairs: Float64Array, turns: ComplexArray): ComplexArray {
  const { length } = pairs;
  const spectrum = complexArray(length / 2 + 1);
  for (let bin = 0; bin <= length / 2; bin++) {
    const own = 2 * bin < length ? 2 * bin : 0;
    const mirror = own > 0 ? length - own : 0;
    const oddRe = pairs[own + 1] + pairs[mirror + 1];
    const oddIm = pairs[mirror] - pairs[own];
    spectrum.re[bin] = (pairs[own] + pairs[mirror] + turns.re[bin] * oddRe - turns.im[bin] * oddIm) / 2;
    spectrum.im[bin] =
      (pairs[own + 1] - pairs[mirror + 1] + turns.re[bin] * oddIm + turns.im[bin] * oddRe) / 2;
  }
  return spectrum;
}
