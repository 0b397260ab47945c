/** What a model leaves unexplained in each bin, and the noise that this shows. */
import { complexArray, type ComplexArray } from "../../numerics/dft.ts";
import { clamp, dot } from "../../numerics/statistics.ts";
import { evaluate, type Evaluated, type Grid, type Model, type Pole } from "./model.ts";

/** Consecutive bins of one stretch's unwindowed transform. */
export interface Spectra extends Grid {
  /** The distance between two of them. */
  binWidth: number;
  force: ComplexArray;
  forcePower: Float64Array;
  /** The power of the force sensor's noise in a bin, where the bins outside the drive's band show it. */
  forceNoise: number;
  responses: ComplexArray[];
  /** The force's frequency, if it has only one. */
  tone?: number;
  /** The background's shapes at these bins. */
  shapes: Float64Array[];
  /** Where each band of even noise starts, and where the last ends. */
  noiseBands: number[];
}

/** The variance in a bin is that of its band, plus `throughGain`·|G|² for the noise that is in the force. */
export interface Noise {
  bands: number[];
  throughGain: number;
  /** Of one bin of each group. */
  variance: Float64Array;
}

export interface ChannelResidual extends Evaluated {
  residual: ComplexArray;
  noise: Noise;
}

export interface Residual {
  model: Model;
  /** Where each group of neighbouring bins starts, and where the last ends. */
  groups: number[];
  channels: ChannelResidual[];
  /** −2 ln likelihood, less a constant. */
  deviance: number;
}

/** So many bins give a variance to 18 %. */
const MIN_NOISE_BINS = 32;
const NOISE_BANDS = 12;
/** A group is this much narrower than its distance from any pole, so that the model is nearly even across it. */
const GROUP_WIDTH = 0.35;
const MIN_GROUPS = 24;
/** No sensor is truer than these shares of its reading, and of its usual one. Noise-free data would be fitted without end. */
const MODEL_ERROR = { local: 1e-4, overall: 3e-5 };
const NOISE_ITERATIONS = 12;

/** Narrower at low frequencies, where noise rises. */
export function noiseBandsOf(firstBin: number, count: number): number[] {
  const edges = [0];
  for (let start = 0; start < count;) {
    const width = Math.ceil(Math.max(MIN_NOISE_BINS, Math.min((firstBin + start) / 2, count / NOISE_BANDS)));
    start = start + 1.5 * width > count ? count : start + width;
    edges.push(start);
  }
  return edges;
}

export function groupsAround({ w, binWidth, noiseBands, tone = 0 }: Spectra, poles: Pole[]): number[] {
  const edges = [0];
  for (let start = 0, band = 1; start < w.length;) {
    let distance = Math.min(w[start], Math.abs(w[start] - tone));
    for (const { frequency, decay } of poles)
      distance = Math.min(distance, Math.sqrt((w[start] - frequency) ** 2 + decay * decay));
    const width = clamp((GROUP_WIDTH * distance) / binWidth, 1, Math.max(1, w.length / MIN_GROUPS));
    start = Math.min(start + Math.floor(width), noiseBands[band]);
    if (start === noiseBands[band]) band++;
    edges.push(start);
  }
  return edges;
}

/** For each group: its band and size, the residual's energy, and the means of |G|² and of the least variance. */
function groupSums(spectra: Spectra, groups: number[], gain: ComplexArray, residual: ComplexArray) {
  const [band, size, energy, gainPower, floor] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(groups.length - 1),
  );
  const { forcePower, noiseBands } = spectra;
  const [gainRe, gainIm, re, im] = [gain.re, gain.im, residual.re, residual.im];
  for (let group = 0, within = 0; group < size.length; group++) {
    if (groups[group] === noiseBands[within + 1]) within++;
    let left = 0;
    let gains = 0;
    let forced = 0;
    for (let bin = groups[group]; bin < groups[group + 1]; bin++) {
      const power = gainRe[bin] * gainRe[bin] + gainIm[bin] * gainIm[bin];
      left += re[bin] * re[bin] + im[bin] * im[bin];
      gains += power;
      forced += power * forcePower[bin];
    }
    band[group] = within;
    size[group] = groups[group + 1] - groups[group];
    energy[group] = left;
    gainPower[group] = gains / size[group];
    floor[group] = forced / size[group];
  }
  const least = (MODEL_ERROR.overall ** 2 * dot(floor, size)) / forcePower.length + Number.EPSILON ** 4;
  for (let group = 0; group < size.length; group++)
    floor[group] = MODEL_ERROR.local ** 2 * floor[group] + least;
  return { band, size, energy, gainPower, floor };
}

/** The likeliest noise, by the multiplicative steps of Févotte, Bertin and Durrieu (2009). */
function fitNoise(sums: ReturnType<typeof groupSums>, bandCount: number): Noise & { deviance: number } {
  const { band, size, energy, gainPower, floor } = sums;
  const [seen, expected] = [new Float64Array(bandCount), new Float64Array(bandCount)];
  let [allEnergy, allGain] = [0, 0];
  for (let group = 0; group < size.length; group++) {
    seen[band[group]] += energy[group];
    expected[band[group]] += size[group];
    allEnergy += energy[group];
    allGain += gainPower[group] * size[group];
  }
  const bands = Array.from(seen, (total, index) => total / expected[index]);
  let throughGain = allGain > 0 ? (0.3 * allEnergy) / allGain : 0;
  const variance = new Float64Array(size.length);
  for (let iteration = 0; ; iteration++) {
    for (let group = 0; group < size.length; group++)
      variance[group] = bands[band[group]] + throughGain * gainPower[group] + floor[group];
    if (iteration === NOISE_ITERATIONS) break;
    seen.fill(0);
    expected.fill(0);
    let seenThrough = 0;
    let expectedThrough = 0;
    for (let group = 0; group < size.length; group++) {
      const observed = energy[group] / variance[group] ** 2;
      const due = size[group] / variance[group];
      seen[band[group]] += observed;
      expected[band[group]] += due;
      seenThrough += gainPower[group] * observed;
      expectedThrough += gainPower[group] * due;
    }
    for (let index = 0; index < bandCount; index++) bands[index] *= seen[index] / expected[index];
    throughGain *= seenThrough / expectedThrough || 0;
  }
  let deviance = 0;
  for (let group = 0; group < size.length; group++)
    deviance += 2 * (size[group] * Math.log(variance[group]) + energy[group] / variance[group]);
  return { bands, throughGain, variance, deviance };
}

function leftOver(response: ComplexArray, force: ComplexArray, { gain, transient }: Evaluated): ComplexArray {
  const residual = complexArray(response.re.length);
  const { re, im } = residual;
  for (let bin = 0; bin < re.length; bin++) {
    re[bin] =
      response.re[bin] - transient.re[bin] - gain.re[bin] * force.re[bin] + gain.im[bin] * force.im[bin];
    im[bin] =
      response.im[bin] - transient.im[bin] - gain.re[bin] * force.im[bin] - gain.im[bin] * force.re[bin];
  }
  return residual;
}

/** The same residual, grouped for other poles. */
export function regrouped(
  spectra: Spectra,
  { model, channels }: { model: Model; channels: Omit<ChannelResidual, "noise">[] },
  poles: Pole[],
): Residual {
  const groups = groupsAround(spectra, poles);
  const withNoise = channels.map((channel) => ({
    ...channel,
    noise: fitNoise(
      groupSums(spectra, groups, channel.gain, channel.residual),
      spectra.noiseBands.length - 1,
    ),
  }));
  const deviance = withNoise.reduce((total, { noise }) => total + noise.deviance, 0);
  return { model, groups, channels: withNoise, deviance };
}

export function residualOf(spectra: Spectra, model: Model): Residual {
  const channels = spectra.responses.map((response, channel) => {
    const evaluated = evaluate(model, channel, spectra, spectra.shapes);
    return { ...evaluated, residual: leftOver(response, spectra.force, evaluated) };
  });
  return regrouped(spectra, { model, channels }, model.poles);
}
