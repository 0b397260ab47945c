/** The blows in a force, and the force with all else taken out: the force window. */
import type { Stretch } from "../../numerics/series.ts";
import { extent, median, robustDeviation, spreadSample } from "../../numerics/statistics.ts";

/** Its stretch is its window, which reaches a little past its feet. */
export interface Pulse extends Stretch {
  peakAt: number;
  /** Above the level around it, in the direction of the blows. */
  height: number;
  /** The samples above a tenth of its height. */
  width: number;
}

export interface Blows {
  pulses: Pulse[];
  /** Zero outside the pulses, and measured from the level around each. */
  windowed: Float64Array;
  /** 1, or −1 for a sensor that reads a blow as negative. */
  sign: number;
  /** The standard deviation of the force at rest. */
  noise: number;
}

/** A pulse stands so many deviations above the noise, and reaches this share of the greatest. */
const MIN_PULSE = { noises: 8, share: 0.02 };
/** A hammer is at rest for most of the time, and only pushes: a burst from a shaker pulls as much. */
const MAX_BUSY_SHARE = 0.2;
const MAX_PULL_SHARE = 0.4;
/** A force that is held for this share of the record, at either end, is a step. */
const STEP_SHARE = 0.05;
const SAMPLED = 1001;
const MIN_MARGIN = 3;
const LEVEL_SAMPLES = 200;

/** Runs above the threshold. One ends when the force has fallen to half of that, so that noise does not split it. */
function runsAbove(values: Float64Array, rest: number, sign: number, threshold: number) {
  const runs: (Stretch & { peakAt: number })[] = [];
  let [pushed, pulled] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const force = sign * (values[i] - rest);
    if (force < -threshold) pulled -= force;
    if (force <= threshold) continue;
    const run = { start: i, end: i, peakAt: i };
    for (; i < values.length && sign * (values[i] - rest) > threshold / 2; i++) {
      pushed += sign * (values[i] - rest);
      if (sign * values[i] > sign * values[run.peakAt]) run.peakAt = i;
    }
    run.end = i--;
    runs.push(run);
  }
  return { runs, pullShare: pulled / pushed };
}

/** The level just before a pulse or, where the record has too little of that, after it. */
function levelAround(values: Float64Array, { start, end }: Stretch): Float64Array {
  const margin = MIN_MARGIN + end - start;
  const length = Math.max(LEVEL_SAMPLES, 4 * margin);
  const before = values.subarray(Math.max(0, start - margin - length), Math.max(0, start - margin));
  const after = values.subarray(end + margin, end + margin + length / 4);
  return before.length >= after.length ? before : after;
}

/** Undefined where the force is no hammer's. */
export function findBlows(values: Float64Array): Blows | undefined {
  const sample = spreadSample(values.length, SAMPLED, (i) => values[i]);
  const rest = median(sample);
  const [least, greatest] = extent(values);
  const sign = greatest - rest >= rest - least ? 1 : -1;
  const peak = Math.max(greatest - rest, rest - least);
  const threshold = Math.max(MIN_PULSE.noises * robustDeviation(sample), MIN_PULSE.share * peak);
  const { runs, pullShare } = runsAbove(values, rest, sign, threshold);
  const isStep = runs.some(
    ({ start, end }) => (start === 0 || end === values.length) && end - start > STEP_SHARE * values.length,
  );
  const busy = runs.reduce((total, { start, end }) => total + end - start, 0);
  if (
    !(peak > 1.5 * threshold) ||
    isStep ||
    busy > MAX_BUSY_SHARE * values.length ||
    pullShare > MAX_PULL_SHARE
  )
    return;

  const windowed = new Float64Array(values.length);
  const noises: number[] = [];
  const pulses = runs.map((run) => {
    const around = levelAround(values, run);
    const level = around.length > 0 ? around.reduce((total, value) => total + value) / around.length : rest;
    const noise = robustDeviation(around) || 0;
    // Another pulse may lie in the stretch that gives the level.
    const base = Math.abs(level - median(around)) > noise / 2 ? median(around) : level;
    const height = sign * (values[run.peakAt] - base);
    const { start, end } = windowAround(values, run, base, Math.max(3 * noise, 1e-4 * height));
    for (let i = start; i < end; i++) windowed[i] = values[i] - base;
    noises.push(noise);
    const width = windowed.subarray(run.start, run.end).filter((value) => sign * value > height / 10).length;
    return { start, end, peakAt: run.peakAt, height, width };
  });
  return { pulses, windowed, sign, noise: median(noises) };
}

/** Out to where the force stays within the noise, which takes in the ringing of a filter. */
function windowAround(values: Float64Array, run: Stretch, level: number, noise: number): Stretch {
  const reach = 4 * (MIN_MARGIN + run.end - run.start);
  const foot = (from: number, step: number) => {
    let at = from;
    for (let quiet = 0; quiet < MIN_MARGIN && Math.abs(at - from) < reach; at += step)
      quiet = Math.abs(values[at] - level) > noise ? 0 : quiet + 1;
    return at;
  };
  return { start: Math.max(0, foot(run.start - 1, -1) + 1), end: Math.min(values.length, foot(run.end, 1)) };
}
