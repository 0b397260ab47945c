import { clamp, lagOneCorrelation, standardised } from "../numerics/statistics.ts";
import { sliceRecord, type LoadRecord } from "./load-record.ts";
import { rangeOf, reversals } from "./smoothing.ts";

/** The displacement must turn back by this much. The share is small, since amplitudes often grow fiftyfold. */
const TURN = { noises: 10, shareOfRange: 0.01, maxShareOfRange: 0.3 };
/** With few samples to a cycle the noise is overrated. A signal whose neighbours correlate this well is not all noise. */
const MIN_SMOOTHNESS = 0.5;
/** A retreat below this share of the strokes before and after it is a stumble within one stroke. */
const STUMBLE_SHARE = 0.2;
/** A loop counts as closed if it ends within this share of its swing from where it began. */
const CLOSED_SHARE = 0.15;
/** Swings within this share of each other are alike, so that a shift between them is creep. */
const SAME_SWING = 0.05;

export interface SplitLoops {
  loops: LoadRecord[];
  /** Whether the displacement goes as far again after the last loop: in a part of a cycle, or a last pull. */
  hasRemainder: boolean;
}

function withoutStumbles(turns: number[], values: Float64Array): number[] {
  const kept: number[] = [];
  const strokeTo = (back: number) =>
    Math.abs(values[kept[kept.length - back]] - values[kept[kept.length - back - 1]]);
  for (const turn of turns) {
    kept.push(turn);
    if (kept.length > 3 && strokeTo(2) < STUMBLE_SHARE * Math.min(strokeTo(1), strokeTo(3)))
      kept.splice(-3, 2);
  }
  return kept;
}

/** The displacement, turned so that the first stroke rises, and the rows at which it turns. */
function strokesOf({ displacement, noise }: LoadRecord) {
  const range = rangeOf(displacement);
  const isSmooth = lagOneCorrelation(standardised(displacement)) > MIN_SMOOTHNESS;
  const ceiling = isSmooth ? TURN.maxShareOfRange * range : Infinity;
  const threshold = clamp(TURN.noises * noise.displacement, TURN.shareOfRange * range, ceiling);
  const turns = withoutStumbles(reversals(displacement, threshold), displacement);
  const direction = Math.sign(displacement[turns[1]] - displacement[turns[0]]);
  return { turns, height: displacement.map((value) => direction * value) };
}

/**
 * Cuts a record into closed loops by the displacement, which turns cleanly where a friction force is flat or ragged.
 * A loop ends where the displacement, having turned twice, is back at the level at which it began. After a ramp to a
 * mean load the middle of the swings takes the place of that level, and it follows swings that creep away.
 */
export function splitLoops(record: LoadRecord): SplitLoops {
  const { turns, height } = strokesOf(record);
  const reaching = (level: number, from: number, to: number) => {
    let row = from;
    while (row < to && height[row] < level) row++;
    return row;
  };
  const middleAfter = (turn: number) => (height[turns[turn]] + height[turns[turn + 1]]) / 2;
  const swingAfter = (turn: number) => height[turns[turn]] - height[turns[turn + 1]];

  const loops: LoadRecord[] = [];
  let [start, level, creep, lastEnd, lastTop] = [0, height[0], 0, 0, -Infinity];
  for (let turn = 1; turn + 1 < turns.length; turn += 2) {
    const [before, peak, trough, nextPeak = height.length - 1] = turns.slice(turn - 1, turn + 3);
    const [middle, swing] = [middleAfter(turn), swingAfter(turn)];
    const tolerance = CLOSED_SHARE * swing;
    if (level < height[trough] - tolerance || level > height[peak] + tolerance) {
      level = middle;
      start = reaching(level, before, peak);
    }
    const nextSwing = swingAfter(turn + 2);
    if (!Number.isNaN(nextSwing))
      creep = Math.abs(nextSwing - swing) < SAME_SWING * swing ? middleAfter(turn + 2) - middle : 0;
    level += creep;
    const end = reaching(level, trough, nextPeak);
    if (level - height[end] <= tolerance) {
      loops.push(sliceRecord(record, start, end + 1));
      [lastEnd, lastTop] = [end, Math.max(height[peak] - tolerance, level + tolerance)];
    }
    [start, level] = [end, Math.max(level, height[trough])];
  }
  return { loops, hasRemainder: height.subarray(lastEnd).some((value) => value > lastTop) };
}
