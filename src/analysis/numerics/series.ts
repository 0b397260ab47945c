import { clamp } from "./statistics.ts";

/** What became of a sample. All but `GOOD` are stand-ins that keep the series whole, and fits leave them out. */
export const GOOD = 0;
export const MISSING = 1;
export const SPIKE = 2;
export const CLIPPED = 3;

/** Evenly spaced, finite samples. */
export interface Series {
  startS: number;
  stepS: number;
  values: Float64Array;
  flags: Uint8Array;
}

/** The samples from `start` up to but not including `end`. */
export interface Stretch {
  start: number;
  end: number;
}

export function timeAt({ startS, stepS }: Series, index: number): number {
  return startS + index * stepS;
}

/** The fractional index of a time. */
export function indexAt({ startS, stepS }: Series, timeS: number): number {
  return (timeS - startS) / stepS;
}

/** Shares memory with the whole. The ends are rounded and kept inside the series. */
export function slice(series: Series, start: number, end = Infinity): Series {
  const [from, to] = [start, end].map((index) => clamp(Math.round(index), 0, series.values.length));
  return {
    startS: timeAt(series, from),
    stepS: series.stepS,
    values: series.values.subarray(from, to),
    flags: series.flags.subarray(from, to),
  };
}

export function sliceByTime(series: Series, fromS: number, toS = Infinity): Series {
  return slice(series, indexAt(series, fromS), indexAt(series, toS) + 1);
}

/** Every stretch of samples that carry the flag. */
export function flaggedStretches({ flags }: Series, flag: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = flags.indexOf(flag); start >= 0;) {
    let end = start + 1;
    while (flags[end] === flag) end++;
    stretches.push({ start, end });
    start = flags.indexOf(flag, end);
  }
  return stretches;
}

/** Joins the samples on either side of a stretch by a straight line, in place. */
export function drawLine(values: Float64Array, { start, end }: Stretch): void {
  const before = start > 0 ? values[start - 1] : values[end];
  const after = end < values.length ? values[end] : before;
  for (let i = start; i < end; i++)
    values[i] = before + ((after - before) * (i - start + 1)) / (end - start + 1);
}
