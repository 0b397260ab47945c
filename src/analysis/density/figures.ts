import type { Measured } from "../../core/measured.ts";
import { chiSquareTail, studentQuantile } from "../numerics/distributions.ts";
import { clamp, lagOneCorrelation } from "../numerics/statistics.ts";
import type { PeakRegion } from "./find-peaks.ts";
import { LINES_PER_INDEPENDENT, type Average } from "./welch.ts";

export interface Peak {
  /** The centre of its power, which for a sine is the sine's frequency. */
  frequencyHz: Measured;
  /** Between `lowHz` and `highHz`, less the noise beneath. A steady sine's amplitude is √2 times this. */
  rms: Measured;
  /** At its highest line. */
  density: number;
  lowHz: number;
  highHz: number;
}

/** Below this chance, noise does not explain how a figure scatters over time, and the scatter is believed instead. */
const UNSTEADY_CHANCE = 0.02;
/** The share of a normal distribution below +2u. */
const TWO_U = 0.977;
const MAX_CORRELATION = 0.8;
/** What a sine's power beyond a peak's lines can do to its frequency, in lines, and to its power, as a share. Near zero it is more. */
const CUT_OFF = { lines: 5e-4, power: 1e-4, fromLine: 8 };
/** The variance of the lines over which Hann's window spreads a sine. */
const WINDOW_SPREAD = 1 / 3;

/** Weighted sums over the lines of an average, with their uncertainties. */
export class Figures {
  readonly #average: Average;
  /** Of each line's density. */
  readonly #variance: Float64Array;

  /** Noise varies by its own size. A sine varies only by the noise that is added to it (Bendat and Piersol, Random Data, ch. 9). */
  constructor(average: Average, peaks: PeakRegion[]) {
    const { density, independent } = average;
    this.#average = average;
    this.#variance = density.map((value) => value ** 2 / (independent + 1));
    for (const { first, last, floor, isLine } of peaks) {
      for (let line = first; isLine && line <= last; line++)
        this.#variance[line] = (floor * Math.max(floor, 2 * density[line] - floor)) / independent;
    }
  }

  /** `linesPerIndependent` allows for how far the errors of neighbouring lines go together under these weights. */
  #sum(
    first: number,
    last: number,
    weightAt: (line: number) => number,
    linesPerIndependent = LINES_PER_INDEPENDENT,
  ): Measured {
    const { density, batches } = this.#average;
    const weights = Float64Array.from({ length: last - first + 1 }, (_, i) => weightAt(first + i));
    const sumOf = (lines: Float64Array) =>
      weights.reduce((sum, weight, i) => sum + weight * lines[first + i], 0);
    const value = sumOf(density);
    const expected =
      linesPerIndependent *
      weights.reduce((sum, weight, i) => sum + weight ** 2 * this.#variance[first + i], 0);
    const degrees = batches.length - 1;
    const departures = batches.map((batch) => Math.sqrt(batch.share) * (sumOf(batch.density) - value));
    const seen = departures.reduce((sum, departure) => sum + departure ** 2, 0) / degrees;
    if (!(seen > 0) || chiSquareTail(Math.min(1e3, (degrees * seen) / expected), degrees) > UNSTEADY_CHANCE) {
      return { value, u: Math.sqrt(expected) };
    }
    const correlation = clamp(lagOneCorrelation(departures) || 0, 0, MAX_CORRELATION);
    return {
      value,
      u: (Math.sqrt((seen * (1 + correlation)) / (1 - correlation)) * studentQuantile(TWO_U, degrees)) / 2,
    };
  }

  /** A line that an edge passes through counts in part. */
  bandRms(lowHz: number, highHz: number): Measured {
    const { resolutionHz, density } = this.#average;
    const top = density.length - 1;
    const [low, high] = [lowHz, highHz].map((edgeHz) => clamp(edgeHz / resolutionHz, 0, top));
    return rootOf(
      this.#sum(Math.round(low), Math.round(high), (line) => {
        const [from, to] = [Math.max(0, line - 0.5), Math.min(top, line + 0.5)];
        return (resolutionHz * (Math.min(high, to) - Math.max(low, from))) / (to - from);
      }),
    );
  }

  /** Where the signal `isChanging` unseen within a segment, its frequency may glide over all of the peak's own width. */
  peak({ top, first, last, floor, floorRelativeU, isLine }: PeakRegion, isChanging: boolean): Peak {
    const { resolutionHz, density } = this.#average;
    const excess = density.slice(first, last + 1).map((value) => value - floor);
    const moment = (of: (line: number) => number) =>
      excess.reduce((sum, value, i) => sum + value * of(first + i), 0);
    const power = moment(() => 1);
    const centre = moment((line) => line) / power;
    const ownSpread = Math.max(0, moment((line) => (line - centre) ** 2) / power - WINDOW_SPREAD);
    const scatter = this.#sum(first, last, (line) => (line - centre) / power, isLine ? 1 : undefined).u;
    // A resonance leans to one side by about its variance over its frequency, and is cut off where it is still high.
    const lean = ownSpread / centre;
    const cutOff = isLine ? CUT_OFF.lines : scatter;
    const powerU = Math.hypot(
      this.#sum(first, last, () => 1).u,
      excess.length * floor * floorRelativeU,
      CUT_OFF.power * Math.max(1, (CUT_OFF.fromLine / centre) ** 2) * power,
    );
    return {
      frequencyHz: {
        value: centre * resolutionHz,
        u: Math.hypot(scatter, lean, cutOff, isChanging ? Math.sqrt(ownSpread) : 0) * resolutionHz,
      },
      rms: rootOf({ value: power * resolutionHz, u: powerU * resolutionHz }),
      density: density[top],
      lowHz: (first - 0.5) * resolutionHz,
      highHz: (last + 0.5) * resolutionHz,
    };
  }
}

function rootOf({ value, u }: Measured): Measured {
  const root = Math.sqrt(Math.max(0, value));
  return { value: root, u: root > 0 ? u / (2 * root) : Math.sqrt(u) };
}
