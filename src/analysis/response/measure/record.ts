import { distinctWarnings } from "../../../core/warning.ts";
import { powerOf, type ComplexArray } from "../../numerics/dft.ts";
import type { Series } from "../../numerics/series.ts";
import { evenlySpaced } from "../../numerics/time-base.ts";
import { backgroundShapes, gridOf, MAX_BACKGROUND_TERMS } from "../fit/model.ts";
import { noiseBandsOf, type Spectra } from "../fit/residual.ts";
import type { ResponseInput } from "./types.ts";

export interface Sensor extends Series {
  name: string;
  clipAt?: [min: number, max: number];
}

/** A force and its responses, on one even grid. */
export interface DrivenRecord {
  force: Sensor;
  responses: Sensor[];
}

/** In radians a sample. */
export type Band = [low: number, high: number];

/** A frequency response as measured, with its fit, at frequencies in radians a sample. */
export interface Lines {
  w: Float64Array;
  forcePower: Float64Array;
  channels: { measured: ComplexArray; fitted: ComplexArray; coherence?: Float64Array }[];
}

/** Fewer bins than this cannot show both a mode and the noise. */
export const MIN_BINS = 32;

export const MIN_SAMPLES = 4 * MIN_BINS;

/** On an even grid, cut where the recording pauses for a long time. */
export function recordsOf({ timeS, force, responses }: ResponseInput) {
  const channels = [force, ...responses];
  const bases = channels.map(({ values }) => evenlySpaced({ timeS, values }));
  const records = bases[0].pieces.flatMap(({ startS, values }): DrivenRecord[] => {
    const sensors = channels.flatMap(({ name, clipAt }, index) => {
      const piece = bases[index].pieces.find((other) => other.startS === startS);
      return piece ? { ...piece, name, clipAt } : [];
    });
    const isWhole = sensors.length === channels.length && values.length >= MIN_SAMPLES;
    return isWhole ? [{ force: sensors[0], responses: sensors.slice(1) }] : [];
  });
  const warnings = distinctWarnings(bases.flatMap((base) => base.warnings));
  return { records, rateRelativeU: bases[0].rateRelativeU, warnings };
}

/** The bins of a band, from the transforms of so many samples of the force and then of each response. */
export function spectraIn(
  transforms: ComplexArray[],
  samples: number,
  [low, high]: Band,
  forceNoise = 0,
): Spectra {
  const binWidth = (2 * Math.PI) / samples;
  const top = Math.ceil(samples / 2);
  const lacking = Math.max(0, MIN_BINS - (high - low) / binWidth);
  const start = Math.max(1, Math.min(Math.floor(low / binWidth - lacking / 2), top - MIN_BINS));
  const end = Math.min(top, Math.max(Math.ceil(high / binWidth) + 1, start + MIN_BINS));
  const [force, ...responses] = transforms.map(({ re, im }) => ({
    re: re.subarray(start, end),
    im: im.subarray(start, end),
  }));
  const w = new Float64Array(end - start).map((_, i) => (start + i) * binWidth);
  return {
    ...gridOf(w),
    ...{ binWidth, force, forcePower: powerOf(force), forceNoise, responses },
    shapes: backgroundShapes(w, [w[0], w[w.length - 1]], MAX_BACKGROUND_TERMS),
    noiseBands: noiseBandsOf(start, w.length),
  };
}

const LINES = { min: 300, max: 4000 };
export const LINES_A_HALF_WIDTH = 3;

/** How many bins apart the lines of a curve lie: a power of two, which resolves its sharpest mode if the limits allow. */
export function lineStride(bins: number, sharpestDecayBins: number): number {
  const widest = Math.min(bins / LINES.min, sharpestDecayBins / LINES_A_HALF_WIDTH);
  return (
    2 **
    Math.max(
      0,
      Math.ceil(Math.log2(Math.max(1, bins / LINES.max))),
      Math.floor(Math.log2(Math.max(1, widest))),
    )
  );
}
