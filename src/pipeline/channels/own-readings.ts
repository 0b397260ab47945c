/** Tells a channel's true readings from the rows that it shares with faster ones. */
import { extent, mean, median, quantile, spreadSample } from "../../analysis/numerics/statistics.ts";
import type { Signal } from "../../core/recording.ts";
import type { Timing } from "../../kinds/capture.ts";

export type Readings = Signal & Pick<Timing, "stepS" | "between" | "uS">;

const JUDGED_STEPS = 2000;
/** A step this many times the usual one has lost a reading. */
const LOST_STEPS = 1.5;
/** No link loses readings this often and still works, so the empty rows are another channel's. */
const MAX_LOST_SHARE = 0.1;

const HELD = {
  /** Held for two rows or more, a channel repeats itself in half of them. */
  minRepeatShare: 0.45,
  /** Fewer changes show no rhythm. */
  minChanges: 12,
  /** A change of one count, printed to few digits, may look twice as large as another. */
  countsInJump: 2.5,
  /** A value that stands for longer is a set-point or a dead weight, unless it is only for a few rows. */
  maxStepS: 2,
  fewRows: 25,
  /** A busy loop finds one conversion late and the next on time, which changes a stay by up to this share. */
  jitter: 0.3,
  /** Of the stays that end in a jump. The rest are the ends of rests. */
  minShareOnBeat: 0.7,
  /** Noise makes a quantised channel flicker from row to row, which a held one cannot. */
  maxShareTooShort: 0.05,
};
/** Where a channel never jumps, only the beat shows that it is held, so that must be plain. A count at every beat is a steady ramp. */
const BEAT_ALONE = { minRows: 5, minShareOnBeat: 0.95, minShareUneven: 0.2 };

/** The mean step, without the pauses. It holds for stamps that come in batches too. */
export function usualStepS(timeS: Float64Array): number {
  const steps = spreadSample(timeS.length - 1, JUDGED_STEPS, (i) => timeS[i + 1] - timeS[i]);
  const longest = 3 * quantile(steps, 0.95) || Infinity;
  return mean(steps.filter((step) => step <= longest)) || 0;
}

const picked = ({ timeS, values }: Signal, rows: number[]): Signal => ({
  timeS: Float64Array.from(rows, (row) => timeS[row]),
  values: Float64Array.from(rows, (row) => values[row]),
});

const shareOf = (items: number[], holds: (item: number, index: number) => boolean) =>
  items.filter(holds).length / items.length;

/** Undefined where the empty cells are readings that were lost, which an analysis reports as such. */
function withoutEmptyRows(signal: Signal): Signal | undefined {
  const { values } = signal;
  if (!values.includes(NaN)) return undefined;
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  const own = picked(signal, rows);
  const acrossEmptyS = rows.flatMap((row, i) =>
    row > rows[i - 1] + 1 ? own.timeS[i] - own.timeS[i - 1] : [],
  );
  const isOften = acrossEmptyS.length > MAX_LOST_SHARE * rows.length;
  return isOften || median(acrossEmptyS) <= LOST_STEPS * usualStepS(own.timeS) ? own : undefined;
}

function repeatShare(values: Float64Array): number {
  let repeats = 0;
  for (let row = 1; row < values.length; row++) if (values[row] === values[row - 1]) repeats++;
  return repeats / values.length;
}

/**
 * The rows from one conversion to the next, if the channel changes only on such a beat. A quantised channel repeats
 * itself too, but it moves by one count at a time, as often as its speed and noise have it.
 */
function beatOf(values: Float64Array, changes: number[]): number | undefined {
  const sizes = changes.map((row) => Math.abs(values[row] - values[row - 1]));
  const stays = changes.slice(1).map((row, i) => row - changes[i]);
  const [count] = extent(sizes);
  const beforeJumps = stays.filter((_, i) => sizes[i + 1] > HELD.countsInJump * count);
  const jumps = beforeJumps.length >= HELD.minChanges;
  const rough = jumps ? median(beforeJumps) : quantile(stays, 0.1);
  const isOneBeat = (stay: number) => Math.abs(stay - rough) <= Math.max(1, HELD.jitter * rough);
  const beat = mean(stays.filter(isOneBeat));
  if (!(rough >= 2) || shareOf(stays, (stay) => stay < 0.6 * rough) > HELD.maxShareTooShort) return undefined;
  if (jumps) return shareOf(beforeJumps, isOneBeat) >= HELD.minShareOnBeat ? beat : undefined;
  const isOnBeat = (stay: number) => Math.abs(stay - beat * Math.round(stay / beat)) < Math.max(1, beat / 10);
  const isPlain =
    stays.length >= HELD.minChanges &&
    beat >= BEAT_ALONE.minRows &&
    shareOf(stays, isOnBeat) >= BEAT_ALONE.minShareOnBeat &&
    shareOf(stays, (stay, i) => stay > 1.5 * beat || sizes[i] > 1.5 * count) >= BEAT_ALONE.minShareUneven;
  return isPlain ? beat : undefined;
}

/** Each conversion in the first row that shows it. Undefined for a channel that is not held. */
function withoutRepeats(signal: Signal, rowStepS: number): Signal | undefined {
  const { values } = signal;
  if (!(repeatShare(values) > HELD.minRepeatShare)) return undefined;
  const changes: number[] = [];
  for (let row = 1; row < values.length; row++)
    if (Math.abs(values[row] - values[row - 1]) > 0) changes.push(row);
  const beat = beatOf(values, changes);
  if (!beat || (beat * rowStepS > HELD.maxStepS && beat > HELD.fewRows)) return undefined;
  // A conversion that gives the same value again is a reading all the same.
  const first = changes[0] - beat * Math.floor(changes[0] / beat);
  const last = changes[changes.length - 1];
  const marks = [first, ...changes, last + beat * Math.ceil((values.length - last) / beat)];
  const rows = marks.slice(1).flatMap((end, i) => {
    const count = Math.max(Number(end > marks[i]), Math.round((end - marks[i]) / beat));
    return Array.from({ length: count }, (_, k) => Math.floor(marks[i] + ((end - marks[i]) * k) / count));
  });
  return picked(signal, rows);
}

/** A channel with a reading in every row comes back in the same arrays. */
export function ownReadings(rows: Signal): Readings {
  const sparse = withoutEmptyRows(rows);
  const rowStepS = usualStepS((sparse ?? rows).timeS);
  const held = withoutRepeats(sparse ?? rows, rowStepS);
  // A conversion came at any time since the row before.
  if (held) return { ...held, stepS: usualStepS(held.timeS), between: "repeated", uS: rowStepS / 2 };
  return { ...(sparse ?? rows), stepS: rowStepS, between: sparse && "empty", uS: 0 };
}
