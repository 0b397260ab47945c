import type { Measured } from "../../../core/measured.ts";
import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../../numerics/fourier.ts";
import { clamp, indexOfGreatest, sumOfSquares } from "../../numerics/statistics.ts";
import {
  addSine,
  amplitudeOf,
  energyOf,
  fitSines,
  measureSine,
  projectedSine,
  type DampedSine,
  type SinesFit,
} from "../signal/damped-sines.ts";
import { varianceNear } from "../signal/noise.ts";
import { averaged } from "../signal/resample.ts";
import { isInBand } from "../signal/tones.ts";
import { GOOD, slice, type Series } from "../../numerics/series.ts";

/** One damped sine of a stretch that holds several. */
export interface FoundMode {
  /** On the samples of the series that was searched. */
  sine: DampedSine;
  frequencyHz: Measured;
  logDecrement: Measured;
  amplitude: number;
  energy: number;
  /** Its energy over the density of the noise at its frequency. Noise alone reaches about 25. */
  strength: number;
}

const MAX_MODES = 8;
/** So many samples, padded by half, fit a transform of 2¹⁴. A longer stretch is averaged down, to 40 a cycle at least. */
const [MAX_SAMPLES, MIN_SAMPLES_PER_CYCLE] = [10_900, 40];
/** Twice what noise alone reaches. */
const MIN_STRENGTH = 50;
/** Modes with less of the strongest one's energy neither disturb it nor deserve listing. */
const MIN_ENERGY_SHARE = 2e-4;
/** Sines within this ratio of frequency are fitted together. */
const NEIGHBOUR_RATIO = 1.4;
/** A plain window gathers most from a decay when it is this many time constants long. */
const BEST_WINDOW = 1.26;
/** The decay in one radian at ζ ≈ 0.5. A sine that fades faster is a bump. */
const MAX_DECAY_PER_RADIAN = 0.6;
/** The first two sines are masked by those not yet found, so they need stand out from only this share of the rest. */
const MASKED_SHARE = 0.01;
/** While there are this few sines, all are refitted after each new one. */
const MAX_ALL_REFITTED = 4;

/** A first guess from the highest spectral peak. Short stretches are tried too, as a brief mode drowns in a long one. */
function strongestPeak(residual: Float64Array, [low, high]: number[]): DampedSine | undefined {
  let best: { energy: number; radiansPerSample: number; length: number } | undefined;
  for (let length = residual.length; length >= 16; length = Math.floor(length / 3)) {
    const size = nextPowerOfTwo(1.5 * length);
    const power = powerSpectrum(detrended(residual.subarray(0, length)), size);
    const start = Math.ceil(size * Math.max(1.5 / length, low));
    const end = Math.min(size / 2, Math.floor(size * high) + 1);
    if (start >= end) break;
    const bin = indexOfGreatest(power, start, end);
    const energy = power[bin] / length;
    if (best && energy <= best.energy) continue;
    best = { energy, length, radiansPerSample: (2 * Math.PI * interpolatePeak(power, bin).bin) / size };
  }

  return best && projectedSine(residual, BEST_WINDOW / best.length, best.radiansPerSample);
}

function isPlausible({ decayPerSample, radiansPerSample }: DampedSine, count: number): boolean {
  return (
    radiansPerSample * count > 2 * Math.PI &&
    radiansPerSample < Math.PI &&
    decayPerSample < MAX_DECAY_PER_RADIAN * radiansPerSample &&
    decayPerSample * count > -1
  );
}

/**
 * Refits some sines together, on a residual that has all the sines taken out, and updates both in place. Only the
 * samples of their first five time constants are used.
 */
function refit(residual: Series, sines: DampedSine[], chosen: number[]): SinesFit | undefined {
  const values = residual.values.slice();
  const guesses = chosen.map((which) => sines[which]);
  for (const guess of guesses) addSine(values, guess, 1);
  const lasting = Math.max(
    ...guesses.map(({ decayPerSample }) => (decayPerSample > 0 ? 5 / decayPerSample : Infinity)),
  );
  const fit = fitSines(slice({ ...residual, values }, 0, lasting), guesses, true);
  if (!fit?.sines.every((sine) => isPlausible(sine, values.length))) return undefined;
  chosen.forEach((which, i) => (sines[which] = fit.sines[i]));
  for (const sine of fit.sines) addSine(values, sine, -1);
  residual.values = levelled({ ...residual, values });
  return fit;
}

/** The values less their drift, with zero at flagged samples. */
function levelled({ values, flags }: Series): Float64Array {
  const result = detrended(values);
  for (let i = 0; i < flags.length; i++) if (flags[i] !== GOOD) result[i] = 0;
  return result;
}

/** The sine itself, then its nearest neighbours. */
function withNeighbours(sines: DampedSine[], which: number): number[] {
  const distance = (other: number) =>
    Math.abs(Math.log(sines[other].radiansPerSample / sines[which].radiansPerSample));
  const near = [...sines.keys()].filter(
    (other) => other !== which && distance(other) < Math.log(NEIGHBOUR_RATIO),
  );
  return [which, ...near.sort((left, right) => distance(left) - distance(right)).slice(0, 2)];
}

/** The density of the noise at a sine's frequency, over three time constants or ten cycles. */
function noiseAt(residual: Series, { decayPerSample, radiansPerSample }: DampedSine): number {
  const lasting = slice(
    residual,
    0,
    Math.max(decayPerSample > 0 ? 3 / decayPerSample : Infinity, (20 * Math.PI) / radiansPerSample),
  );
  const cycles = (lasting.values.length * radiansPerSample) / (2 * Math.PI);
  return varianceNear(lasting, radiansPerSample / (2 * Math.PI * residual.stepS), clamp(cycles / 8, 2, 50));
}

/** Adds the strongest sine left between two frequencies, in cycles a sample. False if there is none worth having. */
function addStrongest(residual: Series, sines: DampedSine[], range: number[], minEnergy: number): boolean {
  const guess = strongestPeak(residual.values, range);
  if (!guess) return false;
  const remainder = { ...residual, values: residual.values.slice() };
  addSine(remainder.values, guess, -1);
  const found = [guess];
  if (!refit(remainder, found, [0])) return false;
  const count = residual.values.length;
  const energy = energyOf(found[0], count);
  const variance = sumOfSquares(remainder.values) / count;
  const needed =
    sines.length < 2 ? MASKED_SHARE * variance : Math.min(noiseAt(remainder, found[0]), variance);
  if (energy < Math.max(minEnergy, MIN_STRENGTH * needed)) return false;
  residual.values = remainder.values;
  sines.push(found[0]);
  const together = withNeighbours(sines, sines.length - 1);
  if (together.length > 1) refit(residual, sines, together);
  // The first were fitted with this one still in the way. Their errors must not pass for further modes.
  if (sines.length <= MAX_ALL_REFITTED)
    for (const which of sines.keys()) if (!together.includes(which)) refit(residual, sines, [which]);
  return true;
}

/**
 * The damped sines in a stretch that starts with them at their strongest, most energetic first. They are found one at a
 * time and then refitted against each other (RELAX: Li and Stoica 1996), which tends to the maximum-likelihood estimate.
 */
export function findModes(given: Series, toneHz: number, bandHz?: [number, number]): FoundMode[] {
  const perCycle = 1 / (toneHz * given.stepS);
  const factor = Math.max(
    1,
    Math.min(Math.ceil(given.values.length / MAX_SAMPLES), Math.floor(perCycle / MIN_SAMPLES_PER_CYCLE)),
  );
  const residual = { ...averaged(slice(given, 0, factor * MAX_SAMPLES), factor) };
  residual.values = levelled(residual);
  const count = residual.values.length;
  const sines: DampedSine[] = [];
  while (sines.length < MAX_MODES) {
    const minEnergy = sines.length > 0 ? MIN_ENERGY_SHARE * energyOf(sines[0], count) : 0;
    if (!addStrongest(residual, sines, [0, 0.5], minEnergy)) break;
  }
  // A mode in the band may be too weak, beside the others, to have been found.
  const band = bandHz?.map((frequencyHz) => frequencyHz * residual.stepS);
  const isFound = sines.some((sine) =>
    isInBand(sine.radiansPerSample / (2 * Math.PI * residual.stepS), bandHz),
  );
  if (band && !isFound) addStrongest(residual, sines, band, 0);
  const fits = sines.map(
    (_, which) => refit(residual, sines, withNeighbours(sines, which)) ?? refit(residual, sines, [which]),
  );
  const modes = fits.flatMap((fit, which) => {
    if (!fit) return [];
    const sine = sines[which];
    const variance = noiseAt(residual, sine);
    const energy = energyOf(sine, count);
    return {
      ...measureSine(fit, 0, residual.stepS, variance),
      sine: unaveraged(sine, factor),
      amplitude: amplitudeOf(sine),
      energy: energy * factor,
      strength: energy / variance,
    };
  });
  return modes
    .filter(({ strength }) => strength > MIN_STRENGTH)
    .sort((left, right) => right.energy - left.energy);
}

/** The sine whose means over `factor` samples are this one. */
function unaveraged(
  { cosine, sine, decayPerSample, radiansPerSample }: DampedSine,
  factor: number,
): DampedSine {
  const delay = (factor - 1) / (2 * factor);
  const gain =
    (Math.exp(decayPerSample * delay) * factor * Math.sin(radiansPerSample / (2 * factor))) /
    Math.sin(radiansPerSample / 2);
  const [cos, sin] = [Math.cos(radiansPerSample * delay), Math.sin(radiansPerSample * delay)];
  return {
    cosine: gain * (cosine * cos - sine * sin),
    sine: gain * (sine * cos + cosine * sin),
    decayPerSample: decayPerSample / factor,
    radiansPerSample: radiansPerSample / factor,
  };
}
