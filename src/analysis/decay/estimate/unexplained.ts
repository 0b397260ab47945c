import { detrended } from "../../numerics/fourier.ts";
import { indexAt, slice } from "../../numerics/series.ts";
import { sumOfSquares } from "../../numerics/statistics.ts";
import { varianceAllowance } from "../signal/noise.ts";
import { smoothAmplitudeAt, type SmoothDecay } from "./envelope/smooth-decay.ts";

/** Room for the variance of the centre, from which each amplitude counts. */
const CENTRE_ALLOWANCE = 1.5;
/** What follows the swings is searched for three times their length, and for at least twelve cycles. */
const [LENGTHS_AFTER, MIN_HALF_CYCLES_AFTER] = [3, 24];
/** Swings that end within this many uncertainties of the centre have only sunk into the noise, and go on there. */
const SUNK_SIGMAS = 12;

/**
 * The share of a decay's energy that neither it nor white noise explains: the turning points' wobble about the smooth
 * envelope, the residual within the swings, and whatever still moves after them.
 */
export function unexplainedShare(decay: SmoothDecay): number {
  const { amplitudes } = decay;
  const { points, stride, startS, endS, series, noiseVariance, residualVariance, disturbed } = decay.trace;
  const last = points.length - 1;
  const end = indexAt(series, endS);
  const samples = end - indexAt(series, startS);
  const allowance = varianceAllowance(samples);
  const noiseShare = allowance * CENTRE_ALLOWANCE * Math.min(1, noiseVariance / residualVariance);
  let wobble = 0;
  points.forEach(({ usable, u }, k) => {
    if (usable) wobble += (amplitudes[k] - smoothAmplitudeAt(decay, k)) ** 2 - noiseShare * u ** 2;
  });
  const lengthsAfter = disturbed ? 0 : Math.max(LENGTHS_AFTER, MIN_HALF_CYCLES_AFTER / points.length);
  const after = detrended(slice(series, end, end + samples * lengthsAfter).values);
  const sunk =
    Math.abs(amplitudes[last]) < SUNK_SIGMAS * Math.sqrt(stride) * points[last].u
      ? amplitudes[last] ** 2 / 4
      : 0;
  const leftAfter = Math.max(0, sumOfSquares(after) - after.length * (allowance * noiseVariance + sunk));
  const leftWithin = Math.max(0, residualVariance - allowance * noiseVariance) * samples;
  const energy = sumOfSquares(amplitudes);
  return Math.max(0, wobble) / energy + (leftWithin + leftAfter) / ((energy / 2 / points.length) * samples);
}
