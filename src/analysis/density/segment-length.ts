import { findPeaks } from "./find-peaks.ts";
import { segmentsIn, welch, type Stretches } from "./welch.ts";

export const MIN_SEGMENT = 16;
/** Half a million lines are more than can be drawn, or read. */
const MAX_SEGMENT = 2 ** 20;
/** The lines that a strong peak should have below it, and between it and the next. */
const LINES = { below: 10, between: 6 };
/** Peaks within 20 dB of the highest decide the resolution. */
const STRONG_SHARE = 0.01;
/** A trial at a finer resolution than this takes long, and shows little more. */
const MAX_TRIAL_SEGMENT = 2 ** 17;
/** Segments are shortened until, between the gaps, they hold this share of the samples. */
const MIN_COVERED = 0.6;

const powerOfTwoBelow = (count: number) => 2 ** Math.floor(Math.log2(count));

export const samplesIn = ({ parts }: Stretches) => parts.reduce((sum, { length }) => sum + length, 0);

export function samplesCovered({ parts }: Stretches, size: number): number {
  return parts.reduce(
    (sum, { length }) => sum + (length < size ? 0 : ((segmentsIn(length, size) + 1) * size) / 2),
    0,
  );
}

/** The longest segment that fits between the gaps; zero if there is no stretch at all. */
export function longestSegment({ parts }: Stretches): number {
  return Math.min(
    MAX_SEGMENT,
    powerOfTwoBelow(parts.reduce((most, { length }) => Math.max(most, length), 0)),
  );
}

/** At least seven averages, and for a long recording both more of them and finer lines. */
export const usualSegment = (samples: number) =>
  Math.max(MIN_SEGMENT, powerOfTwoBelow(Math.min(samples / 4, 32 * Math.sqrt(samples))));

/** The usual length, or a greater one where a trial with the longest segments shows slow or close peaks. */
export function chooseSegment(stretches: Stretches): number {
  const samples = samplesIn(stretches);
  const usual = usualSegment(samples);
  let longest = Math.min(longestSegment(stretches), Math.max(usual, MAX_TRIAL_SEGMENT));
  while (longest > MIN_SEGMENT && samplesCovered(stretches, longest) < MIN_COVERED * samples) longest /= 2;
  if (longest <= usual) return longest;
  const trial = welch(stretches, longest);
  const tops = findPeaks(trial).map(({ top }) => top);
  const highest = Math.max(...tops.map((top) => trial.density[top]));
  const strong = tops.filter((top) => trial.density[top] > STRONG_SHARE * highest);
  const coarsening = Math.min(
    ...strong.map((top, i) => (i === 0 ? top / LINES.below : (top - strong[i - 1]) / LINES.between)),
  );
  return Math.max(usual, longest / powerOfTwoBelow(Math.max(1, coarsening)));
}
