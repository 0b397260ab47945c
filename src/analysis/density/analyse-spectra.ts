import { widened, type Measured } from "../../core/measured.ts";
import type { Signal } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { nextPowerOfTwo } from "../numerics/fourier.ts";
import { clamp } from "../numerics/statistics.ts";
import { binFrequenciesHz } from "../spectrum.ts";
import { Figures, type Peak } from "./figures.ts";
import { findPeaks } from "./find-peaks.ts";
import {
  chooseSegment,
  longestSegment,
  MIN_SEGMENT,
  samplesCovered,
  samplesIn,
  usualSegment,
} from "./segment-length.ts";
import { evenStretches, levelsOf, type EvenStretches } from "./stretches.ts";
import { FEW_AVERAGES, MIN_BAND_LINES, warningsOf } from "./warnings.ts";
import { welch } from "./welch.ts";

export interface DensityOptions {
  /** The lines lie at most this far apart, if the samples allow it. By default it suits the signal. */
  resolutionHz?: number;
  /** By default the octave bands. */
  bandsHz?: [low: number, high: number][];
}

export interface DensitySignal extends Signal {
  /** In order, the times at which the samples resume after a break that their times do not show. */
  breaksS?: number[];
  /** Relative standard uncertainties of the sensor's calibration, and of the clock. */
  relativeU?: number;
  clockRelativeU?: number;
}

export interface Band {
  lowHz: number;
  highHz: number;
  rms: Measured;
}

export interface Density {
  rateHz: number;
  resolutionHz: number;
  segmentSamples: number;
  averages: number;
  /** Over all the lines. */
  rms: Measured;
  /** The strongest first. */
  peaks: Peak[];
  bands: Band[];
  warnings: Warning[];
  /** Of each line, where the signal is steady noise. A sine's lines are surer. */
  densityRelativeU: number;
  frequencyHz: Float64Array;
  /** One-sided, in the signal's unit squared per hertz. */
  density: Float64Array;
}

/** Lone lost samples are bridged only where cutting at each would spoil the resolution, and they are no more than this. */
const MAX_BRIDGED_SHARE = 0.05;
/** Where too few segments are there to show it, a signal counts as changing if the RMS of its quarters differs so much. */
const CHANGING_RATIO = 1.2;

/** IEC 61260's octaves, about 1000 Hz, that lie within the spectrum and are wide enough for its lines. */
function octaveBands(resolutionHz: number, topHz: number): [number, number][] {
  const edgeHz = (band: number) => 1000 * 10 ** (0.3 * (band - 0.5));
  const bandAt = (atHz: number) => Math.log10(atHz / 1000) / 0.3 + 0.5;
  const first = Math.ceil(bandAt(MIN_BAND_LINES * resolutionHz));
  const length = Math.floor(bandAt(topHz)) - first;
  return Array.from({ length }, (_, i) => [edgeHz(first + i), edgeHz(first + i + 1)]);
}

function stretchesOf(signal: DensitySignal, resolutionHz?: number): EvenStretches {
  const { breaksS = [] } = signal;
  const whole = evenStretches(signal, breaksS, 0);
  const wanted = resolutionHz
    ? nextPowerOfTwo(1 / (resolutionHz * whole.stepS))
    : usualSegment(whole.readings);
  if (samplesCovered(whole, wanted) > whole.readings / 2) return whole;
  const bridged = evenStretches(signal, breaksS, 1);
  const filled = whole.parts.length - bridged.parts.length;
  if (filled <= 0 || samplesIn(bridged) > (1 + MAX_BRIDGED_SHARE) * whole.readings) return whole;
  const message =
    "Lone samples are lost so often that they were filled in from their neighbours. Weak peaks may come from that.";
  return { ...bridged, warnings: [...bridged.warnings, { code: "gaps-bridged", message }] };
}

function densityOf(
  stretches: EvenStretches,
  size: number,
  { relativeU: calibrationU = 0, clockRelativeU = 0 }: DensitySignal,
  options: DensityOptions,
): Density {
  const average = welch(stretches, size);
  const { resolutionHz, density } = average;
  const regions = findPeaks(average);
  const figures = new Figures(average, regions);
  const rateRelativeU = Math.hypot(clockRelativeU, stretches.rateRelativeU);
  const topHz = 0.5 / stretches.stepS;
  const levels = levelsOf(stretches);
  const isChanging = average.segments < FEW_AVERAGES && levels.ratio > CHANGING_RATIO;
  const relativeU = Math.hypot(calibrationU, isChanging ? levels.relativeU : 0);
  return {
    rateHz: 1 / stretches.stepS,
    resolutionHz,
    segmentSamples: size,
    averages: average.segments,
    rms: widened(figures.bandRms(0, topHz), relativeU),
    peaks: regions
      .map((region) => figures.peak(region, isChanging))
      .filter(
        ({ rms, frequencyHz, lowHz, highHz }) =>
          rms.value > 0 && frequencyHz.value > lowHz && frequencyHz.value < highHz,
      )
      .map((peak) => ({
        ...peak,
        frequencyHz: widened(peak.frequencyHz, rateRelativeU),
        rms: widened(peak.rms, relativeU),
      }))
      .sort((a, b) => b.rms.value - a.rms.value),
    bands: (options.bandsHz ?? octaveBands(resolutionHz, topHz))
      .filter(([lowHz]) => lowHz < topHz)
      .map(([lowHz, highHz]) => ({
        lowHz,
        highHz: Math.min(highHz, topHz),
        rms: widened(figures.bandRms(lowHz, highHz), relativeU),
      })),
    warnings: warningsOf(stretches, average, levels.ratio, options),
    densityRelativeU: Math.hypot(1 / Math.sqrt(average.independent), 2 * calibrationU),
    frequencyHz: binFrequenciesHz(size, stretches.stepS),
    density,
  };
}

/**
 * The averaged densities of several signals, each with its peaks and the RMS in bands. Those with one rate get the same
 * lines. Undefined for a signal that has no 16 samples in a row.
 */
export function analyseSpectra(
  signals: DensitySignal[],
  options: DensityOptions = {},
): (Density | undefined)[] {
  const all = signals.map((signal) => stretchesOf(signal, options.resolutionHz));
  const usable = all.filter((stretches) => longestSegment(stretches) >= MIN_SEGMENT);
  const chosen = options.resolutionHz
    ? []
    : usable.map((stretches) => ({ stepS: stretches.stepS, size: chooseSegment(stretches) }));
  return all.map((stretches, i) => {
    if (!usable.includes(stretches)) return undefined;
    const { stepS } = stretches;
    const wanted = options.resolutionHz
      ? nextPowerOfTwo(0.999 / (options.resolutionHz * stepS))
      : Math.max(...chosen.map((other) => (Math.abs(other.stepS / stepS - 1) < 1e-3 ? other.size : 0)));
    return densityOf(stretches, clamp(wanted, MIN_SEGMENT, longestSegment(stretches)), signals[i], options);
  });
}
