import { clamp, indexOfGreatest, median, quantile, spreadSample } from "../../numerics/statistics.ts";
import { demodulate } from "../signal/noise.ts";
import type { Series } from "../../numerics/series.ts";

/** A tone is measured in at least six blocks of 3 to 10 cycles, and must lie clearly below half the sample rate. */
const BLOCKS = { min: 6, minCycles: 3, maxCycles: 10, minSamplesPerCycle: 2.2, sampled: 24 };
/** It is steady if half of the blocks, and four, agree within 0.3 in relative size and in radians gained. */
const STEADY = { tolerance: 0.3, minShare: 0.5, minBlocks: 4 };
/** Just below the median, since a pluck only adds to a block. */
const SIZE_QUANTILE = 0.4;
/** A mode fades by 2 % from the first half to the second, and by more than its blocks' jitter or by 15 %. */
const FADE = { min: 0.02, overJitter: 1.3, sure: 0.15, blockRatio: 0.95 };
/** In looks of two cycles, a steady tone falls below half its size in under 15 % of them. */
const GLIMPSES = { cycles: 2, count: 37, maxShare: 0.15, minSize: 0.5 };
/** A tone below this share of the greatest allowed is rounding error. */
const MIN_SHARE = 1e-4;
/** The hum in a block is the median of this many blocks on either side, which follows the mains but not a pluck. */
const TRACKING_REACH = 12;

/** A complex amplitude. */
type Phasor = [real: number, imaginary: number];

const phaseOf = ([real, imaginary]: Phasor) => Math.atan2(imaginary, real);
const wrapped = (radians: number) => radians - 2 * Math.PI * Math.round(radians / (2 * Math.PI));

function phasorAt(series: Series, block: number, length: number, radiansPerSample: number): Phasor {
  const [real, imaginary] = demodulate(series.values, block * length, length, radiansPerSample);
  return [(2 * real) / length, (2 * imaginary) / length];
}

/** A lightly damped mode falls from block to block; hum goes up as often as down. */
function fades(sizes: number[], amplitude: number): boolean {
  const half = sizes.length >> 1;
  const fall = median(sizes.slice(0, half)) - median(sizes.slice(-half));
  const jitter = median(sizes.slice(1).map((size, i) => Math.abs(size - sizes[i])));
  return fall > FADE.min * amplitude && fall > Math.min(FADE.overJitter * jitter, FADE.sure * amplitude);
}

/** Among a few blocks, one that is partly lead-in hides a fade. A pluck may have swollen the greatest, so it is left out. */
function fallsFromPeak(sizes: number[]): boolean {
  const after = sizes.slice(indexOfGreatest(sizes) + 1);
  return after.length >= 3 && after.slice(1).every((size, i) => size < FADE.blockRatio * after[i]);
}

/** The exact frequency and the amplitude of a tone that keeps its size and its pace all through the series. */
function steadyTone(series: Series, length: number, radiansPerSample: number) {
  const sizes: number[] = [];
  const blocks = Math.floor(series.values.length / length);
  const phaseGains = spreadSample(blocks - 1, BLOCKS.sampled, (block) => {
    const [first, second] = [block, block + 1].map((at) => phasorAt(series, at, length, radiansPerSample));
    sizes.push(Math.hypot(...first));
    return wrapped(phaseOf(second) - phaseOf(first));
  });
  const phaseGain = median(phaseGains);
  const amplitude = quantile(sizes, SIZE_QUANTILE);
  const agrees = sizes.map(
    (size, i) => Math.hypot(size / amplitude - 1, phaseGains[i] - phaseGain) < STEADY.tolerance,
  );
  const agreeing = sizes.filter((_, i) => agrees[i]);
  if (agreeing.length < Math.max(STEADY.minBlocks, STEADY.minShare * sizes.length) || Math.abs(phaseGain) > 1)
    return undefined;
  if (fades(agreeing, amplitude) || fallsFromPeak(sizes)) return undefined;
  // Plucks at a steady pace make a steady line too, but a short look finds the rests between them.
  const glimpse = Math.round((GLIMPSES.cycles * 2 * Math.PI) / radiansPerSample);
  const glimpses = spreadSample(Math.floor(series.values.length / glimpse), GLIMPSES.count, (block) =>
    Math.hypot(...phasorAt(series, block, glimpse, radiansPerSample)),
  );
  return quantile(glimpses, GLIMPSES.maxShare) < GLIMPSES.minSize * amplitude
    ? undefined
    : { radiansPerSample: radiansPerSample + phaseGain / length, amplitude };
}

function subtractTone(series: Series, length: number, radiansPerSample: number): Series {
  const values = series.values.slice();
  const blocks = Math.floor(values.length / length);
  const phasors = Array.from({ length: blocks }, (_, block) =>
    phasorAt(series, block, length, radiansPerSample),
  );
  const [stepCos, stepSin] = [Math.cos(radiansPerSample), Math.sin(radiansPerSample)];
  for (let block = 0; block < blocks; block++) {
    const first = clamp(block - TRACKING_REACH, 0, Math.max(0, blocks - 2 * TRACKING_REACH - 1));
    const nearby = phasors.slice(first, first + 2 * TRACKING_REACH + 1);
    const [real, imaginary] = [0, 1].map((part) => median(nearby.map((phasor) => phasor[part])));
    const phase = radiansPerSample * block * length + phaseOf([real, imaginary]);
    let cos = Math.hypot(real, imaginary) * Math.cos(phase);
    let sin = Math.hypot(real, imaginary) * Math.sin(phase);
    const end = block === blocks - 1 ? values.length : (block + 1) * length;
    for (let i = block * length; i < end; i++) {
      values[i] -= cos;
      const nextCos = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = nextCos;
    }
  }
  return { ...series, values };
}

/** A series less its hum, and the frequencies that were taken out. */
export interface Dehummed {
  series: Series;
  humHz: number[];
}

/** Subtracts a tone near `nearHz` if it is steady all through. One above `maxAmplitude` is the signal itself, and stays. */
export function withoutSteadyTone(given: Dehummed, nearHz: number, maxAmplitude: number): Dehummed {
  const { series } = given;
  const perCycle = 1 / (nearHz * series.stepS);
  const cycles = Math.min(BLOCKS.maxCycles, Math.floor(series.values.length / perCycle / BLOCKS.min));
  if (perCycle < BLOCKS.minSamplesPerCycle || cycles < BLOCKS.minCycles) return given;
  const length = Math.round(cycles * perCycle);
  const tone = steadyTone(series, length, (2 * Math.PI) / perCycle);
  if (!tone || tone.amplitude > maxAmplitude || tone.amplitude < MIN_SHARE * maxAmplitude) return given;
  return {
    series: subtractTone(series, length, tone.radiansPerSample),
    humHz: [...given.humHz, tone.radiansPerSample / (2 * Math.PI * series.stepS)],
  };
}
