import type { Measured } from "../../../core/measured.ts";
import { minimise, propagate, type NormalEquations } from "../../numerics/least-squares.ts";
import { mean } from "../../numerics/statistics.ts";
import { GOOD, type Series } from "../../numerics/series.ts";

/** e^(−σn)·(cosine·cos ωn + sine·sin ωn), for σ and ω per sample and n samples from the start of a series. */
export interface DampedSine {
  cosine: number;
  sine: number;
  decayPerSample: number;
  radiansPerSample: number;
}

export interface SinesFit {
  sines: DampedSine[];
  /** The baseline is level + slope·n. */
  level: number;
  slope: number;
  /** For unit noise. The four numbers of each sine in order, then the level and, if it was fitted, the slope. */
  covariance: number[][];
  residualSumOfSquares: number;
}

const PER_SINE = 4;
/** Below this the recurrence would crawl through subnormal numbers. */
const FADED = 1e-30;
/** A fit has settled when a step gains 0.02 variances, a seventh of an uncertainty. A long one stops a little sooner. */
const [SETTLED_GAIN, MAX_TOLERANCE_SAMPLES] = [0.02, 2000];

export const amplitudeOf = ({ cosine, sine }: DampedSine) => Math.hypot(cosine, sine);

/** The sum of its squares over `count` samples. */
export function energyOf(sine: DampedSine, count: number): number {
  const duration =
    Math.abs(sine.decayPerSample * count) < 1e-6
      ? count
      : -Math.expm1(-2 * sine.decayPerSample * count) / (2 * sine.decayPerSample);
  return (amplitudeOf(sine) ** 2 / 2) * duration;
}

export function valueOf({ cosine, sine, decayPerSample, radiansPerSample }: DampedSine, n: number): number {
  return (
    Math.exp(-decayPerSample * n) *
    (cosine * Math.cos(radiansPerSample * n) + sine * Math.sin(radiansPerSample * n))
  );
}

/** Adds `factor` times the sine to the values, in place. */
export function addSine(
  values: Float64Array,
  { cosine, sine, decayPerSample, radiansPerSample }: DampedSine,
  factor: number,
): void {
  const [stepCos, stepSin] = [
    Math.exp(-decayPerSample) * Math.cos(radiansPerSample),
    Math.exp(-decayPerSample) * Math.sin(radiansPerSample),
  ];
  let cos = 1;
  let sin = 0;
  for (let n = 0; n < values.length && Math.abs(cos) + Math.abs(sin) > FADED; n++) {
    values[n] += factor * (cosine * cos + sine * sin);
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
}

function sinesIn(parameters: number[]): DampedSine[] {
  return Array.from({ length: Math.floor(parameters.length / PER_SINE) }, (_, which) => {
    const [cosine, sine, decayPerSample, radiansPerSample] = parameters.slice(PER_SINE * which);
    return { cosine, sine, decayPerSample, radiansPerSample };
  });
}

function linearise({ values, flags }: Series, parameters: number[]): NormalEquations {
  const sines = sinesIn(parameters);
  const size = parameters.length;
  const [level, slope = 0] = parameters.slice(PER_SINE * sines.length);
  const rotations = Float64Array.from(
    sines.flatMap(({ decayPerSample, radiansPerSample }) =>
      [Math.cos(radiansPerSample), Math.sin(radiansPerSample)].map(
        (part) => part * Math.exp(-decayPerSample),
      ),
    ),
  );
  const phasors = rotations.map((_, i) => 1 - (i % 2));
  const row = new Float64Array(size + 2);
  const products = new Float64Array(size * (size + 1));
  let misfit = 0;
  for (let n = 0; n < values.length; n++) {
    let residual = values[n] - level - slope * n;
    for (let which = 0; which < sines.length; which++) {
      const cos = phasors[2 * which];
      const sin = phasors[2 * which + 1];
      const { cosine, sine } = sines[which];
      const value = cosine * cos + sine * sin;
      residual -= value;
      row[PER_SINE * which] = cos;
      row[PER_SINE * which + 1] = sin;
      row[PER_SINE * which + 2] = -n * value;
      row[PER_SINE * which + 3] = n * (sine * cos - cosine * sin);
      const alive = Math.abs(cos) + Math.abs(sin) > FADED ? 1 : 0;
      phasors[2 * which] = alive * (cos * rotations[2 * which] - sin * rotations[2 * which + 1]);
      phasors[2 * which + 1] = alive * (sin * rotations[2 * which] + cos * rotations[2 * which + 1]);
    }
    if (flags[n] !== GOOD) continue;
    row[PER_SINE * sines.length] = 1;
    row[PER_SINE * sines.length + 1] = n;
    row[size] = residual;
    misfit += residual * residual;
    for (let left = 0; left < size; left++) {
      for (let right = left; right <= size; right++)
        products[left * (size + 1) + right] += row[left] * row[right];
    }
  }
  const at = (left: number, right: number) =>
    products[Math.min(left, right) * (size + 1) + Math.max(left, right)];
  return {
    matrix: parameters.map((_, left) => parameters.map((_, right) => at(left, right))),
    gradient: parameters.map((_, left) => at(left, size)),
    misfit,
  };
}

/** The sine of this decay and frequency that lies closest to the values. */
export function projectedSine(
  values: Float64Array,
  decayPerSample: number,
  radiansPerSample: number,
): DampedSine {
  const level = mean(values);
  const [cosine, sine] = [0, 1].map((share) => {
    const unit = new Float64Array(values.length);
    addSine(unit, { cosine: 1 - share, sine: share, decayPerSample, radiansPerSample }, 1);
    let along = 0;
    let norm = 0;
    for (let n = 0; n < values.length; n++) {
      along += unit[n] * (values[n] - level);
      norm += unit[n] ** 2;
    }
    return along / norm;
  });
  return { cosine, sine, decayPerSample, radiansPerSample };
}

/** Least squares of damped sines on a level or a drifting baseline: maximum likelihood in white noise (Kay 1993). */
export function fitSines(series: Series, guesses: DampedSine[], withSlope: boolean): SinesFit | undefined {
  const start = guesses.flatMap(({ cosine, sine, decayPerSample, radiansPerSample }) => [
    cosine,
    sine,
    decayPerSample,
    radiansPerSample,
  ]);
  start.push(mean(series.values), ...(withSlope ? [0] : []));
  const tolerance = SETTLED_GAIN / Math.min(series.values.length, MAX_TOLERANCE_SAMPLES);
  const fit = minimise((parameters) => linearise(series, parameters), start, tolerance);
  if (!fit) return undefined;
  const [level, slope = 0] = fit.parameters.slice(PER_SINE * guesses.length);
  return {
    sines: sinesIn(fit.parameters),
    level,
    slope,
    covariance: fit.covariance,
    residualSumOfSquares: fit.misfit,
  };
}

/** What the fit leaves of the series, with zero at flagged samples. */
export function residualOf(series: Series, { sines, level, slope }: SinesFit): Series {
  const values = series.values.slice();
  for (const sine of sines) addSine(values, sine, -1);
  for (let n = 0; n < values.length; n++)
    values[n] = series.flags[n] === GOOD ? values[n] - level - slope * n : 0;
  return { ...series, values };
}

/** The frequency and the logarithmic decrement of one sine of a fit, for noise of the given variance. */
export function measureSine(fit: SinesFit, which: number, stepS: number, variance: number) {
  const { decayPerSample, radiansPerSample } = fit.sines[which];
  const measure = (value: number, byDecay: number, byRadians: number): Measured => {
    const gradient = fit.covariance.map(() => 0);
    gradient.splice(PER_SINE * which + 2, 2, byDecay, byRadians);
    return { value, u: Math.sqrt(variance * propagate(fit.covariance, gradient)) };
  };
  const decrement = (2 * Math.PI * decayPerSample) / radiansPerSample;
  return {
    frequencyHz: measure(radiansPerSample / (2 * Math.PI * stepS), 0, 1 / (2 * Math.PI * stepS)),
    logDecrement: measure(decrement, (2 * Math.PI) / radiansPerSample, -decrement / radiansPerSample),
  };
}

/** The same sine, counted from so many samples earlier. */
export function startedEarlier(sine: DampedSine, samples: number): DampedSine {
  const quarterTurned = { ...sine, cosine: sine.sine, sine: -sine.cosine };
  return { ...sine, cosine: valueOf(sine, -samples), sine: valueOf(quarterTurned, -samples) };
}
