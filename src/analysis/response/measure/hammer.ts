/** The hits as one record, for the fit. */
import { demodulate } from "../../decay/signal/noise.ts";
import { powerOf, transformLength, transformsOf } from "../../numerics/dft.ts";
import { extent, mean, standardDeviation, sum } from "../../numerics/statistics.ts";
import type { Pole } from "../fit/model.ts";
import type { Spectra } from "../fit/residual.ts";
import type { PlacedHit } from "./hits.ts";
import type { Blows } from "./pulses.ts";
import { MIN_BINS, spectraIn, type Band, type DrivenRecord } from "./record.ts";

/** The hits added up, each by its strength. The sum of a linear system's records is a record too. */
export interface SummedHits {
  spectra: Spectra;
  band: Band;
  /** The samples that count from each hit's start. */
  length: number;
  /** Rest that was filled in has no noise, so the bins understate that of the rest by this factor. */
  varianceFactor: number;
  /** The variance of a bin of the force, from the noise inside its windows. */
  forceVariance: number;
  /** Each response just before the hits and just after them, for as long. */
  around: [before: Float64Array, after: Float64Array][];
}

/**
 * The fit ends where the force's power has fallen by 25 dB, or to so many times that of its noise. A share of that is
 * given: at the very end a filter's ringing, which the force window cuts off, can look like a mode.
 */
const BAND_END = { share: 0.003, noises: 50, given: 0.92 };
const BLOCKS = 32;
/** A block whose power is within this factor of the last blocks' holds only noise. */
const QUIET_POWER = 1.5;
/** With more than this share of the response's peak already there, the specimen was not at rest. */
const AT_REST = 0.03;
const MIN_LENGTH = 1024;

/** Twice the time that the response takes to sink into the noise, where that is less than all of it. */
function ringingLength(values: Float64Array): number {
  const size = Math.floor(values.length / BLOCKS);
  const level = mean(values.subarray(values.length >> 1));
  const powers = Array.from({ length: BLOCKS }, (_, block) => {
    let total = 0;
    for (let i = block * size; i < (block + 1) * size; i++) total += (values[i] - level) ** 2;
    return total;
  });
  const quiet = QUIET_POWER * mean(powers.slice(-BLOCKS / 4)) + 1e-12 * powers[0];
  const loudBlocks = powers.findLastIndex((power) => power > quiet) + 1;
  // A ring that outlasts the record never stands out from its own end.
  return powers[0] > 100 * quiet ? Math.min(values.length, 2 * loudBlocks * size) : values.length;
}

function summed(values: Float64Array, hits: PlacedHit[], weights: number[], before: number, after: number) {
  const total = new Float64Array(before + after);
  for (const [index, { start }] of hits.entries()) {
    const first = Math.max(0, start - before);
    const weight = weights[index];
    const level = mean(values.subarray(start + (after >> 1), start + after));
    for (let i = first; i < start + after; i++) total[i - start + before] += weight * (values[i] - level);
  }
  return total;
}

/** How much of the time before the hits goes with them. It shows what still rang, and so what each hit added. */
function leadOf({ responses }: DrivenRecord, hits: PlacedHit[], length: number): number {
  const isMoving = ({ start }: PlacedHit) =>
    start > MIN_BINS &&
    responses.some(({ values }) => {
      const [least, greatest] = extent(values.subarray(start, start + length));
      return standardDeviation(values.subarray(0, start - MIN_BINS / 2)) > (AT_REST * (greatest - least)) / 2;
    });
  const rooms = hits.map((hit) => (hit.from > 0 || isMoving(hit) ? hit.start - hit.from : Infinity));
  return Math.floor(Math.min(length, ...rooms.map((room, i) => (hits[i].from > 0 ? room / 2 : room))));
}

export function sumHits(record: DrivenRecord, blows: Blows, hits: PlacedHit[]): SummedHits {
  const impulses = hits.map(({ start, end }) => sum(blows.windowed.subarray(start, end)));
  const weights = impulses.map((impulse) => Math.abs(impulse) / Math.hypot(...impulses));
  const room = extent(hits.map(({ start, to }) => to - start))[0];
  const rings = record.responses.map(({ values }) => ringingLength(summed(values, hits, weights, 0, room)));
  const widest = extent(hits.map(({ start, end }) => end - start))[1];
  const wanted = Math.min(room, Math.max(MIN_LENGTH, 32 * widest, ...rings));
  const lead = Math.min(leadOf(record, hits, wanted), wanted >> 1);
  const length = transformLength(lead + wanted) - lead;

  const force = new Float64Array(lead + length);
  for (const [index, { start }] of hits.entries())
    for (let i = 0; i < length; i++) force[lead + i] += weights[index] * blows.windowed[start + i];
  const responses = record.responses.map(({ values }) => summed(values, hits, weights, lead, length));
  const transforms = transformsOf([force, ...responses]);

  const overHits = (of: (hit: PlacedHit) => number) => sum(hits.map((hit, i) => weights[i] ** 2 * of(hit)));
  const forceVariance = blows.noise ** 2 * overHits(({ start, end }) => end - start);
  const power = powerOf(transforms[0]);
  const weakest = Math.max(
    BAND_END.share * power[0],
    Math.min(BAND_END.noises * forceVariance, power[0] / 4),
  );
  const endBin = power.findIndex((value) => value < weakest);
  const binWidth = (2 * Math.PI) / force.length;
  const top = (endBin < 0 ? power.length - 2 : endBin - 1) * binWidth;
  const band: Band = [binWidth, BAND_END.given * top];
  const seen = Math.min(lead, hits[0].start);
  return {
    ...{ spectra: spectraIn(transforms, force.length, [binWidth, top]), band, length, forceVariance },
    varianceFactor: force.length / overHits(({ start }) => length + Math.min(lead, start)),
    around: responses.map((values) => [
      values.subarray(lead - seen, lead),
      values.subarray(lead, lead + seen),
    ]),
  };
}

/** A mode that the hits set off swings at least this much more after them than before. */
const MIN_RISE = 2;

/** Whether the motion at a pole's frequency grows at the hits, as far as the time before them can show. */
export function startsAtHits({ around }: SummedHits, { frequency, decay }: Pole): boolean {
  const length = Math.min(around[0][0].length, Math.ceil(2 / decay));
  if (length * frequency < 2 * Math.PI || decay * around[0][0].length < 1) return true;
  const sizeOf = (values: Float64Array) => Math.hypot(...demodulate(values, 0, length, frequency));
  return around.some(([before, after]) => sizeOf(after) > MIN_RISE * sizeOf(before.subarray(-length)));
}
