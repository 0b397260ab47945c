import { median, spreadSample } from "../../numerics/statistics.ts";
import { flaggedStretches, GOOD, SPIKE, type Series } from "../../numerics/series.ts";

const MAX_WIDTH = 3;
const NEIGHBOURS = 10;
/** In median second differences, which is about ten standard deviations of white noise. */
const SPIKE_SIZE = 6;

/** Whether the samples stand off, to one side, from where both the samples before and those after are heading. */
function standsOff(values: Float64Array, start: number, end: number, size: number): boolean {
  const [min, max] = [Math.min(values[start - 1], values[end]), Math.max(values[start - 1], values[end])];
  const slopeBefore = values[start - 1] - values[start - 2];
  const slopeAfter = values[end + 1] - values[end];
  for (let i = start; i < end; i++) {
    const fromBefore = values[i] - values[start - 1] - slopeBefore * (i - start + 1);
    const fromAfter = values[i] - values[end] + slopeAfter * (end - i);
    const offset = Math.min(Math.abs(fromBefore), Math.abs(fromAfter));
    if (offset < size * (end - start) || Math.abs(fromBefore - fromAfter) > offset) return false;
    // A sensor that is read faster than it converts climbs in stairs, which are no spikes.
    if (values[i] > min - size / 2 && values[i] < max + size / 2) return false;
  }
  return true;
}

/** Fills from the parabola that the two samples on either side suggest. */
function mend({ values, flags }: Series, start: number, end: number): void {
  const width = end - start + 1;
  const bend = (values[end + 1] - values[end] - (values[start - 1] - values[start - 2])) / (2 * (width + 1));
  for (let i = start; i < end; i++) {
    const along = i - start + 1;
    values[i] =
      values[start - 1] +
      ((values[end] - values[start - 1]) * along) / width +
      bend * along * (along - width);
    flags[i] = SPIKE;
  }
}

/** The median of a size over the samples on one side of a stretch, or on the other if it is greater there. */
function usualBeside(start: number, end: number, sizeAt: (index: number) => number): number {
  const usualFrom = (first: number) =>
    median(spreadSample(NEIGHBOURS, NEIGHBOURS, (i) => sizeAt(first + i))) || 0;
  return Math.max(usualFrom(start - 1 - NEIGHBOURS), usualFrom(end + 1));
}

function bendAt(values: Float64Array, index: number): number {
  return Math.abs(values[index - 1] - 2 * values[index] + values[index + 1]);
}

/** Mends the spike that starts at this sample, if one does. `minBend` is the usual bend of the whole series. */
function mendIfSpike(series: Series, start: number, minBend: number): void {
  const { values, flags } = series;
  for (let end = start + 1; end <= start + MAX_WIDTH && end < values.length - 1; end++) {
    if (!standsOff(values, start, end, SPIKE_SIZE * minBend)) continue;
    const nearby = usualBeside(start, end, (i) => bendAt(values, i));
    if (standsOff(values, start, end, SPIKE_SIZE * nearby)) return mend(series, start, end);
  }
  // Spikes that crowd each other spoil that test, but not a running median (Hampel 1974).
  const middle = median(values.subarray(Math.max(0, start - MAX_WIDTH), start + MAX_WIDTH + 1));
  const offset = Math.abs(values[start] - middle) / (2 * SPIKE_SIZE);
  if (
    offset <= minBend ||
    offset <= usualBeside(start, start + 1, (i) => Math.abs(values[i + 1] - values[i]))
  )
    return;
  values[start] = middle;
  flags[start] = SPIKE;
}

/** Flags and mends wild readings of up to three samples, in place, and counts them. A step or a sharp strike stays. */
export function removeSpikes(series: Series, quantum: number): number {
  const { values, flags } = series;
  const usualBend = Math.max(
    quantum,
    median(spreadSample(values.length - 2, 2001, (i) => bendAt(values, i + 1))),
  );
  for (let start = 2; start < values.length; start++) {
    const bend = bendAt(values, start - 1);
    if (bend <= SPIKE_SIZE * usualBend || flags[start] !== GOOD) continue;
    // A fast vibration bends at every sample, and is passed over without the cost of the medians.
    if (bend < 2 * (bendAt(values, start - 3) + bendAt(values, start - 4) + bendAt(values, start - 5)))
      continue;
    mendIfSpike(series, start, usualBend);
  }
  return flaggedStretches(series, SPIKE).length;
}
