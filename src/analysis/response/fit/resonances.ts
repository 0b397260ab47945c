/** Reads each pole of a fit as a resonance, with its uncertainties, and says which of them are modes. */
import type { Measured } from "../../../core/measured.ts";
import { complexArray } from "../../numerics/dft.ts";
import { propagate } from "../../numerics/least-squares.ts";
import { clamp, dot, median, sumOfSquares } from "../../numerics/statistics.ts";
import {
  addForced,
  evaluate,
  gridOf,
  numeratorAt,
  overlap,
  PER_POLE,
  type Model,
  type Pole,
} from "./model.ts";
import type { Spectra } from "./residual.ts";
import type { Fit } from "./search.ts";

/** What a resonance is in one channel. */
export interface Share {
  /** Of the numerator at the pole: the modal constant, times the pole once for a velocity and twice for an acceleration. */
  size: Measured;
  phase: number;
  /** Its peak over all the rest of the response there. */
  prominence: number;
  /** Its power over the residual's, across its peak. */
  clarity: number;
  /** The residual's power across its peak, over what the sensors' noise explains. */
  misfit: number;
}

export interface Resonance extends Pole {
  /** Its place among the model's poles. */
  index: number;
  natural: Measured;
  dampingRatio: Measured;
  shares: Share[];
  /** Where their numerators were read. */
  readAt: Pole;
  /** Its peak has a shape that one linear mode does not quite give. */
  isDistorted: boolean;
}

/** The force must drive a mode by this many standard uncertainties. Hum, and ringing from other causes, are not driven. */
const MIN_DRIVEN = 6;
/** A steady tone has no damping that can be told from none. */
const MAX_DAMPING_U = 0.25;
const MAX_DAMPING_RATIO = 0.65;
/** A wide, low bump may be a filter's or a delay's: a mode's prominence is at least this, and so many times its ζ. */
const MIN_PROMINENCE = { least: 0.08, perDampingRatio: 2 };
/** As a coherence of two thirds across the peak. */
const MIN_CLARITY = 2;
/** A peak is distorted where the fit misses it by over 3 %, and by five times the noise. */
const DISTORTED = { clarity: 1000, misfit: 25 };
/** Weights from 32 bins each raise a variance by 1/32, and make it seem as much smaller. */
const FITTED_WEIGHTS = 1 + 2 / 32;
/** The peak is taken to reach so many half widths, or bins, to either side. */
const PEAK = { decays: 2, bins: 6 };

/** The bins of a pole's peak. */
export function peakBins({ w, binWidth }: Spectra, { frequency, decay }: Pole): [start: number, end: number] {
  const reach = Math.max(PEAK.bins, (PEAK.decays * decay) / binWidth);
  const centre = clamp((frequency - w[0]) / binWidth, 0, w.length - 1);
  return [Math.max(0, Math.round(centre - reach)), Math.min(w.length, Math.round(centre + reach) + 1)];
}

function standing(spectra: Spectra, fit: Fit, index: number, channel: number) {
  const pole = fit.model.poles[index];
  const [a, b] = fit.model.coefficients[channel].slice(PER_POLE * index);
  const top = gridOf(Float64Array.of(Math.hypot(pole.frequency, pole.decay)));
  const [own, { gain }] = [complexArray(1), evaluate(fit.model, channel, top)];
  addForced(own, top.w, pole, a, b);
  const rest = Math.hypot(gain.re[0] - own.re[0], gain.im[0] - own.im[0]);

  const [start, end] = peakBins(spectra, pole);
  const peak = complexArray(end - start);
  addForced(peak, spectra.w.subarray(start, end), pole, a, b);
  const { residual, noise } = fit.channels[channel];
  let [driven, left] = [0, 0];
  for (let bin = start; bin < end; bin++) {
    driven += (peak.re[bin - start] ** 2 + peak.im[bin - start] ** 2) * spectra.forcePower[bin];
    left += residual.re[bin] ** 2 + residual.im[bin] ** 2;
  }
  const gainPower = sumOfSquares(peak.re) + sumOfSquares(peak.im);
  const expected = (end - start) * median(noise.bands) + spectra.forceNoise * gainPower;
  return {
    prominence: Math.hypot(own.re[0], own.im[0]) / rest,
    clarity: driven / left,
    misfit: left / expected,
  };
}

/** Where the rows scatter more than the bins' noise explains, the model is off, and every variance grows to match. */
function misfitFactor({ chiSquare, degreesOfFreedom }: Fit["solution"]): number {
  const freedom = Math.max(1, degreesOfFreedom);
  return chiSquare > freedom + 3 * Math.sqrt(2 * freedom) ? chiSquare / freedom : 1;
}

/** For differences, in half widths. */
const POLE_STEP = 1e-4;

type Numerator = (model: Model) => { re: number; im: number };

/** One tone gives G at its frequency alone, which cannot tell a mode from the background. All of it is put down to the mode. */
const numeratorUnder =
  (tone: number, channel: number): Numerator =>
  (model) => {
    const [{ frequency, decay }] = model.poles;
    const { re, im } = evaluate(model, channel, gridOf(Float64Array.of(tone))).gain;
    const [real, imaginary] = [decay ** 2 + frequency ** 2 - tone ** 2, 2 * decay * tone];
    return { re: re[0] * real - im[0] * imaginary, im: re[0] * imaginary + im[0] * real };
  };

/** A numerator's size and phase, and how its size moves with a channel's coefficients and with one pole. */
function linearised(numerator: Numerator, model: Model, channel: number, index: number) {
  const { re, im } = numerator(model);
  const size = Math.hypot(re, im);
  const sizeOf = (change: Partial<Model>) => {
    const other = numerator({ ...model, ...change });
    return (other.re * re + other.im * im) / size;
  };
  const zeros = model.coefficients[channel].map(() => 0);
  const { frequency, decay } = model.poles[index];
  const step = POLE_STEP * decay;
  const moved = (pole: Pole) => (sizeOf({ poles: model.poles.with(index, pole) }) - size) / step;
  return {
    ...{ size, phase: Math.atan2(im, re) },
    byCoefficients: zeros.map((_, at) =>
      sizeOf({ coefficients: model.coefficients.with(channel, zeros.with(at, 1)) }),
    ),
    byFrequency: moved({ frequency: frequency + step, decay }),
    byLogDecay: decay * moved({ frequency, decay: decay + step }),
  };
}

export function resonancesOf(spectra: Spectra, fit: Fit, varianceFactor = 1): Resonance[] {
  const { tone } = spectra;
  const { model, poleCovariance, channels } = fit.solution;
  const factor = varianceFactor * FITTED_WEIGHTS * misfitFactor(fit.solution);
  return model.poles.map((pole, index) => {
    const { frequency, decay } = pole;
    const ofPole = (byFrequency: number, byLogDecay: number) =>
      poleCovariance.map((_, at) => (at === 2 * index ? byFrequency : at === 2 * index + 1 ? byLogDecay : 0));
    const uOf = (gradient: number[], more = 0) =>
      Math.sqrt(factor * (propagate(poleCovariance, gradient) + more));
    const natural = Math.hypot(frequency, decay);
    const ratio = decay / natural;
    const readAt = tone === undefined ? pole : { frequency: tone, decay: 0 };

    const shares = channels.map(({ covariance, sensitivity }, channel): Share => {
      const numerator: Numerator = tone
        ? numeratorUnder(tone, channel)
        : (of) => numeratorAt(of, channel, index);
      const { size, phase, byCoefficients, byFrequency, byLogDecay } = linearised(
        numerator,
        model,
        channel,
        index,
      );
      const throughPoles = ofPole(byFrequency, byLogDecay).map(
        (direct, at) => direct - dot(sensitivity[at], byCoefficients),
      );
      return {
        size: { value: size, u: uOf(throughPoles, propagate(covariance, byCoefficients)) },
        phase,
        ...standing(spectra, fit, index, channel),
        // A tone has no force at the peak to judge it by.
        ...(tone && { clarity: Infinity, prominence: Infinity }),
      };
    });
    const slope = (ratio * frequency) / natural ** 2;
    return {
      ...{ frequency, decay, index, shares, readAt },
      isDistorted:
        fit.distortions.some((other) => overlap(pole, other) < 1) ||
        (shares[0].clarity < DISTORTED.clarity && shares[0].misfit > DISTORTED.misfit),
      natural: { value: natural, u: uOf(ofPole(frequency / natural, decay * ratio)) },
      dampingRatio: { value: ratio, u: uOf(ofPole(-slope, slope * frequency)) },
    };
  });
}

function isDriven({ size, prominence, clarity }: Share, dampingRatio: number): boolean {
  const least = Math.max(MIN_PROMINENCE.least, MIN_PROMINENCE.perDampingRatio * dampingRatio);
  return size.value > MIN_DRIVEN * size.u && prominence > least && clarity > MIN_CLARITY;
}

function isMode({ dampingRatio, shares }: Resonance): boolean {
  return (
    dampingRatio.value < MAX_DAMPING_RATIO &&
    dampingRatio.u < MAX_DAMPING_U * dampingRatio.value &&
    shares.some((share) => isDriven(share, dampingRatio.value))
  );
}

/**
 * A sensor or a spring that is not linear rings at the sums and differences of the modes' frequencies. A string's modes
 * lie there too, so an overtone must also be very faint, or weak and out of phase with any mode.
 */
const OVERTONE = { faint: 0.01, weak: 0.2, skewRadians: 0.8, decayRatio: 1.25, offWidths: 0.2 };

function isFaintBeside(weak: Resonance, strong: Resonance): boolean {
  return weak.shares.every(({ size, phase }, channel) => {
    const other = strong.shares[channel];
    const share =
      (size.value * strong.decay * strong.frequency) / (other.size.value * weak.decay * weak.frequency);
    const isSkew = Math.abs(Math.sin(phase - other.phase)) > Math.sin(OVERTONE.skewRadians);
    return share < (isSkew ? OVERTONE.weak : OVERTONE.faint);
  });
}

/** A product of modes decays at the sum of their rates. */
function isOvertone(weak: Resonance, modes: Resonance[]): boolean {
  const { frequency, decay, natural, dampingRatio } = weak;
  const liesAt = (sum: number, rate: number) =>
    Math.abs(frequency - Math.abs(sum)) < OVERTONE.offWidths * decay + 3 * natural.u &&
    Math.abs(Math.log(rate / decay)) <
      Math.log(OVERTONE.decayRatio) + (3 * dampingRatio.u) / dampingRatio.value;
  const isMixOf = (one: Resonance, other: Resonance) =>
    [1, -1].some((sign) => liesAt(one.frequency + sign * other.frequency, one.decay + other.decay));
  return modes.some(
    (one) =>
      isFaintBeside(weak, one) &&
      (liesAt(3 * one.frequency, 3 * one.decay) || modes.some((other) => isMixOf(one, other))),
  );
}

/** By rising frequency. */
export function modesAmong(resonances: Resonance[]): Resonance[] {
  const modes = resonances.filter(isMode);
  return modes
    .filter((mode) => !isOvertone(mode, modes))
    .sort((one, other) => one.natural.value - other.natural.value);
}
