import { timeAt, type Series } from "../../numerics/series.ts";
import { clamp } from "../../numerics/statistics.ts";
import { demodulate } from "../signal/noise.ts";
import { samplesPerCycle, thinned } from "../signal/resample.ts";

export const HOPS_PER_WINDOW = 3;
const SAMPLES_PER_CYCLE = 12;
const MIN_WINDOW_SAMPLES = 6;
/** The window lasts three over the width of the band, which keeps its neighbours out, but not so long as to blur a pluck. */
const [MIN_BAND_CYCLES, MAX_BAND_CYCLES] = [3, 12];

/** The standard deviation of `length` values from `start`. */
export function deviation(values: Float64Array, start: number, length: number): number {
  let total = 0;
  let squares = 0;
  for (let i = start; i < start + length; i++) {
    total += values[i] - values[start];
    squares += (values[i] - values[start]) ** 2;
  }
  return Math.sqrt(Math.max(0, squares / length - (total / length) ** 2));
}

/** The strength of the vibration against time: of the whole signal over one cycle or, with a band, of the tone alone. */
export function levelsOf(series: Series, toneHz: number, bandHz?: [number, number]) {
  const coarse = thinned(series, toneHz, SAMPLES_PER_CYCLE);
  const { values, stepS } = coarse;
  const perCycle = samplesPerCycle(coarse, toneHz);
  const cycles = bandHz
    ? clamp((MIN_BAND_CYCLES * toneHz) / (bandHz[1] - bandHz[0]), MIN_BAND_CYCLES, MAX_BAND_CYCLES)
    : 1;
  const length = Math.max(MIN_WINDOW_SAMPLES, Math.round(cycles * perCycle));
  const hop = Math.round(length / HOPS_PER_WINDOW);
  const levels = new Float64Array(Math.max(0, Math.floor((values.length - length) / hop) + 1));
  for (let i = 0; i < levels.length; i++) {
    levels[i] = bandHz
      ? Math.hypot(...demodulate(values, i * hop, length, (2 * Math.PI) / perCycle))
      : deviation(values, i * hop, length);
  }
  return { levels, firstS: timeAt(coarse, (length - 1) / 2), hopS: hop * stepS };
}
