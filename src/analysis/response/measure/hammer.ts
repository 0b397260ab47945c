/** A frequency response from hits. */
import { indexAtTime } from "../../../core/recording.ts";
import {
  complexArray,
  paddedTransform,
  powerOf,
  transformsOf,
  type ComplexArray,
} from "../../numerics/dft.ts";
import { chiSquareTail } from "../../numerics/distributions.ts";
import { nextPowerOfTwo } from "../../numerics/fourier.ts";
import { dot, extent, mean, standardDeviation, sum, sumOfSquares } from "../../numerics/statistics.ts";
import { addForced, evaluate, gridOf, PER_POLE, type Model, type Pole } from "../fit/model.ts";
import type { Spectra } from "../fit/residual.ts";
import type { PlacedHit } from "./hits.ts";
import type { Blows } from "./pulses.ts";
import { lineStride, MIN_BINS, spectraIn, type Band, type DrivenRecord, type Lines } from "./record.ts";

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

/** The band ends where the force's power has fallen by 25 dB, or to so many times that of its noise. */
const BAND_END = { share: 0.003, noises: 50 };
/** The window leaves this share of the slowest mode at the end of a hit. */
const WINDOW_END = 1e-3;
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
    const level = mean(
      values.subarray(first < start - MIN_BINS ? first : start + (after >> 1), start + after),
    );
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
  let length = Math.min(room, Math.max(MIN_LENGTH, 32 * widest, ...rings));
  let lead = Math.min(leadOf(record, hits, length), length >> 1);
  // A power of two is transformed much faster.
  const size = nextPowerOfTwo(length + lead / 2);
  if (size - lead <= room) length = size - lead;
  else if (size / 2 - length >= lead / 2) lead = size / 2 - length;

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
  const band: Band = [binWidth, (endBin < 0 ? power.length - 2 : endBin - 1) * binWidth];
  const seen = Math.min(lead, hits[0].start);
  return {
    ...{ spectra: spectraIn(transforms, force.length, band), band, length, forceVariance },
    varianceFactor: force.length / overHits(({ start }) => length + Math.min(lead, start)),
    around: responses.map((values) => [
      values.subarray(lead - seen, lead),
      values.subarray(lead, lead + seen),
    ]),
  };
}

/** The lines of one hit's windowed spectrum. The window is 1 at the blow. */
function windowedLines(
  values: Float64Array,
  level: number,
  window: Float64Array,
  size: number,
  bins: number[],
) {
  const windowed = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) windowed[i] = (values[i] - level) * window[i];
  const { re, im } = paddedTransform(windowed, size);
  const lines = complexArray(bins.length);
  for (let line = 0; line < bins.length; line++) {
    lines.re[line] = re[bins[line]];
    lines.im[line] = im[bins[line]];
  }
  return lines;
}

/** H1 and the coherence, as in Bendat and Piersol, Random Data. */
function averaged(forces: ComplexArray[], responses: ComplexArray[], forcePower: Float64Array) {
  const measured = complexArray(forcePower.length);
  const coherence = new Float64Array(forcePower.length);
  for (let line = 0; line < forcePower.length; line++) {
    let [re, im, power] = [0, 0, Number.MIN_VALUE];
    for (let hit = 0; hit < forces.length; hit++) {
      const [force, response] = [forces[hit], responses[hit]];
      re += force.re[line] * response.re[line] + force.im[line] * response.im[line];
      im += force.re[line] * response.im[line] - force.im[line] * response.re[line];
      power += response.re[line] ** 2 + response.im[line] ** 2;
    }
    measured.re[line] = re / forcePower[line];
    measured.im[line] = im / forcePower[line];
    coherence[line] = (re * re + im * im) / (forcePower[line] * power) || 0;
  }
  return { measured, coherence: forces.length > 1 ? coherence : undefined };
}

export interface HammerLines extends Lines {
  windowDecay: number;
  /** Each hit's own lines, of the force and of the first response. */
  hits: [force: ComplexArray, response: ComplexArray][];
}

/**
 * The average of the hits under an exponential window. The window adds its decay to every mode's, so each of the
 * `modes`, which are places among the model's poles, is taken out as the window left it and put back as it is.
 */
export function hammerLines(
  record: DrivenRecord,
  { windowed }: Blows,
  hits: PlacedHit[],
  { length, band }: Pick<SummedHits, "length" | "band">,
  [model, modes]: [Model, number[]],
): HammerLines {
  const slowest = Math.min(...modes.map((index) => model.poles[index].decay));
  const windowDecay = Math.max(0, -Math.log(WINDOW_END) / length - slowest);
  const window = new Float64Array(length).map((_, i) => Math.exp(-windowDecay * i));
  const size = nextPowerOfTwo(slowest * length < 2 * Math.PI ? 2 * length : length);
  const binWidth = (2 * Math.PI) / size;
  const [first, last] = [Math.ceil(band[0] / binWidth), Math.floor(band[1] / binWidth)];
  const stride = lineStride(last - first, slowest / binWidth);
  const bins = Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => first + i * stride);
  const grid = gridOf(Float64Array.from(bins, (bin) => bin * binWidth));

  const forces = hits.map(({ start }) =>
    windowedLines(windowed.subarray(start, start + length), 0, window, size, bins),
  );
  const forcePower = forces.map(powerOf).reduce((total, power) => total.map((value, i) => value + power[i]));
  const channels = record.responses.map(({ values }, channel) => {
    const responses = hits.map(({ start }) => {
      const level = mean(values.subarray(start + (length >> 1), start + length));
      return windowedLines(values.subarray(start, start + length), level, window, size, bins);
    });
    const { measured, coherence } = averaged(forces, responses, forcePower);
    for (const index of modes) {
      const pole = model.poles[index];
      const [a, b] = model.coefficients[channel].slice(PER_POLE * index);
      addForced(measured, grid.w, { ...pole, decay: pole.decay + windowDecay }, -a - b * windowDecay, -b);
      addForced(measured, grid.w, pole, a, b);
    }
    return { measured, coherence, responses, fitted: evaluate(model, channel, grid).gain };
  });
  const ofHits = forces.map((force, hit): HammerLines["hits"][number] => [force, channels[0].responses[hit]]);
  return { w: grid.w, forcePower, channels, windowDecay, hits: ofHits };
}

/** Hits differ by chance unless their scatter is this unlikely. */
const SCATTER_LEVEL = 0.01;

/** What hits that differ more than `expectedU` allows, as those that land in other places do, add to a mode's size. */
export function scatterOfHits({ w, hits, windowDecay }: HammerLines, pole: Pole, expectedU: number): number {
  const reach = pole.decay + windowDecay;
  const [start, end] = [indexAtTime(w, pole.frequency - reach), indexAtTime(w, pole.frequency + reach) + 1];
  const energyOf = ({ re, im }: ComplexArray) =>
    sumOfSquares(re.subarray(start, end)) + sumOfSquares(im.subarray(start, end));
  const energies = hits.map(([force]) => energyOf(force));
  const weights = energies.map((energy) => energy / sum(energies));
  const gains = hits.map(([, response], hit) => Math.sqrt(energyOf(response) / energies[hit]));
  const usual = dot(weights, gains);
  const spread = dot(
    weights,
    gains.map((gain) => (gain / usual - 1) ** 2),
  );
  const differs = hits.length > 1 && chiSquareTail(spread / expectedU ** 2, hits.length - 1) < SCATTER_LEVEL;
  return differs ? Math.sqrt(Math.max(0, spread / (hits.length - 1) - expectedU ** 2)) : 0;
}

/** A mode that the hits set off swings at least this much more after them than before. */
const MIN_RISE = 2;

/** Whether the motion at a pole's frequency grows at the hits, as far as the time before them can show. */
export function startsAtHits({ around }: SummedHits, { frequency, decay }: Pole): boolean {
  const length = Math.min(around[0][0].length, Math.ceil(2 / decay));
  if (length * frequency < 2 * Math.PI || decay * around[0][0].length < 1) return true;
  const sizeOf = (values: Float64Array) => {
    let [re, im] = [0, 0];
    for (let i = 0; i < length; i++) {
      const weighted = values[i] * Math.sin((Math.PI * (i + 0.5)) / length);
      re += weighted * Math.cos(frequency * i);
      im += weighted * Math.sin(frequency * i);
    }
    return Math.hypot(re, im);
  };
  return around.some(([before, after]) => sizeOf(after) > MIN_RISE * sizeOf(before.subarray(-length)));
}
