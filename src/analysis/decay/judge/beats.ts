import { detrended } from "../../numerics/fourier.ts";
import { indexAt, slice } from "../../numerics/series.ts";
import { sumOfSquares } from "../../numerics/statistics.ts";
import type { FoundMode } from "../candidates/modes.ts";
import type { Estimate } from "../estimate/estimate.ts";
import type { Trace } from "../estimate/swings/trace.ts";
import { averaged } from "../signal/resample.ts";

/** A mode within a fifth of the main one's frequency, and with a tenth of its amplitude, makes beats plain to see. */
const [MAX_BEAT_DETUNING, MIN_BEAT_SHARE] = [0.2, 0.1];
/** A gain counts beyond five uncertainties and 5 % of the trough, since a cycle's amplitude is only roughly read. */
const [GAIN_SIGMAS, GAIN_MARGIN] = [5, 1.05];
/** After the swings, a block of two cycles shows vibration only beyond three times the variance of the noise. */
const NOISE_MARGIN = 3;
const MIN_BLOCKS_AFTER = 10;
const SAMPLES_PER_CYCLE = 8;

/** The amplitude of each cycle: those that were traced, then those of what follows. */
function cycleAmplitudes({ points, stride, endS, series, disturbed, noiseVariance }: Trace): number[] {
  const amplitudes: number[] = [];
  for (let k = 1; k + 1 < points.length; k += 2) {
    const usable = points[k - 1].usable && points[k].usable && points[k + 1].usable;
    if (usable)
      amplitudes.push(Math.abs(points[k - 1].value - 2 * points[k].value + points[k + 1].value) / 4);
  }
  const perCycle =
    (points[points.length - 1].timeS - points[points.length - 3].timeS) / stride / series.stepS;
  const factor = Math.max(1, Math.floor(perCycle / SAMPLES_PER_CYCLE));
  const { values } = averaged(slice(series, indexAt(series, endS)), factor);
  const length = Math.round((2 * perCycle) / factor);
  const end = disturbed
    ? 0
    : Math.min(values.length, length * Math.max(MIN_BLOCKS_AFTER, stride * points.length));
  for (let start = 0; start + length <= end; start += length) {
    const variance = sumOfSquares(detrended(values.subarray(start, start + length))) / length;
    amplitudes.push(Math.sqrt(2 * Math.max(0, variance - (NOISE_MARGIN * noiseVariance) / factor)));
  }
  return amplitudes;
}

/** The greatest gain in amplitude after a fall, beyond the noise, as a share of the first amplitude. */
export function revival(trace: Trace): number {
  const amplitudes = cycleAmplitudes(trace);
  const noise = GAIN_SIGMAS * Math.sqrt(trace.stride) * trace.points[trace.points.length - 2].u;
  let trough = Infinity;
  let gain = 0;
  for (const amplitude of amplitudes) {
    trough = Math.min(trough, amplitude);
    gain = Math.max(gain, amplitude - GAIN_MARGIN * trough - noise);
  }
  return gain / amplitudes[0] || 0;
}

/** The first of the subtracted modes that is close and strong enough to beat with the main one. */
export function beatingMode(main: Estimate): FoundMode | undefined {
  return main.others.find(
    ({ frequencyHz, amplitude }) =>
      Math.abs(frequencyHz.value / main.frequencyHz.value - 1) < MAX_BEAT_DETUNING &&
      amplitude > MIN_BEAT_SHARE * main.amplitude,
  );
}
