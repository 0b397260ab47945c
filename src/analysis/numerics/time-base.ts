import { counted, formatNumber } from "../../core/number-text.ts";
import type { Signal } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { clamp, extent, mean, median, quantile, robustDeviation, spreadSample } from "./statistics.ts";
import { drawLine, flaggedStretches, MISSING, type Series, type Stretch } from "./series.ts";
import { respaced, stampsAreBatched } from "./timestamps.ts";

export interface TimeBase {
  /** More than one only where the recording pauses for a long time. */
  pieces: Series[];
  /** Relative standard uncertainty of a rate that had to be worked out from poor timestamps. */
  rateRelativeU: number;
  warnings: Warning[];
}

const MIN_SAMPLES = 8;
/** A time this close to its place on the grid, in steps, is on it. */
const ON_GRID = 0.02;
/** A step this many times the usual one has lost samples in it. */
const GAP_STEPS = 1.6;

/** Without the samples that have no time. A time that runs backwards is held at the latest one so far. */
function withSoundTimes(signal: Signal): Signal {
  const { timeS, values } = signal;
  let sound = timeS.length === values.length;
  for (let i = 0; i < timeS.length && sound; i++)
    sound = Number.isFinite(timeS[i]) && !(timeS[i] < timeS[i - 1]);
  if (sound) return signal;
  const kept = [...timeS.keys()].filter((i) => i < values.length && Number.isFinite(timeS[i]));
  let latestS = -Infinity;
  return {
    timeS: Float64Array.from(kept, (i) => (latestS = Math.max(latestS, timeS[i]))),
    values: Float64Array.from(kept, (i) => values[i]),
  };
}

/** A copy of a signal that is already even and whole, as most are. */
function asItIs({ timeS, values }: Signal): Series | undefined {
  const count = timeS.length;
  const startS = timeS[0];
  const stepS = (timeS[count - 1] - startS) / (count - 1);
  if (count < MIN_SAMPLES || values.length !== count || !(stepS > 0)) return undefined;
  for (let i = 0; i < count; i++) {
    if (!(Math.abs(timeS[i] - startS - i * stepS) <= ON_GRID * stepS && Number.isFinite(values[i])))
      return undefined;
  }
  return { startS, stepS, values: values.slice(), flags: new Uint8Array(count) };
}

function sampleSteps(timeS: Float64Array): number[] {
  return spreadSample(timeS.length - 1, 2001, (i) => timeS[i + 1] - timeS[i]);
}

/** Cuts at the longest pauses, so that filling the other gaps cannot multiply the samples. */
function unbrokenStretches(timeS: Float64Array, stepS: number, maxGapS: number): Stretch[] {
  for (let longestS = Math.min(maxGapS, (stepS * Math.max(timeS.length, 64)) / 4); ; longestS /= 2) {
    const stretches = [{ start: 0, end: timeS.length }];
    let coveredS = 0;
    for (let i = 1; i < timeS.length; i++) {
      if (timeS[i] - timeS[i - 1] <= longestS) coveredS += timeS[i] - timeS[i - 1];
      else {
        stretches[stretches.length - 1].end = i;
        stretches.push({ start: i, end: timeS.length });
      }
    }
    if (coveredS <= 4 * stepS * timeS.length) return stretches;
  }
}

/** The cubic through the four samples around `index` and `index + 1`, or the line where they crowd or are missing. */
function interpolate({ timeS, values }: Signal, index: number, atS: number): number {
  const stepS = timeS[index + 1] - timeS[index];
  const slope = (values[index + 1] - values[index]) / stepS;
  const line = values[index] + slope * (atS - timeS[index]);
  const beforeS = timeS[index] - timeS[index - 1];
  const afterS = timeS[index + 2] - timeS[index + 1];
  if (!(Math.min(beforeS, afterS) > stepS / 5)) return line;
  const bendBefore = (slope - (values[index] - values[index - 1]) / beforeS) / (beforeS + stepS);
  const bendAfter = ((values[index + 2] - values[index + 1]) / afterS - slope) / (stepS + afterS);
  const bend =
    bendBefore + ((bendAfter - bendBefore) * (atS - timeS[index - 1])) / (beforeS + stepS + afterS);
  return Number.isFinite(bend) ? line + bend * (atS - timeS[index]) * (atS - timeS[index + 1]) : line;
}

function onGrid(signal: Signal, usualStepS: number, gapS: number): Series {
  const { timeS } = signal;
  const spanS = timeS[timeS.length - 1] - timeS[0];
  const count = Math.round(spanS / usualStepS) + 1;
  const stepS = spanS / (count - 1);
  const values = new Float64Array(count);
  const flags = new Uint8Array(count);
  // A cubic overshoots the corners of a clipped swing, which would hide the clipping.
  const [min, max] = extent(signal.values);
  for (let i = 0, before = 0; i < count; i++) {
    const atS = timeS[0] + i * stepS;
    while (before < timeS.length - 1 && timeS[before + 1] <= atS + ON_GRID * stepS) before++;
    if (atS - timeS[before] <= ON_GRID * stepS) values[i] = signal.values[before];
    else
      values[i] =
        timeS[before + 1] - timeS[before] > gapS ? NaN : clamp(interpolate(signal, before, atS), min, max);
    if (!Number.isFinite(values[i])) flags[i] = MISSING;
  }
  return { startS: timeS[0], stepS, values, flags };
}

/** The mean step between gaps. Unlike the median, it is not biased by rounded timestamps. */
function meanStepS(timeS: Float64Array, gapS: number): number {
  let totalS = 0;
  let count = 0;
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] - timeS[i - 1] > gapS) continue;
    totalS += timeS[i] - timeS[i - 1];
    count++;
  }
  return totalS / count;
}

function warningsOf(batched: boolean, uneven: boolean, stepS: number, missing: number): Warning[] {
  const rate = `${formatNumber(1 / stepS)} Hz`;
  const warnings: Warning[] = [];
  if (batched) {
    const message = `The timestamps come in batches or are coarsely rounded, so the samples were taken as evenly spaced, at ${rate}. If you know the true rate, give it.`;
    warnings.push({ code: "batched-time", message });
  } else if (uneven) {
    const message = `The timestamps are uneven, so the signal was put on an even grid at ${rate}.`;
    warnings.push({ code: "uneven-time", message });
  }
  if (missing > 0) {
    const message = `The recording has gaps: about ${counted(missing, "sample")} missing. The fits skip them.`;
    warnings.push({ code: "gaps", message });
  }
  return warnings;
}

/**
 * Puts a signal on an even grid, whatever its timestamps. Missing samples are flagged and joined by straight lines, but
 * a new piece begins where more than `maxBridged` in a row have no time.
 */
export function evenlySpaced(given: Signal, maxBridged = Infinity): TimeBase {
  const even = asItIs(given);
  if (even) return { pieces: [even], rateRelativeU: 0, warnings: [] };
  const stamped = withSoundTimes(given);
  if (stamped.timeS.length < MIN_SAMPLES) return { pieces: [], rateRelativeU: 0, warnings: [] };
  const stampedSteps = sampleSteps(stamped.timeS);
  const batched = stampsAreBatched(stamped.timeS);
  const uneven = quantile(stampedSteps, 0.9) - quantile(stampedSteps, 0.1) > 0.1 * mean(stampedSteps);
  const { timeS, values } = respaced(stamped, batched);

  const steps = sampleSteps(timeS);
  const gapS = GAP_STEPS * median(steps) + 4 * robustDeviation(steps);
  const stepS = meanStepS(timeS, gapS);
  if (!(stepS > 0)) return { pieces: [], rateRelativeU: 0, warnings: [] };

  let missing = 0;
  const pieces: Series[] = [];
  for (const { start, end } of unbrokenStretches(timeS, stepS, gapS + maxBridged * stepS)) {
    if (start > 0) missing += Math.round((timeS[start] - timeS[start - 1]) / stepS) - 1;
    if (timeS[end - 1] - timeS[start] < (MIN_SAMPLES - 1.5) * stepS) continue;
    const piece = onGrid(
      { timeS: timeS.subarray(start, end), values: values.subarray(start, end) },
      stepS,
      gapS,
    );
    for (const gap of flaggedStretches(piece, MISSING)) {
      drawLine(piece.values, gap);
      missing += gap.end - gap.start;
    }
    if (Number.isFinite(piece.values[0])) pieces.push(piece);
  }
  const shiftsS = spreadSample(timeS.length, 2001, (i) => stamped.timeS[i] - timeS[i]);
  const rateRelativeU = robustDeviation(shiftsS) / (timeS[timeS.length - 1] - timeS[0]);
  return { pieces, rateRelativeU, warnings: warningsOf(batched, uneven, stepS, missing) };
}
