import {
  clamp,
  extent,
  indexOfGreatest,
  quantile,
  robustDeviation,
  spreadSample,
} from "../numerics/statistics.ts";
import { demodulate } from "./noise.ts";
import { averaged } from "./resample.ts";
import { slice, sliceByTime, timeAt, type Series } from "./series.ts";

/** The stretch from one pluck or strike to the next. */
export interface Event {
  series: Series;
  /** When the vibration has reached its full strength. */
  peakS: number;
  strength: number;
}

/** The strength of the vibration against time, from windows that overlap. */
interface Envelope {
  levels: Float64Array;
  firstS: number;
  hopS: number;
}

const HOPS_PER_WINDOW = 3;
const LEAST_LOOK_BACK = 2 * HOPS_PER_WINDOW;
/** A pluck lifts the level by this factor above all that came just before. A slow swell must lift it by more. */
const SUDDEN_RISE = 1.25;
const SLOW_RISE = 2.5;
const RIPPLE_MARGIN = 2.5;
const RIPPLE_REACH = 8 * HOPS_PER_WINDOW;

function deviation(values: Float64Array, start: number, length: number): number {
  let total = 0;
  let squares = 0;
  for (let i = start; i < start + length; i++) {
    total += values[i] - values[start];
    squares += (values[i] - values[start]) ** 2;
  }
  return Math.sqrt(Math.max(0, squares / length - (total / length) ** 2));
}

function envelopeOf(series: Series, toneHz: number, bandHz?: [number, number]): Envelope {
  const coarse = averaged(series, Math.floor(1 / (8 * toneHz * series.stepS)));
  const { values, stepS } = coarse;
  const cycles = bandHz ? clamp((3 * toneHz) / (bandHz[1] - bandHz[0]), 3, 12) : 1.5;
  const hop = Math.max(2, Math.round(cycles / (toneHz * stepS) / HOPS_PER_WINDOW));
  const length = hop * HOPS_PER_WINDOW;
  const levels = new Float64Array(Math.max(0, Math.floor((values.length - length) / hop) + 1));
  for (let i = 0; i < levels.length; i++) {
    levels[i] = bandHz
      ? Math.hypot(...demodulate(values, i * hop, length, 2 * Math.PI * toneHz * stepS))
      : deviation(values, i * hop, length);
  }
  return { levels, firstS: timeAt(coarse, (length - 1) / 2), hopS: hop * stepS };
}

/** How much the level jumps about by itself, from noise or from other modes. */
function rippleOf(levels: Float64Array): number {
  const lag = HOPS_PER_WINDOW;
  const bends = spreadSample(
    levels.length - 2 * lag,
    2001,
    (i) => levels[i] - 2 * levels[i + lag] + levels[i + 2 * lag],
  );
  return bends.length > 4 * lag ? robustDeviation(bends) : 0;
}

/**
 * The foot of each rise that a pluck made. The level must clear everything in a look back of three times the rise,
 * which a beat never does: it falls into its node as fast as it climbs out.
 */
function onsets(levels: Float64Array): number[] {
  const window = HOPS_PER_WINDOW;
  const overallRipple = rippleOf(levels);
  const feet = [0];
  let lastTop = 0;
  for (let top = window; top < levels.length; top++) {
    const isRising = levels[top] > 1.1 * levels[top - window];
    if (!isRising || levels[top + 1] > 1.03 * levels[top]) continue;
    let foot = top - window;
    while (foot > 0 && levels[foot - 1] < 0.9 * levels[foot]) foot--;
    if (foot < lastTop) continue;
    const lookBack = Math.max(LEAST_LOOK_BACK, 3 * (top - foot - window));
    const [, before] = extent(levels.subarray(Math.max(0, foot - lookBack), foot + 1));
    const rise = top - foot > 3 * window ? SLOW_RISE : SUDDEN_RISE;
    if (levels[top] <= rise * before + RIPPLE_MARGIN * overallRipple) continue;
    const ripple = rippleOf(levels.subarray(Math.max(0, foot - RIPPLE_REACH), top + RIPPLE_REACH));
    if (levels[top] <= rise * before + RIPPLE_MARGIN * ripple) continue;
    if (foot > 0) feet.push(foot);
    lastTop = top;
  }
  return feet;
}

/** Cuts a series at every pluck, strike or kick. A long rest after a decay is left off, as it only costs time. */
export function findEvents(series: Series, toneHz: number, bandHz?: [number, number]): Event[] {
  const { levels, firstS, hopS } = envelopeOf(series, toneHz, bandHz);
  if (levels.length === 0) return [{ series, peakS: series.startS, strength: 1 }];
  const timeOf = (hop: number) =>
    hop === 0 ? series.startS : hop >= levels.length ? Infinity : firstS + hop * hopS;
  return onsets(levels).map((foot, index, feet) => {
    const own = levels.subarray(foot, feet[index + 1]);
    const [, strength] = extent(own);
    const peak = own.findIndex((level) => level >= 0.9 * strength);
    const rest = quantile(
      spreadSample(own.length, 501, (i) => own[i]),
      0.25,
    );
    const settled = own.findLastIndex((level) => level >= Math.min(3 * rest + 1e-4 * strength, strength));
    const quiet = own.findIndex((level, i) => i > peak && level <= rest);
    const kept = Math.min(own.length, Math.max(4 * Math.max(settled, quiet), 64));
    return {
      series: sliceByTime(series, timeOf(foot), timeOf(foot + kept)),
      peakS: timeOf(foot + peak),
      strength,
    };
  });
}

/** The event from when its whole signal, at every frequency, has fallen to `share` of its strongest. */
export function afterStrike(event: Event, toneHz: number, share: number): Event | undefined {
  const { values, stepS } = event.series;
  const length = Math.ceil(2 / (toneHz * stepS));
  const levels = new Float64Array(Math.floor(values.length / length)).map((_, block) =>
    deviation(values, block * length, length),
  );
  const peak = indexOfGreatest(levels);
  const fallen = levels.findIndex((level, block) => block > peak && level < share * levels[peak]);
  if (fallen < 0) return undefined;
  const series = slice(event.series, fallen * length);
  return { ...event, series, peakS: series.startS };
}
