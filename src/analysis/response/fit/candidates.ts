/** Where in a residual one more pole would explain most. */
import { median } from "../../numerics/statistics.ts";
import { overlap, type Pole } from "./model.ts";
import type { ChannelResidual, Residual, Spectra } from "./residual.ts";

/** Noise alone scores about the logarithm of the number of bins. A peak must score this much more. */
const MIN_SCORE_OVER_NOISE = 4;
/** A bump below this share of the response around it is no mode that anyone could use. */
const MIN_BUMP = 0.01;
const MEDIAN_BINS = 48;

/** Each bin's weight by the fitted noise or else, since a misfit inflates that, by the median residual of its band. */
function weightsOf(spectra: Spectra, groups: number[], channel: ChannelResidual, isKeen: boolean) {
  const weights = new Float64Array(spectra.w.length);
  const { re, im } = channel.residual;
  const edges = isKeen ? spectra.noiseBands : groups;
  for (let index = 0; index + 1 < edges.length; index++) {
    const [start, end] = [edges[index], edges[index + 1]];
    const sample: number[] = [];
    for (let bin = start; isKeen && bin < end; bin += Math.ceil((end - start) / MEDIAN_BINS))
      sample.push(re[bin] ** 2 + im[bin] ** 2);
    const variance = isKeen ? median(sample) / Math.LN2 : channel.noise.variance[index];
    weights.fill(1 / variance, start, end);
  }
  return weights;
}

/** Running totals of eight figures a bin: the weighted residual along the force and along a constant, and the fit's size. */
function runningTotals({ force, forcePower }: Spectra, channel: ChannelResidual, weights: Float64Array) {
  const { residual, gain } = channel;
  const totals = new Float64Array(8 * (weights.length + 1));
  for (let bin = 0, at = 0; bin < weights.length; bin++, at += 8) {
    const weight = weights[bin];
    const re = weight * residual.re[bin];
    const im = weight * residual.im[bin];
    const power = weight * forcePower[bin];
    totals[at + 8] = totals[at] + force.re[bin] * re + force.im[bin] * im;
    totals[at + 9] = totals[at + 1] + force.re[bin] * im - force.im[bin] * re;
    totals[at + 10] = totals[at + 2] + power;
    totals[at + 11] = totals[at + 3] + re;
    totals[at + 12] = totals[at + 4] + im;
    totals[at + 13] = totals[at + 5] + weight;
    totals[at + 14] = totals[at + 6] + power * (gain.re[bin] ** 2 + gain.im[bin] ** 2);
  }
  return totals;
}

/** What a constant would explain of a box of bins, by the three totals from `first` on. */
function boxScore(totals: Float64Array, start: number, end: number, first: number): number {
  const from = 8 * start + first;
  const to = 8 * end + first;
  const re = totals[to] - totals[from];
  const im = totals[to + 1] - totals[from + 1];
  const weight = totals[to + 2] - totals[from + 2];
  // The difference of two totals is only good to their rounding.
  return weight > 1e-12 * totals[to + 2] ? (re * re + im * im) / weight : 0;
}

/** A matched filter, with boxes of every width for the peaks. None is given where one that `failed` lay. */
export function strongestPeak(
  spectra: Spectra,
  fit: Residual,
  failed: Pole[],
  isKeen: boolean,
): Pole | undefined {
  const { w, binWidth } = spectra;
  let best: Pole | undefined;
  let bestScore = Math.log(w.length) + MIN_SCORE_OVER_NOISE;
  for (const channel of fit.channels) {
    const totals = runningTotals(spectra, channel, weightsOf(spectra, fit.groups, channel, isKeen));
    for (let width = 1; width <= w.length / 2; width *= 2) {
      const stride = width > 2 ? width >> 1 : width;
      for (let start = 0; start + width <= w.length; start += stride) {
        const end = start + width;
        const score = Math.max(boxScore(totals, start, end, 0), boxScore(totals, start, end, 3));
        if (!(score > bestScore) || score < MIN_BUMP ** 2 * (totals[8 * end + 6] - totals[8 * start + 6]))
          continue;
        const pole = { frequency: (w[start] + w[end - 1]) / 2, decay: (width * binWidth) / 2 };
        if (!failed.some((other) => overlap(pole, other) < 2)) [best, bestScore] = [pole, score];
      }
    }
  }
  return best;
}
