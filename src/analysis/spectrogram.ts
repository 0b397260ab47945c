import type { Signal } from "../core/recording.ts";
import { timeAt } from "./numerics/series.ts";
import { nextPowerOfTwo } from "./numerics/fourier.ts";
import { clamp } from "./numerics/statistics.ts";
import { binFrequenciesHz, longestSeries, taper, windowedAmplitudes } from "./spectrum.ts";

export interface Spectrogram {
  /** The middle of each frame. */
  timeS: Float64Array;
  frequencyHz: Float64Array;
  /** One spectrum a frame, scaled as `amplitudeSpectrum` is. */
  amplitude: Float64Array[];
}

export interface SpectrogramOptions {
  /** The length of a frame. Longer frames tell frequencies apart, shorter ones times. By default an eighth of the signal, at most 4096 samples. */
  frameS?: number;
  /** Frames overlap by three quarters unless that would make more than this many. 200 by default. */
  maxFrames?: number;
}

/** The spectrum against time, which shows how the frequency of a stiffening span falls as it decays. */
export function spectrogram(
  signal: Signal,
  { frameS, maxFrames = 200 }: SpectrogramOptions = {},
): Spectrogram {
  const series = longestSeries(signal);
  if (!series) return { timeS: new Float64Array(), frequencyHz: new Float64Array(), amplitude: [] };
  const { values, stepS } = series;
  const wanted = frameS === undefined ? Math.min(values.length / 8, 4096) : frameS / stepS;
  const length = clamp(Math.round(wanted), 8, values.length);
  const size = nextPowerOfTwo(2 * length);
  const frames = clamp(Math.floor((4 * (values.length - length)) / length) + 1, 1, maxFrames);
  const hop = (values.length - length) / Math.max(1, frames - 1);
  const weights = taper(length);
  const starts = Array.from({ length: frames }, (_, frame) => Math.round(frame * hop));
  return {
    timeS: Float64Array.from(starts, (start) => timeAt(series, start + (length - 1) / 2)),
    frequencyHz: binFrequenciesHz(size, stepS),
    amplitude: starts.map((start) =>
      windowedAmplitudes(values.subarray(start, start + length), weights, size),
    ),
  };
}
