import { clamp, indexOfGreatest, median, quantile, spreadSample } from "../numerics/statistics.ts";
import { demodulate } from "./noise.ts";
import type { Series } from "./series.ts";

export const MAINS_HZ = [50, 60, 100, 120, 150, 180];

const LEAST_BLOCKS = 6;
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
  return fall > 0.02 * amplitude && fall > Math.min(1.3 * jitter, 0.15 * amplitude);
}

/** Among a few blocks, one that is partly lead-in hides a fade. A pluck may have swollen the greatest, so it is left out. */
function fallsFromPeak(sizes: number[]): boolean {
  const after = sizes.slice(indexOfGreatest(sizes) + 1);
  return after.length >= 3 && after.slice(1).every((size, i) => size < 0.95 * after[i]);
}

/** The exact frequency and the amplitude of a tone that keeps its size and its pace all through the series. */
function steadyTone(series: Series, length: number, radiansPerSample: number) {
  const sizes: number[] = [];
  const blocks = Math.floor(series.values.length / length);
  const turns = spreadSample(blocks - 1, 24, (block) => {
    const [first, second] = [block, block + 1].map((at) => phasorAt(series, at, length, radiansPerSample));
    sizes.push(Math.hypot(...first));
    return wrapped(phaseOf(second) - phaseOf(first));
  });
  const turn = median(turns);
  const amplitude = quantile(sizes, 0.4);
  const agrees = sizes.map((size, i) => Math.hypot(size / amplitude - 1, turns[i] - turn) < 0.3);
  const agreeing = sizes.filter((_, i) => agrees[i]);
  if (agreeing.length < Math.max(4, 0.5 * sizes.length) || Math.abs(turn) > 1) return undefined;
  if (fades(agreeing, amplitude) || fallsFromPeak(sizes)) return undefined;
  // Plucks at a steady pace make a steady line too, but a short look finds the rests between them.
  const glimpse = Math.round((2 * 2 * Math.PI) / radiansPerSample);
  const glimpses = spreadSample(Math.floor(series.values.length / glimpse), 37, (block) =>
    Math.hypot(...phasorAt(series, block, glimpse, radiansPerSample)),
  );
  return quantile(glimpses, 0.15) < 0.5 * amplitude
    ? undefined
    : { radiansPerSample: radiansPerSample + turn / length, amplitude };
}

function subtractTone(series: Series, length: number, radiansPerSample: number): Series {
  const values = series.values.slice();
  const blocks = Math.floor(values.length / length);
  const phasors = Array.from({ length: blocks }, (_, block) =>
    phasorAt(series, block, length, radiansPerSample),
  );
  const [turnCos, turnSin] = [Math.cos(radiansPerSample), Math.sin(radiansPerSample)];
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
      const nextCos = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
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

/** Subtracts a tone near `nearHz` if it is steady all through. One above `greatestAmplitude` is the signal itself, and stays. */
export function withoutSteadyTone(given: Dehummed, nearHz: number, greatestAmplitude: number): Dehummed {
  const { series } = given;
  const perCycle = 1 / (nearHz * series.stepS);
  const cycles = Math.min(10, Math.floor(series.values.length / perCycle / LEAST_BLOCKS));
  if (perCycle < 2.2 || cycles < 3) return given;
  const length = Math.round(cycles * perCycle);
  const tone = steadyTone(series, length, (2 * Math.PI) / perCycle);
  if (!tone || tone.amplitude > greatestAmplitude || tone.amplitude < 1e-4 * greatestAmplitude) return given;
  return {
    series: subtractTone(series, length, tone.radiansPerSample),
    humHz: [...given.humHz, tone.radiansPerSample / (2 * Math.PI * series.stepS)],
  };
}
