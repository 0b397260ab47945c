import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../numerics/fourier.ts";
import { clamp, dot, extent, indexOfGreatest, mean, quantile } from "../numerics/statistics.ts";
import { whiteNoise } from "./noise.ts";
import type { Series } from "./series.ts";
import { findStrokes } from "./zigzag.ts";

/** A frequency at which the signal may be vibrating. */
interface Tone {
  frequencyHz: number;
  /** Its energy, marked down where it does not stand out as a peak. */
  score: number;
}

const WINDOW_LENGTHS = [32, 128, 512];
const ACTIVITY_LENGTH = 12;
/** How far a peak must stand above the lower quartile of its spectrum. White noise reaches about 35. */
const ABOVE_NOISE = 45;
/** A peak this far above its flanks is clearly a resonance. */
const CLEAR_PEAK = 6;
/** A decay with ζ = 0.25 repeats itself this well. */
const CLEAR_REPEAT = 0.2;
const MOST_TONES = 3;

function halved(values: Float64Array): Float64Array {
  const result = new Float64Array(Math.max(0, (values.length >> 1) - 1));
  for (let i = 0; i < result.length; i++) {
    result[i] = (values[2 * i] + 3 * (values[2 * i + 1] + values[2 * i + 2]) + values[2 * i + 3]) / 8;
  }
  return result;
}

/** Where the stretch with the strongest fast movement starts. */
function busiestIndex(values: Float64Array): number {
  let activity = 0;
  let greatest = 0;
  let busiest = 0;
  for (let i = values.length - 5; i >= 0; i--) {
    activity += (values[i] - 2 * values[i + 2] + values[i + 4]) ** 2 - activity / ACTIVITY_LENGTH;
    if (activity <= greatest) continue;
    greatest = activity;
    busiest = i;
  }
  return busiest;
}

/** How far a peak stands above its flanks in the spectrum of the velocity, where a step is flat. */
function prominence(power: Float64Array, bin: number): number {
  const flank = (from: number, to: number) => {
    const first = Math.round(from * bin);
    return (
      mean(power.subarray(first, Math.round(to * bin) + 1).map((value, i) => value * (first + i) ** 2)) || 0
    );
  };
  return (power[bin] * bin ** 2) / Math.max(flank(0.35, 0.65), flank(1.5, 2) / 2);
}

/** The correlation of the movement with itself one period later. A draw and release has a spectral peak too, but no echo. */
function repetition(stretch: Float64Array, period: number): number {
  const lag = Math.ceil(period / 4);
  const moves = stretch.subarray(lag).map((value, i) => value - stretch[i]);
  const echoAt = (delay: number) => dot(moves.subarray(delay), moves) / dot(moves, moves) || 0;
  const [sooner, later] = [Math.floor(period), Math.floor(period) + 1];
  return echoAt(sooner) * (later - period) + echoAt(later) * (period - sooner);
}

/** The highest peak between two frequencies, in cycles a sample, of a stretch that starts at its strongest. */
function peakOf(stretch: Float64Array, low: number, high: number, mustStandOut: boolean) {
  const size = nextPowerOfTwo(4 * stretch.length);
  const faded = detrended(stretch).map((value, i) => value * (1 - (i / stretch.length) ** 2));
  const power = powerSpectrum(faded, size);
  let best = 0;
  const lowest = Math.max(low, 1 / stretch.length);
  for (let bin = Math.ceil(lowest * size); bin <= high * size && bin < size / 2; bin++) {
    const isPeak = power[bin] > power[bin - 1] && power[bin] >= power[bin + 1];
    if (isPeak && (best === 0 || power[bin] > power[best])) best = bin;
  }
  if (best === 0) return undefined;
  const floor = quantile(
    power.filter((_, bin) => bin % 4 === 0),
    0.25,
  );
  if (mustStandOut && power[best] < ABOVE_NOISE * floor) return undefined;
  const cycles = interpolatePeak(power, best).bin / size;
  const sharpness = Math.min(1, prominence(power, best) / CLEAR_PEAK);
  const clarity = mustStandOut
    ? sharpness ** 4 * clamp(repetition(stretch, 1 / cycles) / CLEAR_REPEAT, 0.1, 1) ** 3
    : 1;
  return { cycles, energy: (power[best] / stretch.length) * clarity };
}

/** The frequency that the largest stroke and the next suggest; NaN if there are not two. */
function paceOfLargestSwing(series: Series): number {
  const [least, greatest] = extent(series.values);
  const strokes = findStrokes(series.values, Math.max(12 * whiteNoise(series), 0.01 * (greatest - least)));
  const largest = indexOfGreatest(strokes.map(({ range }) => range));
  const first = Math.min(largest + 1, strokes.length - 2);
  return first < 0 ? NaN : 0.5 / ((strokes[first + 1].crossing - strokes[first].crossing) * series.stepS);
}

/**
 * The frequencies worth trying, likeliest first. Each octave is searched where it is busiest, so a short decay is found
 * in a long recording, in linear time.
 */
export function findTones(series: Series, bandHz?: [number, number]): number[] {
  const [lowHz, highHz] = bandHz ?? [0, Infinity];
  const tones: Tone[] = [];
  for (
    let values = series.values, stepS = series.stepS;
    values.length >= 8;
    values = halved(values), stepS *= 2
  ) {
    const low = Math.max(0.07, lowHz * stepS);
    const high = Math.min(stepS === series.stepS ? 0.5 : 0.18, highHz * stepS);
    if (low >= high) continue;
    const busiest = busiestIndex(values);
    for (const length of WINDOW_LENGTHS) {
      const start = Math.max(0, Math.min(busiest, values.length - Math.min(length, 64)));
      const peak = peakOf(values.subarray(start, start + length), low, high, !bandHz);
      if (peak) tones.push({ frequencyHz: peak.cycles / stepS, score: peak.energy * stepS });
      if (start + length >= values.length) break;
    }
  }
  const ranked = tones.sort((left, right) => right.score - left.score).map(({ frequencyHz }) => frequencyHz);
  const distinct: number[] = [];
  for (const frequencyHz of ranked) if (isNew(frequencyHz, distinct)) distinct.push(frequencyHz);
  return distinct.slice(0, MOST_TONES);
}

function isNew(frequencyHz: number, knownHz: number[]): boolean {
  return knownHz.every((otherHz) => Math.abs(Math.log(otherHz / frequencyHz)) > 0.4);
}

/** The tones, and after them a guess: a heavy damping, or a strong mode next to the band, leaves no peak to find. */
export function* withLastResort(
  tonesHz: number[],
  series: Series,
  bandHz?: [number, number],
): Generator<number> {
  yield* tonesHz;
  const guessHz = bandHz ? (bandHz[0] + bandHz[1]) / 2 : paceOfLargestSwing(series);
  if (guessHz > 0 && guessHz * series.stepS < 0.5 && isNew(guessHz, tonesHz)) yield guessHz;
}
