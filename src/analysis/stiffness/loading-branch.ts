import { agree, type Measured } from "../../core/measured.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { clamp, extent, indexOfGreatest } from "../numerics/statistics.ts";
import type { Hold } from "./hold.ts";
import { outlineOf, type LoadRecord, type Noise } from "./load-record.ts";
import { blockMeans, noiseOf, rangeOf, runningMean } from "./smoothing.ts";

/**
 * The rise of one cycle, as means of consecutive samples. Both channels are noisy, which would bias a fit of one
 * against the other; averaging in time shrinks that noise without looking at either value.
 */
export interface LoadingBranch {
  displacement: Float64Array;
  force: Float64Array;
  /** Of one mean. */
  noise: Noise;
  /** Where the cycle begins. */
  start: { displacement: Measured; force: Measured };
  /** How far the displacement went before the force began to rise. */
  freeTravel: number;
  peakForce: Measured;
  /** The displacement there. On a flat top it is as uncertain as the top is long. */
  peakDisplacement: Measured;
  /** How many samples must be averaged to quieten the noise. */
  quietSize: number;
  /** The white noise on each sample that would average as the real noise does. */
  sampleNoise: Noise;
}

/** Samples are averaged until their noise is this share of the range, as long as enough means remain. */
const QUIET_SHARE = 0.0015;
const MEANS_IN_RAMP = { least: 50, greatest: 400 };
/** A rise that takes fewer samples than this is used as it is, up to its very peak. */
const FEW_SAMPLES = 30;
const CLEAR_NOISES = 3;
const JUMP_NOISES = 6;
/** The greatest of many noisy means lies about this many of their deviations too high. */
const GREATEST_OF_NOISE = 1.5;
/** Within this many of its uncertainties above a held force, the greatest reading is that force's noise. */
const GREATEST_OF_HOLD = 3.5;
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

/**
 * A line through the first samples, taken back to the first, holds whether they rest or are already rising.
 * If they do something else, such as jump, the first sample stands alone.
 */
function startOf(values: Float64Array, count: number, noise: number, sampleNoise: number): Measured {
  const first = values.subarray(0, count);
  const value = count > 2 ? fitLine(Float64Array.from(first.keys()), first)?.intercept.value : undefined;
  if (value === undefined || Math.abs(value - values[0]) > JUMP_NOISES * noise)
    return { value: values[0], u: noise };
  return { value, u: (2 * sampleNoise) / Math.sqrt(count) };
}

/** Leaves out the excursions in which the specimen was partly unloaded and loaded again. */
function onEnvelope(displacement: Float64Array, force: Float64Array, noise: Noise): boolean[] {
  const retreatOf = (values: Float64Array, deviation: number) => {
    const margin = RETREAT_SHARE * rangeOf(values) + 2 * CLEAR_NOISES * deviation;
    let furthest = -Infinity;
    return Array.from(values, (value) => (furthest = Math.max(furthest, value)) - value > margin);
  };
  const forceRetreats = retreatOf(force, noise.force);
  return retreatOf(displacement, noise.displacement).map((retreats, i) => !(retreats && forceRetreats[i]));
}

/** Filtered noise looks small from one sample to the next but averages slowly, so means of `size` are asked too. */
export function equivalentNoise(cycle: LoadRecord, size: number): Noise {
  const of = (name: keyof Noise) =>
    size > 1
      ? Math.max(cycle.noise[name], Math.sqrt(size) * noiseOf(blockMeans(cycle[name], size)))
      : cycle.noise[name];
  return { displacement: of("displacement"), force: of("force") };
}

export function noiseOfMean({ displacement, force }: Noise, size: number): Noise {
  return { displacement: displacement / Math.sqrt(size), force: force / Math.sqrt(size) };
}

/** The greatest force, and the sample at which it is first reached: what follows in a hold is creep, not loading. */
function peakOf(force: Float64Array, sampleNoise: number, quietSize: number, ramp: number) {
  const reach = Math.floor(quietSize / 2);
  const smooth = runningMean(force, reach);
  const noise = sampleNoise / Math.sqrt(2 * reach + 1);
  const summit = indexOfGreatest(smooth);
  const value = smooth[summit];
  const rounding = (reach * rangeOf(smooth)) / (2 * Math.max(ramp, 1));
  const margin = ramp < FEW_SAMPLES ? 0 : 2 * CLEAR_NOISES * noise;
  return {
    peakForce: { value, u: Math.hypot(GREATEST_OF_NOISE * noise, rounding) },
    summit,
    arrival: smooth.findIndex((reading) => reading >= value - margin),
  };
}

export function loadingBranchOf(cycle: LoadRecord, hold?: Hold): LoadingBranch {
  const ramp = rampLength(outlineOf(cycle.force, cycle.noise.force));
  const greatestSize = Math.max(1, Math.floor(ramp / MEANS_IN_RAMP.least));
  const sampleNoise = equivalentNoise(cycle, greatestSize);
  const noiseShare = Math.max(
    sampleNoise.force / rangeOf(cycle.force),
    sampleNoise.displacement / rangeOf(cycle.displacement) || 0,
  );
  const quietSize = clamp(Math.round((noiseShare / QUIET_SHARE) ** 2), 1, greatestSize);
  const size = Math.max(quietSize, Math.ceil(ramp / MEANS_IN_RAMP.greatest));
  const noise = noiseOfMean(sampleNoise, size);

  const { peakForce: greatest, ...rows } = peakOf(cycle.force, sampleNoise.force, quietSize, ramp);
  const [summit, arrival] = [rows.summit, rows.arrival].map((row) => Math.min(row, hold?.arrival ?? row));
  const held = hold?.heldForce;
  const peakForce = held && agree(held, greatest, GREATEST_OF_HOLD) ? held : greatest;
  const [displacement, force] = [cycle.displacement, cycle.force].map((values) =>
    blockMeans(values.subarray(0, arrival + 1), size),
  );
  const unloaded = levelCount(force, ramp < FEW_SAMPLES ? 0 : noise.force);
  const still = Math.min(unloaded, levelCount(displacement, noise.displacement));
  const start = {
    displacement: startOf(
      cycle.displacement,
      still * size,
      cycle.noise.displacement,
      sampleNoise.displacement,
    ),
    force: startOf(cycle.force, Math.ceil(unloaded / 2) * size, cycle.noise.force, sampleNoise.force),
  };
  const [atSummit, atArrival] = [cycle.displacement[summit], cycle.displacement[arrival]];
  const kept = onEnvelope(displacement, force, noise);
  return {
    displacement: displacement.filter((_, i) => kept[i]),
    force: force.filter((_, i) => kept[i]),
    noise,
    start,
    freeTravel: displacement[unloaded - 1] - start.displacement.value,
    peakForce,
    peakDisplacement: {
      value: atSummit,
      u: Math.hypot(sampleNoise.displacement, (atSummit - atArrival) / 2),
    },
    quietSize,
    sampleNoise,
  };
}
