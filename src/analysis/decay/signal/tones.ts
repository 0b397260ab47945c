import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "../../numerics/fourier.ts";
import { clamp, dot, extent, indexOfGreatest, quantile } from "../../numerics/statistics.ts";
import { whiteNoise } from "./noise.ts";
import type { Series } from "../../numerics/series.ts";
import { findStrokes } from "./strokes.ts";

/** A frequency at which the signal may be vibrating. */
interface Tone {
  frequencyHz: number;
  /** Its energy, marked down where the movement does not repeat itself. */
  score: number;
}

/** In cycles a sample. Each halving of the rate is searched over a little more than an octave, so that they overlap. */
const OCTAVE = { low: 0.07, high: 0.18 };
/** About 4, 16 and 64 cycles, since a heavy damping drowns in a long window and a weak mode in a short one. */
const WINDOW_LENGTHS = [32, 128, 512];
/** A window near the end of the values is moved back to hold this many. */
const MIN_WINDOW = 64;
/** Movement is summed over about twelve samples, a cycle or two. */
const ACTIVITY_MEMORY = 11 / 12;
/** How far a peak must stand above the lower quartile of its spectrum. White noise reaches about 35. */
const ABOVE_NOISE = 45;
/** A decay with ζ = 0.25 repeats itself this well. */
const CLEAR_REPEAT = 0.2;
/** A tone that does not repeat at all keeps the cube of this share of its energy. */
const MIN_CLARITY = 0.1;
/** A swing that gives a pace is this many standard deviations of the noise, and this share of the range. */
const [MIN_SWING_SIGMAS, MIN_SWING_SHARE] = [12, 0.01];
const MAX_TONES = 3;
/** Tones closer than this ratio lead to the same swings. */
const SAME_TONE_RATIO = 1.49;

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
  let max = 0;
  let busiest = 0;
  for (let i = values.length - 5; i >= 0; i--) {
    activity = ACTIVITY_MEMORY * activity + (values[i] - 2 * values[i + 2] + values[i + 4]) ** 2;
    if (activity <= max) continue;
    max = activity;
    busiest = i;
  }
  return busiest;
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

  const clarity = mustStandOut
    ? clamp(repetition(stretch, 1 / cycles) / CLEAR_REPEAT, MIN_CLARITY, 1) ** 3
    : 1;
  return { cycles, energy: (power[best] / stretch.length) * clarity };
}

/** The frequency that the largest stroke and the next suggest; NaN if there are not two. */
function paceOfLargestSwing(series: Series): number {
  const [min, max] = extent(series.values);
  const strokes = findStrokes(
    series.values,
    Math.max(MIN_SWING_SIGMAS * whiteNoise(series), MIN_SWING_SHARE * (max - min)),
  );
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
    const low = Math.max(OCTAVE.low, lowHz * stepS);
    const high = Math.min(stepS === series.stepS ? 0.5 : OCTAVE.high, highHz * stepS);
    if (low >= high) continue;
    const busiest = busiestIndex(values);
    for (const length of WINDOW_LENGTHS) {
      const start = Math.max(0, Math.min(busiest, values.length - Math.min(length, MIN_WINDOW)));
      const peak = peakOf(values.subarray(start, start + length), low, high, !bandHz);
      if (peak) tones.push({ frequencyHz: peak.cycles / stepS, score: peak.energy * stepS });
      if (start + length >= values.length) break;
    }
  }
  const ranked = tones.sort((left, right) => right.score - left.score).map(({ frequencyHz }) => frequencyHz);
  const distinct: number[] = [];
  for (const frequencyHz of ranked) if (isNew(frequencyHz, distinct)) distinct.push(frequencyHz);
  return distinct.slice(0, MAX_TONES);
}

export function isInBand(frequencyHz: number, bandHz?: [number, number]): boolean {
  return !bandHz || (frequencyHz >= bandHz[0] && frequencyHz <= bandHz[1]);
}

export function isWithinRatio(value: number, other: number, ratio: number): boolean {
  return value <= other * ratio && value >= other / ratio;
}

function isNew(frequencyHz: number, knownHz: number[]): boolean {
  return !knownHz.some((otherHz) => isWithinRatio(frequencyHz, otherHz, SAME_TONE_RATIO));
}

/** The tones, and after them the pace of the largest swings: damping above ζ ≈ 0.3 can leave no peak to find. */
export function* tonesToTry(series: Series, tonesHz: number[], bandHz?: [number, number]): Generator<number> {
  yield* tonesHz;
  const paceHz = bandHz ? NaN : paceOfLargestSwing(series);
  if (paceHz > 0 && paceHz * series.stepS < 0.5 && isNew(paceHz, tonesHz)) yield paceHz;
}
