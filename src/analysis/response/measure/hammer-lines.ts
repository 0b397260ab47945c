/** The hits' average frequency response, line by line. */
import { indexAtTime } from "../../../core/recording.ts";
import { complexArray, paddedBins, powerOf, type ComplexArray } from "../../numerics/dft.ts";
import { chiSquareTail } from "../../numerics/distributions.ts";
import { nextPowerOfTwo } from "../../numerics/fourier.ts";
import { fitLinear } from "../../numerics/least-squares.ts";
import { clamp, dot, mean, sum, sumOfSquares } from "../../numerics/statistics.ts";
import { addForced, evaluate, gridOf, PER_POLE, withoutTones, type Model, type Pole } from "../fit/model.ts";
import type { SummedHits } from "./hammer.ts";
import type { PlacedHit } from "./hits.ts";
import type { Blows } from "./pulses.ts";
import { LINES_A_HALF_WIDTH, lineStride, type DrivenRecord, type Lines } from "./record.ts";

/** The window leaves this share of the slowest mode at the end of a hit. A mode that has fallen so far is still. */
const WINDOW_END = 1e-3;

/** A pole's two free decays, from 1 and from 0. */
function freeDecays({ frequency, decay }: Pole, count: number): Float64Array[] {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.exp(-decay) * of(frequency));
  const { re, im } = complexArray(count);
  re[0] = 1;
  for (let i = 1; i < count; i++) {
    re[i] = re[i - 1] * cos - im[i - 1] * sin;
    im[i] = re[i - 1] * sin + im[i - 1] * cos;
  }
  return [re, im];
}

/** A hit's response about its level, less what the hit before it left ringing. */
function ownResponse(
  values: Float64Array,
  { from, start }: PlacedHit,
  length: number,
  poles: Pole[],
): Float64Array {
  const own = values.slice(start, start + length);
  const ringing = poles.filter(({ decay }) => from > 0 && Math.exp(-decay * (start - from)) > WINDOW_END);
  const lead = (start - from) >> 1;
  const decays = ringing.flatMap((pole) => freeDecays(pole, lead + length));
  const columns = [...decays.map((decay) => decay.subarray(0, lead)), new Float64Array(lead).fill(1)];
  const sizes =
    ringing.length > 0 ? fitLinear(columns, values.subarray(start - lead, start))?.parameters : [];
  for (const [index, decay] of decays.entries())
    for (let i = 0; sizes && i < length; i++) own[i] -= sizes[index] * decay[lead + i];
  const level = mean(own.subarray(length >> 1));
  for (let i = 0; i < length; i++) own[i] -= level;
  return own;
}

/** H1 and the coherence, as in Bendat and Piersol, Random Data. */
function averaged(forces: ComplexArray[], responses: ComplexArray[], forcePower: Float64Array) {
  const measured = complexArray(forcePower.length);
  const coherence = new Float64Array(forcePower.length);
  for (let line = 0; line < forcePower.length; line++) {
    let re = 0;
    let im = 0;
    let power = Number.MIN_VALUE;
    for (let hit = 0; hit < forces.length; hit++) {
      const force = forces[hit];
      const response = responses[hit];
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
  const poles = modes.map((index) => model.poles[index]);
  const slowest = Math.min(...poles.map(({ decay }) => decay));
  const windowDecay = Math.max(0, -Math.log(WINDOW_END) / length - slowest);
  const [window] = freeDecays({ frequency: 0, decay: windowDecay }, length);
  const size = nextPowerOfTwo(clamp((2 * Math.PI * LINES_A_HALF_WIDTH) / slowest, length, 2 * length));
  const binWidth = (2 * Math.PI) / size;
  const [first, last] = [Math.ceil(band[0] / binWidth), Math.floor(band[1] / binWidth)];
  const stride = lineStride(last - first, slowest / binWidth);
  // On multiples of the stride, the lines of hits that were measured apart fall together.
  const lowest = Math.ceil(first / stride);
  const bins = Array.from(
    { length: Math.floor(last / stride) - lowest + 1 },
    (_, i) => (lowest + i) * stride,
  );
  const grid = gridOf(Float64Array.from(bins, (bin) => bin * binWidth));

  const linesOf = (values: Float64Array) => {
    for (let i = 0; i < length; i++) values[i] *= window[i];
    return paddedBins(values, size, bins);
  };
  const forces = hits.map(({ start }) => linesOf(windowed.slice(start, start + length)));
  const forcePower = forces.map(powerOf).reduce((total, power) => total.map((value, i) => value + power[i]));
  const channels = record.responses.map(({ values }, channel) => {
    const responses = hits.map((hit) => linesOf(ownResponse(values, hit, length, poles)));
    const { measured, coherence } = averaged(forces, responses, forcePower);
    for (const index of modes) {
      const pole = model.poles[index];
      const [a, b] = model.coefficients[channel].slice(PER_POLE * index);
      addForced(measured, grid.w, { ...pole, decay: pole.decay + windowDecay }, -a - b * windowDecay, -b);
      addForced(measured, grid.w, pole, a, b);
    }
    return {
      measured,
      coherence,
      responses,
      fitted: evaluate(withoutTones(model, modes, 1 / length), channel, grid).gain,
    };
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
