import type { Measured } from "../../core/measured.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import { outlineOf, type LoadRecord } from "./load-record.ts";
import { blockMeans, noiseOf, rangeOf, runningMean } from "./smoothing.ts";

/**
 * The rise of one cycle, as means of consecutive samples. Both channels are noisy, which would bias a fit of one
 * against the other; averaging in time shrinks that noise without looking at either value.
 */
export interface LoadingBranch {
  displacement: Float64Array;
  force: Float64Array;
  /** Of one mean. */
  noise: { displacement: number; force: number };
  /** Where the cycle begins. */
  start: { displacement: Measured; force: Measured };
  /** How far the displacement went before the force began to rise. */
  freeTravel: number;
  peakForce: Measured;
  /** Of the peak among the cycle's samples. */
  peakIndex: number;
  /** How many samples must be averaged to quieten the noise. */
  quietSize: number;
}

/** Samples are averaged until their noise is this share of the range, as long as enough means remain. */
const QUIET_SHARE = 0.0015;
const MEANS_IN_RAMP = { least: 50, greatest: 400 };
/** A rise that takes fewer samples than this is used as it is, up to its very peak. */
const FEW_SAMPLES = 30;
const CLEAR_NOISES = 3;
/** The greatest of many noisy means lies about this many of their deviations too high. */
const GREATEST_OF_NOISE = 1.5;
/** Force and displacement both back by this share of their range is a partial unloading. */
const RETREAT_SHARE = 0.01;

/** The samples from a tenth to nine tenths of the way up to the peak. */
function rampLength(force: Float64Array): number {
  const rise = force.subarray(0, indexOfGreatest(force) + 1);
  const [least, greatest] = extent(rise);
  const level = (share: number) => least + share * (greatest - least);
  return rise.filter((value) => value > level(0.1) && value < level(0.9)).length;
}

/** How many means at the start stay level, within their noise. */
function levelCount(values: Float64Array, noise: number): number {
  let total = 0;
  for (let count = 1; count < values.length; count++) {
    total += values[count - 1];
    const band = CLEAR_NOISES * noise * Math.sqrt(1 + 1 / count);
    const next = values.subarray(count, count + 2);
    if (next.every((value) => Math.abs(value - total / count) > band)) return count;
  }
  return values.length;
}

/** A line through the first samples, taken back to the first, holds whether they rest or are already rising. */
function startOf(values: Float64Array, count: number, noise: number): Measured {
  const first = values.subarray(0, count);
  const line = count > 2 ? fitLine(Float64Array.from(first.keys()), first) : undefined;
  return line
    ? { value: line.intercept.value, u: (2 * noise) / Math.sqrt(count) }
    : { value: values[0], u: noise };
}

/** Leaves out the excursions in which the specimen was partly unloaded and loaded again. */
function onEnvelope(
  displacement: Float64Array,
  force: Float64Array,
  noise: LoadingBranch["noise"],
): boolean[] {
  const retreatOf = (values: Float64Array, deviation: number) => {
    const margin = RETREAT_SHARE * rangeOf(values) + 2 * CLEAR_NOISES * deviation;
    let furthest = -Infinity;
    return Array.from(values, (value) => (furthest = Math.max(furthest, value)) - value > margin);
  };
  const forceRetreats = retreatOf(force, noise.force);
  return retreatOf(displacement, noise.displacement).map((retreats, i) => !(retreats && forceRetreats[i]));
}

export function loadingBranchOf(cycle: LoadRecord): LoadingBranch {
  const ramp = rampLength(outlineOf(cycle.force, cycle.noise.force));
  const noiseShare = Math.max(
    cycle.noise.force / rangeOf(cycle.force),
    cycle.noise.displacement / rangeOf(cycle.displacement) || 0,
  );
  const quietSize = Math.max(
    1,
    Math.round(Math.min((noiseShare / QUIET_SHARE) ** 2, ramp / MEANS_IN_RAMP.least)),
  );
  const size = Math.max(quietSize, Math.ceil(ramp / MEANS_IN_RAMP.greatest));

  const reach = Math.floor(quietSize / 2);
  const smooth = runningMean(cycle.force, reach);
  const smoothNoise = cycle.noise.force / Math.sqrt(2 * reach + 1);
  const peakIndex = indexOfGreatest(smooth);
  const peakRounding = (reach * rangeOf(smooth)) / (2 * Math.max(ramp, 1));
  const peakForce = {
    value: smooth[peakIndex],
    u: Math.hypot(GREATEST_OF_NOISE * smoothNoise, peakRounding),
  };

  // Loading ends on first reaching the peak: what follows in a hold is creep.
  const margin = ramp < FEW_SAMPLES ? 0 : 2 * CLEAR_NOISES * smoothNoise;
  const arrival = smooth.findIndex((value) => value >= peakForce.value - margin);
  const [displacement, force] = [cycle.displacement, cycle.force].map((values) =>
    blockMeans(values.subarray(0, arrival + 1), size),
  );
  // Filtered noise averages more slowly than white noise, so the means are asked too.
  const noiseOfMeans = (means: Float64Array, sampleNoise: number) =>
    Math.max(sampleNoise / Math.sqrt(size), size > 1 ? noiseOf(means) : 0);
  const noise = {
    displacement: noiseOfMeans(displacement, cycle.noise.displacement),
    force: noiseOfMeans(force, cycle.noise.force),
  };

  const unloaded = levelCount(force, ramp < FEW_SAMPLES ? 0 : noise.force);
  const still = Math.min(unloaded, levelCount(displacement, noise.displacement));
  const start = {
    displacement: startOf(cycle.displacement, still * size, cycle.noise.displacement),
    force: startOf(cycle.force, Math.ceil(unloaded / 2) * size, cycle.noise.force),
  };
  const kept = onEnvelope(displacement, force, noise);
  return {
    displacement: displacement.filter((_, i) => kept[i]),
    force: force.filter((_, i) => kept[i]),
    noise,
    start,
    freeTravel: displacement[unloaded - 1] - start.displacement.value,
    peakForce,
    peakIndex,
    quietSize,
  };
}
