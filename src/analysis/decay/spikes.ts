import { median, spreadSample } from "../numerics/statistics.ts";
import { GOOD, SPIKE, type Series } from "./series.ts";

const WIDEST = 3;
const NEIGHBOURS = 10;
/** In median second differences, which is about ten standard deviations of white noise. */
const SPIKE_SIZE = 6;

/** Whether the samples stand off, to one side, from where both the samples before and those after are heading. */
function standsOff(values: Float64Array, start: number, end: number, size: number): boolean {
  const [least, greatest] = [
    Math.min(values[start - 1], values[end]),
    Math.max(values[start - 1], values[end]),
  ];
  const slopeBefore = values[start - 1] - values[start - 2];
  const slopeAfter = values[end + 1] - values[end];
  for (let i = start; i < end; i++) {
    const fromBefore = values[i] - values[start - 1] - slopeBefore * (i - start + 1);
    const fromAfter = values[i] - values[end] + slopeAfter * (end - i);
    const offset = Math.min(Math.abs(fromBefore), Math.abs(fromAfter));
    if (offset < size * (end - start) || Math.abs(fromBefore - fromAfter) > offset) return false;
    // A sensor that is read faster than it converts climbs in stairs, which are no spikes.
    if (values[i] > least - size / 2 && values[i] < greatest + size / 2) return false;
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

/** Flags and mends wild readings of up to three samples, in place, and counts them. A step or a sharp strike stays. */
export function removeSpikes(series: Series, quantum: number): number {
  const { values, flags } = series;
  const bendAt = (i: number) => Math.abs(values[i - 1] - 2 * values[i] + values[i + 1]);
  const usualBend = (start: number, count: number) =>
    Math.max(quantum, median(spreadSample(count, 2001, (i) => bendAt(start + i))) || 0);
  const overall = usualBend(1, values.length - 2);
  let count = 0;
  for (let start = 2; start < values.length - 2; start++) {
    const bend = bendAt(start - 1);
    if (bend <= SPIKE_SIZE * overall || flags[start] !== GOOD) continue;
    // A fast vibration bends at every sample, and is passed over without the cost of the medians.
    if (bend < 2 * (bendAt(start - 3) + bendAt(start - 4) + bendAt(start - 5))) continue;
    for (let end = start + 1; end <= start + WIDEST && end < values.length - 1; end++) {
      if (!standsOff(values, start, end, SPIKE_SIZE * overall)) continue;
      const nearby = Math.max(usualBend(start - 1 - NEIGHBOURS, NEIGHBOURS), usualBend(end + 1, NEIGHBOURS));
      if (!standsOff(values, start, end, SPIKE_SIZE * nearby)) continue;
      mend(series, start, end);
      count++;
      break;
    }
  }
  return count;
}
