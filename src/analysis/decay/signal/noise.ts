import { detrended } from "../../numerics/fourier.ts";
import {
  lagOneCorrelation,
  mean,
  robustDeviation,
  spreadSample,
  sumOfSquares,
} from "../../numerics/statistics.ts";
import type { Series } from "../../numerics/series.ts";

/** A median of this many values is known to 3 %. */
const SAMPLED = 2001;
/** Values that repeat this often are a converter's counts. */
const MIN_REPEAT_SHARE = 0.2;
const MAX_BLOCKS = 400;
/** The mean square of a Hann window whose mean is one. */
const HANN_POWER = 1.5;
/** A density counts as higher at three standard errors, and as lower at a quarter, once 16 blocks have measured it. */
const DENSITY = { higherSigmas: 3, lowerShare: 0.25, minBlocksForLower: 16 };
/** The residuals' correlation is only roughly known, so it may raise a variance 19-fold at most, and only halve it. */
const [MAX_CORRELATION, MIN_CORRELATION_FACTOR] = [0.9, 0.5];

/** The converter's step, or zero where the values are not visibly quantised. */
export function quantumOf({ values, flags }: Series): number {
  const levels = new Float64Array(
    spreadSample(values.length, SAMPLED, (i) => (flags[i] ? NaN : values[i])),
  ).sort();
  let quantum = Infinity;
  let repeats = 0;
  for (let i = 1; i < levels.length; i++) {
    if (levels[i] === levels[i - 1]) repeats++;
    else quantum = Math.min(quantum, levels[i] - levels[i - 1]);
  }
  if (repeats < MIN_REPEAT_SHARE * levels.length) return 0;
  // A sample of a mostly still signal can miss its finest steps.
  for (let i = 1; i < values.length; i++) {
    const step = Math.abs(values[i] - values[i - 1]);
    if (step < quantum && step > 0 && !flags[i] && !flags[i - 1]) quantum = step;
  }
  return quantum < Infinity ? quantum : 0;
}

/** The standard deviation of the white noise, from what is left by a filter that cancels the level and the tone. */
export function whiteNoise({ values, flags, stepS }: Series, toneHz = 0): number {
  const notch = -2 * Math.cos(2 * Math.PI * toneHz * stepS);
  // (1 − z)·(1 + notch·z + z²)², which is antisymmetric.
  const taps = [1, 2 * notch - 1, 2 + notch ** 2 - 2 * notch];
  const filtered = spreadSample(values.length - 5, SAMPLED, (i) =>
    flags[i] || flags[i + 5]
      ? NaN
      : values[i] -
        values[i + 5] +
        taps[1] * (values[i + 1] - values[i + 4]) +
        taps[2] * (values[i + 2] - values[i + 3]),
  );
  return robustDeviation(filtered) / Math.sqrt(2 * sumOfSquares(taps)) || 0;
}

/** Σ w·x·e^(−iωn) over `length` samples from `start`, for a Hann window w of mean one and n counted from zero. */
export function demodulate(
  values: Float64Array,
  start: number,
  length: number,
  radiansPerSample: number,
): [real: number, imaginary: number] {
  const level = mean(values.subarray(start, start + length));
  const [stepCos, stepSin] = [Math.cos(radiansPerSample), Math.sin(radiansPerSample)];
  const windowStep = 2 * Math.cos((2 * Math.PI) / length);
  let cos = Math.cos(radiansPerSample * start);
  let sin = Math.sin(radiansPerSample * start);
  let windowCos = Math.cos(Math.PI / length);
  let windowCosBefore = windowCos;
  let real = 0;
  let imaginary = 0;
  for (let i = start; i < start + length; i++) {
    const weighted = (values[i] - level) * (1 - windowCos);
    real += weighted * cos;
    imaginary -= weighted * sin;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
    const nextWindowCos = windowStep * windowCos - windowCosBefore;
    windowCosBefore = windowCos;
    windowCos = nextWindowCos;
  }
  return [real, imaginary];
}

/**
 * The variance of the white noise that would disturb a fit at `frequencyHz` as much as `residual` does: its spectral
 * density there (Welch 1967). The plain variance stands unless the density is clearly different, since it is far better known.
 */
export function varianceNear(residual: Series, frequencyHz: number, cyclesPerBlock = 2): number {
  const values = detrended(residual.values);
  const variance = sumOfSquares(values) / values.length;
  const length = Math.min(values.length, Math.round(cyclesPerBlock / (frequencyHz * residual.stepS)));
  const hop = Math.ceil(length / 2);
  const powers = spreadSample(Math.floor((values.length - length) / hop) + 1, MAX_BLOCKS, (block) =>
    sumOfSquares(demodulate(values, block * hop, length, 2 * Math.PI * frequencyHz * residual.stepS)),
  );
  const density = mean(powers) / (HANN_POWER * length);
  const scatter = 1 / Math.sqrt(powers.length);
  const differs =
    density > variance * (1 + DENSITY.higherSigmas * scatter) ||
    (powers.length > DENSITY.minBlocksForLower && density < DENSITY.lowerShare * variance);
  return differs ? density * (1 + scatter) : variance;
}

/** How far a residual's variance may exceed the noise's: by a ratio, for the estimate of the noise, and 3.5 standard errors. */
export function varianceAllowance(samples: number, ratio = 1.15): number {
  return ratio + 5 / Math.sqrt(samples);
}

/** Whether a χ² with so many degrees of freedom is more than chance gives 99 times in 100, by a normal approximation. */
export function exceedsChance(chiSquared: number, degrees: number): boolean {
  return degrees > 0 && chiSquared > degrees + 2.4 * Math.sqrt(2 * degrees) + 2.5;
}

/**
 * By how much a fit's variances must grow, given residuals in units of the noise that was assumed. It is one while they
 * agree with that noise. Otherwise it is their own variance (the square of the ratio of Birge 1932), times the loss of independent
 * points that their correlation brings.
 */
export function excessVariance(residuals: number[], parameterCount: number): number {
  const degrees = residuals.length - parameterCount;
  const chiSquared = sumOfSquares(residuals);
  if (!exceedsChance(chiSquared, degrees)) return 1;
  // Fitting takes about this much correlation out of the residuals.
  const correlation = Math.min(
    MAX_CORRELATION,
    lagOneCorrelation(residuals) + parameterCount / (2 * residuals.length),
  );
  return Math.max(
    1,
    (chiSquared / degrees) * Math.max(MIN_CORRELATION_FACTOR, (1 + correlation) / (1 - correlation)),
  );
}
