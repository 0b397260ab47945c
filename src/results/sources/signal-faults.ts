import { extent } from "../../analysis/numerics/statistics.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { describeColumn, type Column } from "../../formats/table/table.ts";

/** A turn in degrees or radians, an encoder's turn, and signed readings that were printed as unsigned. */
const PERIODS = [360, 2 * Math.PI, 2 ** 12, 2 ** 16, 2 ** 24, 2 ** 32];
/** A tone at four samples a cycle repeats itself too, and is no fault. */
const MAX_INTERLEAVED = 3;
const JUDGED_STEPS = 4000;

/** Undefined unless every step is either short or nearly a whole period, which no measured swing is. */
function unwrappedBy(values: Float64Array, period: number): Float64Array | undefined {
  const unwrapped = new Float64Array(values.length);
  let last = NaN;
  let turns = 0;
  let wraps = 0;
  for (let i = 0; i < values.length; i++) {
    const step = (values[i] - last) / period;
    if (Math.abs(step) > 0.3 && Math.abs(step) < 0.7) return undefined;
    if (Math.abs(step) >= 0.7) [turns, wraps] = [turns - Math.sign(step), wraps + 1];
    if (!Number.isNaN(values[i])) last = values[i];
    unwrapped[i] = values[i] + turns * period;
  }
  return wraps >= 4 ? unwrapped : undefined;
}

/** Makes a swing whole that jumps between the ends of its range, as an angle does between 0° and 360°. */
export function unwrapSignal(column: Column): { column: Column; assumptions: string[] } {
  const [least, greatest] = extent(column.values);
  const range = greatest - least;
  const period = PERIODS.find((size) => range > 0.97 * size && range < 1.001 * size);
  const values = period && unwrappedBy(column.values, period);
  if (!values) return { column, assumptions: [] };
  return {
    column: { ...column, values },
    assumptions: [
      `The signal wraps round at ${formatNumber(period, Number.isInteger(period) ? 10 : 4)}, and was counted on.`,
    ],
  };
}

/** The mean difference between values so many rows apart. */
function meanStep(values: Float64Array, rows: number): number {
  const stride = Math.ceil(values.length / JUDGED_STEPS) | 1;
  let sum = 0;
  for (let i = MAX_INTERLEAVED; i < values.length; i += stride)
    sum += Math.abs(values[i] - values[i - rows]) || 0;
  return sum;
}

/** Channels printed on lines of their own, with no labels, read as one column at a multiple of the rate. */
function interleavingWarnings(column: Column): Warning[] {
  const nextRow = meanStep(column.values, 1);
  for (let rows = 2; rows <= MAX_INTERLEAVED && column.values.length > 100; rows++) {
    if (!(meanStep(column.values, rows) < 0.1 * nextRow)) continue;
    const message = `The values of ${describeColumn(column)} repeat a pattern every ${rows} rows. If ${rows} channels take turns in it, the result is wrong: give each a column of its own.`;
    return [{ code: "interleaved", message }];
  }
  return [];
}

/** Consecutive samples printed several to a line read as so many channels at a fraction of the rate. */
function foldingWarnings(columns: Column[]): Warning[] {
  if (columns.length < 3) return [];
  const [first, last] = [columns[0].values, columns[columns.length - 1].values];
  let [overLineEnd, downColumn] = [0, 0];
  for (let row = 1; row < first.length; row += Math.ceil(first.length / JUDGED_STEPS)) {
    overLineEnd += Math.abs(first[row] - last[row - 1]) || 0;
    downColumn += Math.abs(first[row] - first[row - 1]) || 0;
  }
  if (!(overLineEnd < 0.5 * downColumn)) return [];
  const message = `Each row seems to run on into the next. If its ${columns.length} columns are consecutive samples, the result is wrong: save one sample a line.`;
  return [{ code: "folded-rows", message }];
}

/** For rows with no times of their own, which are taken to hold one sample of each channel. */
export function layoutWarnings(signal: Column, columns: Column[]): Warning[] {
  return [...interleavingWarnings(signal), ...foldingWarnings(columns)];
}
