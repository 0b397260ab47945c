import type { Signal } from "../core/recording.ts";
import type { Series } from "./numerics/series.ts";
import { sum } from "./numerics/statistics.ts";
import { evenlySpaced } from "./numerics/time-base.ts";
import { detrended, interpolatePeak, nextPowerOfTwo, powerSpectrum } from "./numerics/fourier.ts";

export interface Spectrum {
  frequencyHz: Float64Array;
  /** One-sided, in the signal's unit. */
  amplitude: Float64Array;
  /** The highest peak, interpolated between bins. Absent for a flat signal. */
  peak?: { frequencyHz: number; amplitude: number };
}

export interface SpectrumOptions {
  /**
   * "hann", the default, suits steady vibration and any stretch of a live signal. "decay" is the falling half of that
   * window, for a signal that starts with its largest swing.
   */
  window?: "hann" | "decay";
}

/** Up to this many samples the transform is padded to twice the length, which makes the peak exact to 0.1 %. */
const MAX_PADDED_SAMPLES = 2 ** 16;

/** The longest part of the signal with no long pause in it, on an even grid. */
export function longestSeries(signal: Signal): Series | undefined {
  return evenlySpaced(signal).pieces.sort((left, right) => right.values.length - left.values.length)[0];
}

/** Hann's window in its periodic form, or the falling half of it. */
export function taper(length: number, window: SpectrumOptions["window"] = "hann"): Float64Array {
  const shareAt = window === "hann" ? (i: number) => i / length : (i: number) => (1 + (i + 0.5) / length) / 2;
  return new Float64Array(length).map((_, i) => Math.sin(Math.PI * shareAt(i)) ** 2);
}

/**
 * The one-sided |X|² of a segment under a window, for bins 0 to size/2, not scaled. The live spectrum, the spectrogram
 * and the averaged density all come from this. The segment is left with the window applied.
 */
export function periodogram(segment: Float64Array, weights: Float64Array, size: number): Float64Array {
  for (let i = 0; i < segment.length; i++) segment[i] *= weights[i];
  const power = powerSpectrum(segment, size);
  // Every bin but the first and the last also stands for its negative frequency.
  for (let bin = 1; bin < size / 2; bin++) power[bin] *= 2;
  return power;
}

/** The amplitude of each bin from 0 to size/2, after the offset and drift are taken out. */
export function windowedAmplitudes(values: Float64Array, weights: Float64Array, size: number): Float64Array {
  const gain = sum(weights);
  return periodogram(detrended(values), weights, size).map(
    (power, bin) => Math.sqrt(bin % (size / 2) ? 2 * power : power) / gain,
  );
}

export function binFrequenciesHz(size: number, stepS: number): Float64Array {
  return new Float64Array(size / 2 + 1).map((_, bin) => bin / (size * stepS));
}

function highestPeak(amplitude: Float64Array, firstBin: number): number | undefined {
  let best: number | undefined;
  for (let bin = firstBin; bin < amplitude.length - 1; bin++) {
    const isPeak = amplitude[bin] > amplitude[bin - 1] && amplitude[bin] >= amplitude[bin + 1];
    if (isPeak && (best === undefined || amplitude[bin] > amplitude[best])) best = bin;
  }
  return best;
}

/** The amplitude spectrum, scaled so that a steady sine of amplitude A has a peak of A. Empty below eight samples. */
export function amplitudeSpectrum(signal: Signal, { window }: SpectrumOptions = {}): Spectrum {
  const series = longestSeries(signal);
  if (!series) return { frequencyHz: new Float64Array(), amplitude: new Float64Array() };
  const count = series.values.length;
  const size = nextPowerOfTwo(count <= MAX_PADDED_SAMPLES ? 2 * count : count);
  const amplitude = windowedAmplitudes(series.values, taper(count, window), size);
  const spectrum = { frequencyHz: binFrequenciesHz(size, series.stepS), amplitude };
  // Less than one and a half cycles is a trend, not a vibration.
  const peakBin = highestPeak(amplitude, Math.ceil((1.5 * size) / count));
  if (peakBin === undefined) return spectrum;
  const { bin, height } = interpolatePeak(amplitude, peakBin);
  return { ...spectrum, peak: { frequencyHz: bin / (size * series.stepS), amplitude: height } };
}
