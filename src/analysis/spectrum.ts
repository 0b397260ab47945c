import type { Signal } from "../core/recording.ts";
import type { Series } from "./numerics/series.ts";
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

/** The amplitude of each bin from 0 to size/2, after the offset and drift are taken out. */
export function windowedAmplitudes(values: Float64Array, size: number, window = "hann"): Float64Array {
  const windowed = detrended(values);
  let gain = 0;
  for (let i = 0; i < windowed.length; i++) {
    const share = (i + 0.5) / windowed.length;
    const weight = Math.sin(Math.PI * (window === "hann" ? share : (1 + share) / 2)) ** 2;
    windowed[i] *= weight;
    gain += weight;
  }
  // Every bin but the first and the last also stands for its negative frequency.
  return powerSpectrum(windowed, size).map(
    (power, bin) => ((bin % (size / 2) ? 2 : 1) * Math.sqrt(power)) / gain,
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
  const amplitude = windowedAmplitudes(series.values, size, window);
  const spectrum = { frequencyHz: binFrequenciesHz(size, series.stepS), amplitude };
  // Less than one and a half cycles is a trend, not a vibration.
  const peakBin = highestPeak(amplitude, Math.ceil((1.5 * size) / count));
  if (peakBin === undefined) return spectrum;
  const { bin, height } = interpolatePeak(amplitude, peakBin);
  return { ...spectrum, peak: { frequencyHz: bin / (size * series.stepS), amplitude: height } };
}
