/** A frequency response from a force that goes on: a sweep, a stepped sine, a dwell or noise. */
import { indexAtTime } from "../../../core/recording.ts";
import { complexArray, powerOf, transformLength, transformsOf } from "../../numerics/dft.ts";
import { detrended } from "../../numerics/fourier.ts";
import { clamp, extent, indexOfGreatest, quantile } from "../../numerics/statistics.ts";
import type { Residual, Spectra } from "../fit/residual.ts";
import type { Drive } from "./types.ts";
import { blockPowers, hasValleys, randomBand, sineDrive } from "./drive.ts";
import { lineStride, spectraIn, type Band, type DrivenRecord, type Lines } from "./record.ts";

export interface Shaken {
  drive: Drive;
  band: Band;
  spectra: Spectra;
}

/** A sine's starts and stops set modes ringing beside its band. The fit reaches this factor further, to take them in. */
const REACH = { sine: 1.2, dwell: 2 };
/** The quietest bins hold only the sensor's noise if they lie this far below the strongest. */
const NOISE_FLOOR = 0.01;
/** Each line averages the residual of so many bins. The coherence of unrelated signals is about one over this. */
const LINE_BINS = 17;
/** A tone is the strongest bin of so many to either side, and has this share of the power of the strongest near it. */
const TONE = { bins: 2, share: 0.2, near: 1.25, shareOfAll: 1e-3 };

export function shakerSpectra({ force, responses }: DrivenRecord): Shaken {
  const length = transformLength(force.values.length);
  const signals = [force, ...responses].map(({ values }) => values.subarray(0, length));
  const sine = sineDrive(detrended(signals[0]));
  // Beside a lone tone, the ramp that detrending takes out would be all the force that there is.
  const transforms = transformsOf(sine?.drive === "dwell" ? signals : signals.map(detrended));
  const power = powerOf(transforms[0]);
  const binWidth = (2 * Math.PI) / length;
  const band = sine?.band ?? randomBand(power, binWidth);
  const isStepped = sine?.isOneWay && hasValleys(power.subarray(band[0] / binWidth, band[1] / binWidth));
  const drive = isStepped ? "stepped sine" : (sine?.drive ?? "random");
  const reach = sine ? REACH[drive === "dwell" ? "dwell" : "sine"] : 1;
  const { means } = blockPowers(power);
  const floor = quantile(means, 0.2);
  const forceNoise = floor < NOISE_FLOOR * extent(means)[1] ? floor : 0;
  const spectra = spectraIn(transforms, length, [band[0] / reach, band[1] * reach], forceNoise);
  return { drive, band, spectra: drive === "dwell" ? { ...spectra, tone: band[0] } : spectra };
}

function toneBins({ w, forcePower }: Spectra, bins: number[]): number[] {
  const strongest = extent(forcePower)[1];
  const greatestOf = (from: number, to: number) =>
    forcePower[
      indexOfGreatest(forcePower, Math.max(0, Math.floor(from)), Math.min(w.length, Math.ceil(to) + 1))
    ];
  return bins.filter((bin) => {
    const power = forcePower[bin];
    if (power < TONE.shareOfAll * strongest || power < greatestOf(bin - TONE.bins, bin + TONE.bins))
      return false;
    const near = ((TONE.near - 1) * w[bin]) / (w[1] - w[0]);
    return power >= TONE.share * greatestOf(bin - near, bin + near);
  });
}

function lineBins({ drive, band, spectra }: Shaken, sharpestDecay: number): number[] {
  const { w, binWidth, forcePower } = spectra;
  const strongest = indexOfGreatest(forcePower);
  const [first, end] = [band[0] - 2 * binWidth, band[1] + 2 * binWidth].map((edge) => indexAtTime(w, edge));
  const binsEvery = (stride: number) =>
    Array.from({ length: Math.ceil((end - first) / stride) }, (_, i) => first + i * stride);
  if (drive === "dwell") return binsEvery(1).filter((bin) => bin === strongest);
  if (drive === "stepped sine") return toneBins(spectra, binsEvery(1));
  return binsEvery(lineStride(end - first, sharpestDecay / binWidth));
}

/**
 * H1 over the bins around each line. What is averaged is the response less the fit, which is then added back, so that
 * neither leakage nor the averaging blunts a peak.
 */
export function shakerLines(shaken: Shaken, { channels }: Residual, sharpestDecay: number): Lines {
  const { w, force, forcePower: power } = shaken.spectra;
  const bins = lineBins(shaken, sharpestDecay);
  const isEven = shaken.drive === "sweep" || shaken.drive === "random";
  const width = Math.min(w.length, Math.max(LINE_BINS, isEven ? (bins[1] ?? 0) - bins[0] : 0));
  const forcePower = new Float64Array(bins.length);
  const lines = channels.map(({ gain, residual }) => {
    const [measured, fitted] = [complexArray(bins.length), complexArray(bins.length)];
    const coherence = new Float64Array(bins.length);
    for (const [line, centre] of bins.entries()) {
      const start = clamp(centre - (width >> 1), 0, w.length - width);
      let re = 0;
      let im = 0;
      let driving = 0;
      let left = 0;
      for (let bin = start; bin < start + width; bin++) {
        re += force.re[bin] * residual.re[bin] + force.im[bin] * residual.im[bin];
        im += force.re[bin] * residual.im[bin] - force.im[bin] * residual.re[bin];
        driving += power[bin];
        left += residual.re[bin] ** 2 + residual.im[bin] ** 2;
      }
      fitted.re[line] = gain.re[centre];
      fitted.im[line] = gain.im[centre];
      measured.re[line] = gain.re[centre] + re / driving;
      measured.im[line] = gain.im[centre] + im / driving;
      const coherent = (measured.re[line] ** 2 + measured.im[line] ** 2) * driving;
      coherence[line] = coherent / (coherent + Math.max(0, left - (re * re + im * im) / driving)) || 0;
      forcePower[line] = isEven ? driving / width : power[centre];
    }
    return { measured, fitted, coherence };
  });
  return { w: Float64Array.from(bins, (bin) => w[bin]), forcePower, channels: lines };
}
