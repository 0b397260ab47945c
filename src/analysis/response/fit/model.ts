/**
 * The spectrum of any stretch of a response is Y = G·U + T: the force's spectrum U times the frequency response G, and
 * a transient T, with G's poles, for the motion at the stretch's two ends. Fitting T as well leaves no leakage
 * (Pintelon and Schoukens, System Identification: A Frequency Domain Approach). Frequencies are in radians a sample.
 */
import { complexArray, type ComplexArray } from "../../numerics/dft.ts";

/** At −decay ± j·frequency. */
export interface Pole {
  frequency: number;
  decay: number;
}

export interface Model {
  poles: Pole[];
  /** How many complex terms stand for the modes outside the band, and for filters and delays. */
  backgroundTerms: number;
  /** The band that those terms span. */
  span: [low: number, high: number];
  /** For each channel: four a pole, and then two a term, first of G and then of T. */
  coefficients: number[][];
}

/** Frequencies, with the cosine and sine of each. */
export interface Grid {
  w: Float64Array;
  cos: Float64Array;
  sin: Float64Array;
}

export function gridOf(w: Float64Array): Grid {
  const { re: cos, im: sin } = complexArray(w.length);
  for (let i = 0; i < w.length; i++) {
    cos[i] = Math.cos(w[i]);
    sin[i] = Math.sin(w[i]);
  }
  return { w, cos, sin };
}

export const PER_POLE = 4;
export const MAX_BACKGROUND_TERMS = 10;

/** How far apart two poles lie, in half-power widths. */
export const overlap = (one: Pole, other: Pole) =>
  Math.abs(one.frequency - other.frequency) / (one.decay + other.decay);

/** A pole that is wide, or lies outside the band, may only stand in for the background. */
export function isBackgroundLike({ frequency, decay }: Pole, { span: [low, high] }: Model): boolean {
  return frequency < low || frequency > high || decay > 0.2 * Math.min(frequency, high - low);
}

/** The numerator a + b·s of a mode in G, at its pole. */
export function numeratorAt({ poles, coefficients }: Model, channel: number, index: number) {
  const [a, b] = coefficients[channel].slice(PER_POLE * index);
  const [re, im] = [a - b * poles[index].decay, b * poles[index].frequency];
  return { re, im, size: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

/** T needs an offset, a drift and a few samples' delay, but none of a filter's shape. */
export const transientTerms = (backgroundTerms: number) => Math.min(3, Math.max(2, backgroundTerms));

export const coefficientCount = ({ poles, backgroundTerms }: Pick<Model, "poles" | "backgroundTerms">) =>
  PER_POLE * poles.length + 2 * (backgroundTerms + transientTerms(backgroundTerms));

/** Adds (a + b·jw) / ((jw + decay)² + frequency²): a mode of any phase. */
export function addForced(to: ComplexArray, w: Float64Array, pole: Pole, a: number, b: number): void {
  const { re, im } = to;
  const { decay, frequency } = pole;
  const natural = decay * decay + frequency * frequency;
  for (let i = 0; i < w.length; i++) {
    const real = natural - w[i] * w[i];
    const imaginary = 2 * decay * w[i];
    const scale = 1 / (real * real + imaginary * imaginary);
    re[i] += (a * real + b * w[i] * imaginary) * scale;
    im[i] += (b * w[i] * real - a * imaginary) * scale;
  }
}

/** Adds (a + b·(1 − z)) / (1 − 2r·cos(frequency)·z + r²z²), with z = e^(−jw): the mode's free decay, as sampled. */
export function addFree(to: ComplexArray, { cos, sin }: Grid, pole: Pole, a: number, b: number): void {
  const { re, im } = to;
  const radius = Math.exp(-pole.decay);
  const [first, second] = [2 * radius * Math.cos(pole.frequency), radius * radius];
  for (let i = 0; i < cos.length; i++) {
    // Above and below the line, times 1/z.
    const real = (1 + second) * cos[i] - first;
    const imaginary = (1 - second) * sin[i];
    const topReal = (a + b) * cos[i] - b;
    const topImaginary = (a + b) * sin[i];
    const scale = 1 / (real * real + imaginary * imaginary);
    re[i] += (topReal * real + topImaginary * imaginary) * scale;
    im[i] += (topImaginary * real - topReal * imaginary) * scale;
  }
}

/**
 * The shapes P of the background's terms, each of which is (a + b·jw)·P: a constant for the modes above the band, 1/w²
 * for those below it, and then Chebyshev polynomials in w².
 */
export function backgroundShapes(w: Float64Array, [low, high]: Model["span"], count: number): Float64Array[] {
  const shapes = Array.from({ length: Math.max(3, count) }, () => new Float64Array(w.length));
  const [constant, mass, line] = shapes;
  for (let i = 0; i < w.length; i++) {
    constant[i] = 1;
    mass[i] = 1 / (w[i] * w[i]);
    line[i] = (2 * (w[i] * w[i] - low * low)) / (high * high - low * low) - 1;
  }
  for (let term = 3; term < count; term++) {
    const [next, last, before] = [shapes[term], shapes[term - 1], term === 3 ? constant : shapes[term - 2]];
    for (let i = 0; i < w.length; i++) next[i] = 2 * line[i] * last[i] - before[i];
  }
  return shapes;
}

export function addBackground(to: ComplexArray, w: Float64Array, shape: Float64Array, a: number, b: number) {
  const { re, im } = to;
  for (let i = 0; i < w.length; i++) {
    re[i] += a * shape[i];
    im[i] += b * w[i] * shape[i];
  }
}

/** For drawing: G less the poles, other than `modes`, that decay more slowly than this. They fit hum. */
export function withoutTones(model: Model, modes: number[], decay: number): Model {
  const isTone = (index: number) => model.poles[index]?.decay < decay && !modes.includes(index);
  const kept = (value: number, at: number) => (isTone(Math.floor(at / PER_POLE)) ? 0 : value);
  return { ...model, coefficients: model.coefficients.map((values) => values.map(kept)) };
}

export interface Evaluated {
  gain: ComplexArray;
  transient: ComplexArray;
}

export function evaluate(
  model: Model,
  channel: number,
  grid: Grid,
  shapes = backgroundShapes(grid.w, model.span, model.backgroundTerms),
): Evaluated {
  const { w } = grid;
  const [gain, transient] = [complexArray(w.length), complexArray(w.length)];
  const values = model.coefficients[channel];
  let at = 0;
  for (const pole of model.poles) {
    addForced(gain, w, pole, values[at++], values[at++]);
    addFree(transient, grid, pole, values[at++], values[at++]);
  }
  for (let term = 0; term < model.backgroundTerms; term++)
    addBackground(gain, w, shapes[term], values[at++], values[at++]);
  for (let term = 0; at < values.length; term++)
    addBackground(transient, w, shapes[term], values[at++], values[at++]);
  return { gain, transient };
}
