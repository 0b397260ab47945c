import {
  clamp,
  extent,
  indexOfGreatest,
  quantile,
  robustDeviation,
  spreadSample,
} from "../numerics/statistics.ts";
import { demodulate } from "./noise.ts";
import { thinned } from "./resample.ts";
import { slice, sliceByTime, timeAt, type Series } from "./series.ts";

/** The stretch from one pluck or strike to the next. */
export interface Event {
  series: Series;
  /** When the vibration has reached its full strength and is free. */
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
/** A pluck lifts the level by this factor above all that came just before. */
const LEAST_RISE = 1.25;
/** A rise this large counts even if it is slow, or the level is restless. */
const SURE_RISE = 2.5;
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
  const coarse = thinned(series, toneHz, 12);
  const { values, stepS } = coarse;
  const cycles = bandHz ? clamp((3 * toneHz) / (bandHz[1] - bandHz[0]), 3, 12) : 1;
  const length = Math.max(6, Math.round(cycles / (toneHz * stepS)));
  const hop = Math.round(length / HOPS_PER_WINDOW);
  const levels = new Float64Array(Math.max(0, Math.floor((values.length - length) / hop) + 1));
  for (let i = 0; i < levels.length; i++) {
    levels[i] = bandHz
      ? Math.hypot(...demodulate(values, i * hop, length, 2 * Math.PI * toneHz * stepS))
      : deviation(values, i * hop, length);
  }
  return { levels, firstS: timeAt(coarse, (length - 1) / 2), hopS: hop * stepS };
}

/** The factor by which the level jumps about by itself, from noise or from other modes. A plain decay has none. */
function rippleOf(levels: Float64Array): number {
  const lag = HOPS_PER_WINDOW;
  const bends = spreadSample(levels.length - 2 * lag, Infinity, (i) =>
    Math.log((levels[i] * levels[i + 2 * lag]) / levels[i + lag] ** 2),
  );
  return Math.exp(RIPPLE_MARGIN * robustDeviation(bends)) || 1;
}

/** Whether the level has just climbed, and now climbs no more. */
function endsRise(levels: Float64Array, top: number): boolean {
  const window = HOPS_PER_WINDOW;
  if (levels[top] <= 1.1 * levels[top - window] || levels[top + 1] > 1.03 * levels[top]) return false;
  return levels.subarray(top, top + 2 * window + 1).every((level) => level < 1.15 * levels[top]);
}

function footOfRise(levels: Float64Array, top: number): number {
  let foot = top - HOPS_PER_WINDOW;
  while (foot > 0 && Math.min(levels[foot - 1], levels[Math.max(0, foot - 2)]) < 0.92 * levels[foot]) foot--;
  return foot;
}

/**
 * A pluck must clear everything in a look back of three times its rise, which a beat never does: it falls into its node
 * as fast as it climbs out. A modest rise must also be sudden, stand above the ripple, and clear a longer look back.
 */
function isPluck(levels: Float64Array, foot: number, top: number): boolean {
  const riseOver = (leastLookBack: number) => {
    const lookBack = Math.max(leastLookBack, 3 * (top - foot - HOPS_PER_WINDOW - 1));
    return levels[top] / extent(levels.subarray(Math.max(0, foot - lookBack), foot + 1))[1];
  };
  if (riseOver(2 * HOPS_PER_WINDOW) > SURE_RISE) return true;
  const rise = riseOver(4 * HOPS_PER_WINDOW);
  if (!(rise > LEAST_RISE) || top - foot > 3 * HOPS_PER_WINDOW) return false;
  return rise > LEAST_RISE * rippleOf(levels.subarray(Math.max(0, foot - RIPPLE_REACH), top + RIPPLE_REACH));
}

/** The start of the levels, then the foot of each rise that a pluck made. */
function onsets(levels: Float64Array): number[] {
  const feet = [0];
  let lastTop = 0;
  for (let top = HOPS_PER_WINDOW; top < levels.length; top++) {
    if (!endsRise(levels, top)) continue;
    const foot = footOfRise(levels, top);
    if (foot < lastTop || !isPluck(levels, foot, top)) continue;
    if (foot > 0) feet.push(foot);
    lastTop = top;
  }
  return feet;
}

/** A moment just after the strike or the release: the end of the first quarter cycle that moves nearly as far as any. */
function firstFastMoveS(window: Series, toneHz: number): number {
  const lag = Math.ceil(0.25 / (toneHz * window.stepS));
  const moves = window.values.subarray(lag).map((value, i) => Math.abs(value - window.values[i]));
  const [, greatest] = extent(moves);
  return timeAt(window, lag + moves.findIndex((move) => move >= 0.7 * greatest));
}

/** Cuts a series at every pluck, strike or kick. A long rest after a decay is left off, as it only costs time. */
export function findEvents(series: Series, toneHz: number, bandHz?: [number, number]): Event[] {
  const { levels, firstS, hopS } = envelopeOf(series, toneHz, bandHz);
  if (levels.length === 0) return [{ series, peakS: series.startS, strength: 1 }];
  const windowS = HOPS_PER_WINDOW * hopS;
  const timeOf = (hop: number) =>
    hop === 0 ? series.startS : hop >= levels.length ? Infinity : firstS + hop * hopS;
  return onsets(levels).map((foot, index, feet) => {
    const own = levels.subarray(foot, feet[index + 1]);
    const [, strength] = extent(own);
    const peak = own.findIndex((level) => level >= 0.9 * strength);
    const peakMiddleS = firstS + (foot + peak) * hopS;
    const rest = quantile(
      spreadSample(own.length, 501, (i) => own[i]),
      0.25,
    );
    const settled = own.findLastIndex((level) => level >= Math.min(3 * rest + 1e-4 * strength, strength));
    const quiet = own.findIndex((level, i) => i > peak && level <= rest);
    const kept = Math.min(own.length, Math.max(4 * Math.max(settled, quiet), 32 * HOPS_PER_WINDOW));
    return {
      series: sliceByTime(series, timeOf(foot), timeOf(foot + kept)),
      peakS: firstFastMoveS(
        sliceByTime(series, peakMiddleS - windowS / 2, peakMiddleS + windowS / 2),
        toneHz,
      ),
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
