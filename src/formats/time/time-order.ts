import { counted } from "../../core/number-text.ts";
import { formatPercent } from "../../core/percent-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Remarks } from "../table/table.ts";
import { stepsOf } from "./steps.ts";

/** Where counters start again, by their bits; and clock times, after an hour, half a day or a day. */
const COUNTER_PERIODS = [2 ** 8, 2 ** 16, 2 ** 24, 2 ** 31, 2 ** 32];
const CLOCK_PERIODS = [3600, 43_200, 86_400];
/** A column of seconds, or of their parts, beside one of whole minutes or seconds. */
const CARRIED_PERIODS = [60, 1e3, 1e6, 1e9];
/** A time that is back in order within so many rows was garbled. One that is not has started again. */
const MAX_GLITCH_ROWS = 10;
const MAX_DROPPED_SHARE = 0.2;

export interface OrderedTimes extends Remarks {
  /** From zero, in the column's own unit, never decreasing. */
  times: Float64Array;
  /** The row that each time belongs to. Absent where that is every row, in order. */
  rows?: Uint32Array;
  /** The places in `times` at which time started again. */
  restarts?: number[];
}

function isInOrder(times: Float64Array): boolean {
  for (let i = 1; i < times.length; i++) if (!(times[i] >= times[i - 1])) return false;
  return true;
}

/** Some loggers stamp only the first row of each block. The rows between two stamps are spread evenly. */
function fillBetweenStamps(times: Float64Array): Float64Array {
  const filled = times.slice();
  let last = -1;
  times.forEach((time, row) => {
    if (Number.isNaN(time)) return;
    for (let i = last + 1; last >= 0 && i < row; i++) {
      filled[i] = times[last] + ((time - times[last]) * (i - last)) / (row - last);
    }
    last = row;
  });
  return filled;
}

/** A line torn at either end of a capture has a time far from all the rest. */
function trimStrayEnds(times: Float64Array, rows: Uint32Array, step: number): Uint32Array {
  if (rows.length < 10) return rows;
  const at = (index: number) => times[rows.at(index) ?? 0];
  const isStray = (gap: number) => gap > 200 * step && gap > 20 * Math.abs(at(9) - at(1));
  const isTorn = isStray(Math.abs(at(1) - at(0)));
  return rows.subarray(isTorn ? 1 : 0, isStray(Math.abs(at(-1) - at(-2))) ? -1 : rows.length);
}

/** The period that a fall in time shows. A round one must fit closely, since a restart may come near it by chance. */
function periodOf(fall: number, step: number, periods: number[]): number | undefined {
  const isNear = (steps: number) => (size: number) =>
    Math.abs(fall - size) < Math.min(size / 10, steps * step);
  return periods.find(isNear(1000)) ?? CARRIED_PERIODS.find(isNear(3));
}

function unwrap(source: Float64Array, candidates: Uint32Array, step: number, periods: number[]) {
  const times = new Float64Array(candidates.length);
  const rows = new Uint32Array(candidates.length);
  const found = { wraps: 0, restarts: [] as number[] };
  let kept = 0;
  let shift = 0;
  for (let i = 0; i < candidates.length; i++) {
    const last = times[kept - 1];
    const time = source[candidates[i]] + shift;
    if (kept > 0 && time < last) {
      const period = periodOf(last - time, step, periods);
      const following = candidates.subarray(i + 1, i + MAX_GLITCH_ROWS);
      if (period !== undefined) {
        shift += period;
        found.wraps++;
      } else if (kept > 1 && time >= times[kept - 2]) {
        kept--;
      } else if (following.length === 0 || following.some((row) => source[row] + shift >= last)) {
        continue;
      } else {
        shift += last - time + step;
        found.restarts.push(kept);
      }
    }
    times[kept] = source[candidates[i]] + shift;
    rows[kept++] = candidates[i];
  }
  return { times: times.subarray(0, kept), rows: rows.subarray(0, kept), ...found };
}

function fromZero(times: Float64Array): Float64Array {
  const first = times[0];
  if (first === 0) return times;
  const shifted = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) shifted[i] = times[i] - first;
  return shifted;
}

/** Puts a time column in order: reversed, wrapped, restarted, garbled and missing times are each dealt with and told. */
export function orderTimes(written: Float64Array, isClock: boolean): OrderedTimes {
  const remarks: Remarks = { assumptions: [], warnings: [] };
  const { usual, isReversed } = stepsOf(written);
  const ends = Uint32Array.from({ length: Math.min(20, written.length) }, (_, i) =>
    i < 10 || written.length < 20 ? i : written.length - 20 + i,
  );
  if (isInOrder(written) && trimStrayEnds(written, ends, usual).length === ends.length) {
    return { times: fromZero(written), ...remarks };
  }

  const allRows = new Uint32Array(written.length).map((_, row) => row);
  const stamped = allRows.filter((row) => Number.isFinite(written[row]));
  const span = (stamped.at(-1) ?? 0) - stamped[0] + 1;
  const isSparse = stamped.length <= 0.6 * span;
  const source = isSparse ? fillBetweenStamps(written) : written;
  const timed = isSparse ? allRows.filter((row) => Number.isFinite(source[row])) : stamped;
  if (isSparse)
    remarks.assumptions.push("Spread the rows that have no time evenly between those that have one.");
  if (isReversed) remarks.assumptions.push("The newest row comes first, so the rows were reversed.");

  const step = isSparse ? stepsOf(source).usual : usual;
  const candidates = trimStrayEnds(source, isReversed ? timed.reverse() : timed, step);
  const { times, rows, wraps, restarts } = unwrap(
    source,
    candidates,
    step,
    isClock ? CLOCK_PERIODS : COUNTER_PERIODS,
  );
  const dropped = span - rows.length;
  if (rows.length < 2 || dropped + restarts.length > Math.max(2, MAX_DROPPED_SHARE * span)) {
    throw new RigError(
      "time-out-of-order",
      phrase`Its times do not rise from row to row. Name the time column with ${setting("time")}, or give ${setting("rateHz")}.`,
    );
  }
  if (wraps > 0)
    remarks.assumptions.push(`The clock wraps round ${counted(wraps, "time")}, and was counted on.`);
  if (dropped > 0) {
    const message = `Left out ${counted(dropped, "row")} whose time is missing or out of order (${formatPercent(dropped / span)}).`;
    remarks.warnings.push({ code: "rows-out-of-order", message });
  }
  if (restarts.length > 0) {
    const message = `Time starts again ${counted(restarts.length, "time")}. The parts follow each other end to end, though the time between them is unknown.`;
    remarks.warnings.push({ code: "time-restarts", message });
  }
  return { times: fromZero(times), rows, restarts, ...remarks };
}
