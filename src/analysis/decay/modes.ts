import type { Measured } from "../../core/measured.ts";
import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../numerics/fourier.ts";
import { clamp, indexOfGreatest, sumOfSquares } from "../numerics/statistics.ts";
import {
  addSine,
  amplitudeOf,
  energyOf,
  fitSines,
  measureSine,
  projectedSine,
  type DampedSine,
  type SinesFit,
} from "./damped-sines.ts";
import { varianceNear } from "./noise.ts";
import { averaged } from "./resample.ts";
import { GOOD, slice, type Series } from "./series.ts";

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

const MOST_MODES = 8;
const MOST_SAMPLES = 10_900;
const LEAST_STRENGTH = 50;
/** Modes with less of the strongest one's energy neither disturb it nor deserve listing. */
const LEAST_ENERGY_SHARE = 2e-4;
/** Sines within this ratio of frequency are fitted together. */
const NEIGHBOUR_RATIO = 1.4;

/** A first guess from the highest spectral peak. Short stretches are tried too, as a brief mode drowns in a long one. */
function strongestPeak(residual: Float64Array, [low, high]: number[]): DampedSine | undefined {
  let best: { energy: number; turn: number; length: number } | undefined;
  for (let length = residual.length; length >= 16; length = Math.floor(length / 3)) {
    const size = nextPowerOfTwo(1.5 * length);
    const power = powerSpectrum(detrended(residual.subarray(0, length)), size);
    const start = Math.ceil(size * Math.max(1.5 / length, low));
    const end = Math.min(size / 2, Math.floor(size * high) + 1);
    if (start >= end) break;
    const bin = indexOfGreatest(power, start, end);
    const energy = power[bin] / length;
    if (best && energy <= best.energy) continue;
    best = { energy, length, turn: (2 * Math.PI * interpolatePeak(power, bin).bin) / size };
  }
  // A plain window gathers most from a decay when it is 1.26 time constants long.
  return best && projectedSine(residual, 1.26 / best.length, best.turn);
}

function isPlausible({ decay, turn }: DampedSine, count: number): boolean {
  return turn * count > 2 * Math.PI && turn < Math.PI && decay < 0.6 * turn && decay * count > -1;
}

/**
 * Refits some sines together, on a residual that has all the sines taken out, and updates both in place. Only the
 * samples in which they last are used.
 */
function refit(residual: Series, sines: DampedSine[], chosen: number[]): SinesFit | undefined {
  const values = residual.values.slice();
  const guesses = chosen.map((which) => sines[which]);
  for (const guess of guesses) addSine(values, guess, 1);
  const lasting = Math.max(...guesses.map(({ decay }) => (decay > 0 ? 5 / decay : Infinity)));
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
  const distance = (other: number) => Math.abs(Math.log(sines[other].turn / sines[which].turn));
  const near = [...sines.keys()].filter(
    (other) => other !== which && distance(other) < Math.log(NEIGHBOUR_RATIO),
  );
  return [which, ...near.sort((left, right) => distance(left) - distance(right)).slice(0, 2)];
}

/** The density of the noise at a sine's frequency, while the sine lasts. */
function noiseAt(residual: Series, { decay, turn }: DampedSine): number {
  const lasting = slice(residual, 0, Math.max(decay > 0 ? 3 / decay : Infinity, (20 * Math.PI) / turn));
  const cycles = (lasting.values.length * turn) / (2 * Math.PI);
  return varianceNear(lasting, turn / (2 * Math.PI * residual.stepS), clamp(cycles / 8, 2, 50));
}

/** Adds the strongest sine left between two frequencies, in cycles a sample. False if there is none worth having. */
function addStrongest(residual: Series, sines: DampedSine[], range: number[], leastEnergy: number): boolean {
  const guess = strongestPeak(residual.values, range);
  if (!guess) return false;
  const remainder = { ...residual, values: residual.values.slice() };
  addSine(remainder.values, guess, -1);
  const found = [guess];
  if (!refit(remainder, found, [0])) return false;
  const count = residual.values.length;
  const energy = energyOf(found[0], count);
  const variance = sumOfSquares(remainder.values) / count;
  // The first few may be masked by those not yet found.
  const needed = sines.length < 2 ? variance / 100 : Math.min(noiseAt(remainder, found[0]), variance);
  if (energy < Math.max(leastEnergy, LEAST_STRENGTH * needed)) return false;
  residual.values = remainder.values;
  sines.push(found[0]);
  const together = withNeighbours(sines, sines.length - 1);
  if (together.length > 1) refit(residual, sines, together);
  // The first were fitted with this one still in the way. Their errors must not pass for further modes.
  if (sines.length <= 4)
    for (const which of sines.keys()) if (!together.includes(which)) refit(residual, sines, [which]);
  return true;
}

/**
 * The damped sines in a stretch that starts with them at their strongest, most energetic first. They are found one at a
 * time and then refitted against each other (the RELAX method), which converges on the maximum-likelihood estimate.
 */
export function findModes(given: Series, toneHz: number, bandHz?: [number, number]): FoundMode[] {
  const perCycle = 1 / (toneHz * given.stepS);
  const factor = Math.max(
    1,
    Math.min(Math.ceil(given.values.length / MOST_SAMPLES), Math.floor(perCycle / 40)),
  );
  const residual = { ...averaged(slice(given, 0, factor * MOST_SAMPLES), factor) };
  residual.values = levelled(residual);
  const count = residual.values.length;
  const sines: DampedSine[] = [];
  while (sines.length < MOST_MODES) {
    const leastEnergy = sines.length > 0 ? LEAST_ENERGY_SHARE * energyOf(sines[0], count) : 0;
    if (!addStrongest(residual, sines, [0, 0.5], leastEnergy)) break;
  }
  const band = bandHz?.map((frequencyHz) => frequencyHz * residual.stepS);
  if (band && !sines.some(({ turn }) => turn > 2 * Math.PI * band[0] && turn < 2 * Math.PI * band[1])) {
    addStrongest(residual, sines, band, 0);
  }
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
    .filter(({ strength }) => strength > LEAST_STRENGTH)
    .sort((left, right) => right.energy - left.energy);
}

/** The sine whose means over `factor` samples are this one. */
function unaveraged({ cosine, sine, decay, turn }: DampedSine, factor: number): DampedSine {
  const delay = (factor - 1) / (2 * factor);
  const gain = (Math.exp(decay * delay) * factor * Math.sin(turn / (2 * factor))) / Math.sin(turn / 2);
  const [cos, sin] = [Math.cos(turn * delay), Math.sin(turn * delay)];
  return {
    cosine: gain * (cosine * cos - sine * sin),
    sine: gain * (sine * cos + cosine * sin),
    decay: decay / factor,
    turn: turn / factor,
  };
}
