import { sliceByTime, timeAt, type Series } from "../../numerics/series.ts";
import { extent, mean, quantile, spreadSample, standardDeviation } from "../../numerics/statistics.ts";
import { samplesPerCycle } from "../signal/resample.ts";
import { HOPS_PER_WINDOW, levelsOf } from "./levels.ts";
import { onsetsOf } from "./onsets.ts";

/** The stretch from one pluck or strike to the next. */
export interface Event {
  series: Series;
  /** When the vibration has reached its full strength and is free. */
  peakS: number;
  strength: number;
  /** Roughly the frequency of the vibration. */
  toneHz: number;
  /** The converter's step. */
  quantum: number;
  bandHz?: [number, number];
}

/** The vibration is at full strength once its level, and then its speed, reach these shares of their greatest. */
const [FULL_LEVEL, FULL_SPEED] = [0.9, 0.7];
/** It has settled at three times the level of the rest or, where there is no noise, at this share of its strength. */
const [SETTLED_OVER_REST, SETTLED_SHARE] = [3, 1e-4];
/** An event is kept for four times as long as it takes to settle, so that its rest shows the noise and any revival. */
const [KEPT_OVER_SETTLING, MIN_KEPT_HOPS] = [4, 32 * HOPS_PER_WINDOW];
/** A release comes about this many cycles before the first fast move ends. */
const RELEASE_CYCLES = 0.3;

/** A moment just after the strike or the release: the end of the first quarter cycle that moves nearly as far as any. */
function firstFastMoveS(window: Series, toneHz: number): number {
  const lag = Math.ceil(samplesPerCycle(window, toneHz) / 4);
  const moves = window.values.subarray(lag).map((value, i) => Math.abs(value - window.values[i]));
  const [, max] = extent(moves);
  return timeAt(window, lag + moves.findIndex((move) => move >= FULL_SPEED * max));
}

/** How many of an event's levels are worth analysing. A long rest only costs time. */
function keptHops(levels: Float64Array, peak: number, strength: number): number {
  const sample = spreadSample(levels.length, 501, (i) => levels[i]);
  const rest = quantile(sample, 0.25);
  const settledLevel = Math.min(SETTLED_OVER_REST * rest + SETTLED_SHARE * strength, strength);
  const settled = levels.findLastIndex((level) => level >= settledLevel);
  const quiet = levels.findIndex((level, i) => i > peak && level <= rest);
  return Math.min(levels.length, Math.max(KEPT_OVER_SETTLING * Math.max(settled, quiet), MIN_KEPT_HOPS));
}

/** Cuts a series at every pluck, strike or kick. */
export function detectEvents(
  series: Series,
  toneHz: number,
  { quantum, bandHz }: Pick<Event, "quantum" | "bandHz">,
): Event[] {
  const { levels, firstS, hopS } = levelsOf(series, toneHz, bandHz);
  if (levels.length === 0) return [{ series, peakS: series.startS, strength: 1, toneHz, quantum, bandHz }];
  const windowS = HOPS_PER_WINDOW * hopS;
  const timeOf = (hop: number) =>
    hop === 0 ? series.startS : hop >= levels.length ? Infinity : firstS + hop * hopS;
  return onsetsOf(levels).map((foot, index, feet) => {
    const own = levels.subarray(foot, feet[index + 1]);
    const [, strength] = extent(own);
    const peak = own.findIndex((level) => level >= FULL_LEVEL * strength);
    const middleS = firstS + (foot + peak) * hopS;
    const peakS = firstFastMoveS(sliceByTime(series, middleS - windowS / 2, middleS + windowS / 2), toneHz);
    const kept = sliceByTime(series, timeOf(foot), timeOf(foot + keptHops(own, peak, strength)));
    return { series: kept, peakS, strength, toneHz, quantum, bandHz };
  });
}

/** What is left of an event from a moment on, as after a kick too small to have started an event of its own. */
export function eventFrom(event: Event, peakS: number): Event {
  return { ...event, peakS, series: sliceByTime(event.series, peakS) };
}

/** The turning point just before the peak, as a release has. Where the signal was not aside then, the peak itself. */
export function freeFromS({ series, peakS, toneHz }: Event): number {
  const releaseS = peakS - RELEASE_CYCLES / toneHz;
  const { values } = sliceByTime(series, releaseS, releaseS + 1 / toneHz);
  return Math.abs(values[0] - mean(values)) > standardDeviation(values) ? releaseS : peakS;
}
