import { interpolatePeak } from "../analysis/numerics/fourier.ts";
import { median } from "../analysis/numerics/statistics.ts";
import { amplitudeSpectrum, type Spectrum } from "../analysis/spectrum.ts";
import { geometricBands } from "../core/decimate.ts";
import { indexAtTime } from "../core/recording.ts";
import { watchedChannel } from "../pipeline/captures.ts";
import { ownReadings } from "../pipeline/channels/own-readings.ts";
import type { Bench } from "./bench-types.ts";

export interface LiveSpectrum {
  channel: string;
  unit?: string;
  frequencyHz: number[];
  /** The tallest line in each band. */
  amplitude: number[];
  /** The median amplitude. */
  noise: number;
  /** The strongest vibration. Absent where there is only noise, or a slow push such as the draw of a pluck. */
  peak?: Spectrum["peak"];
}

/** Few enough that the transform never holds up acquisition, and at 2 kHz enough for lines 0.5 Hz apart. */
const SAMPLES = 4096;
const FEWEST_SAMPLES = 32;
const LONGEST_S = 20;
/** The width of a band over its frequency: about a pixel on a logarithmic axis. */
const BAND_WIDTH = 0.01;
/** The tallest of 2000 lines of white noise is about 3.5 times their median. */
const PEAK_OVER_NOISE = 6;
/** Fewer cycles than this cannot be told from one push. */
const FEWEST_CYCLES = 3;
/** A vibration stands this far above the octave that ends at half its frequency. The spectrum of a push only falls. */
const PEAK_OVER_LOWER = 2;

function strongestVibration(spectrum: Spectrum, noise: number, durationS: number): Spectrum["peak"] {
  const { frequencyHz, amplitude } = spectrum;
  const standsOut = (line: number) =>
    amplitude
      .subarray(Math.floor(line / 4), Math.floor(line / 2) + 1)
      .every((lower) => amplitude[line] > PEAK_OVER_LOWER * lower);
  let best: number | undefined;
  for (let line = indexAtTime(frequencyHz, FEWEST_CYCLES / durationS); line < amplitude.length - 1; line++) {
    const toBeat = best === undefined ? PEAK_OVER_NOISE * noise : amplitude[best];
    const isPeak =
      amplitude[line] > Math.max(toBeat, amplitude[line - 1]) && amplitude[line] >= amplitude[line + 1];
    if (isPeak && standsOut(line)) best = line;
  }
  if (best === undefined) return undefined;
  const { bin, height } = interpolatePeak(amplitude, best);
  return { frequencyHz: bin * frequencyHz[1], amplitude: height };
}

/** The spectrum of the latest samples of the channel that the trigger watches. */
export function liveSpectrum(bench: Bench): LiveSpectrum | undefined {
  const rateHz = bench.rig.rateHz ?? bench.status().health.measuredRateHz ?? 1000;
  const recent = bench.recent(Math.min(LONGEST_S, SAMPLES / rateHz), { holds: false });
  if (recent.channels.length === 0) return undefined;
  const channel = watchedChannel(bench.rig, recent.channels);
  // The steps of a reading that stands until the next would show as lines at another channel's rate, or at its own.
  const { timeS, values } = ownReadings({ timeS: recent.timeS, values: channel.values });
  if (timeS.length < FEWEST_SAMPLES) return undefined;
  const latestS = timeS.subarray(-SAMPLES);
  const spectrum = amplitudeSpectrum({ timeS: latestS, values: values.subarray(-SAMPLES) });
  const { frequencyHz, amplitude } = spectrum;
  const noise = median(amplitude);
  const bands = geometricBands(amplitude.length, BAND_WIDTH);
  return {
    channel: channel.name,
    unit: channel.unit,
    frequencyHz: bands.map(([start, end]) => (frequencyHz[start] + frequencyHz[end - 1]) / 2),
    amplitude: bands.map(([start, end]) => Math.max(...amplitude.subarray(start, end))),
    noise,
    peak: strongestVibration(spectrum, noise, latestS[latestS.length - 1] - latestS[0]),
  };
}
