import { phrase, setting } from "../core/phrase.ts";
import type { Recording } from "../core/recording.ts";
import { RigError } from "../core/rig-error.ts";
import { aboutFile, readTable } from "./read-table.ts";
import { findColumn, listColumns } from "./table/find-column.ts";
import { wordedRemarks, type Column, type ReadOptions, type Remarks, type Table } from "./table/table.ts";
import { advances, stepsOf } from "./time/steps.ts";
import { findTimeBase, type TimeBase, type TimeChoice } from "./time/time-base.ts";
import { findTimeColumns, isNamedTime, ownTimeColumn, type TimeColumn } from "./time/time-columns.ts";

/** A table's columns sorted into those that tell the time and those that were measured. */
export interface SortedTable {
  table: Table;
  /** The likeliest first. */
  times: TimeColumn[];
  measured: Column[];
}

function givenTime(table: Table, wanted: string): TimeColumn {
  const column = findColumn(table.columns, wanted, "time");
  const steps = stepsOf(column.values);
  if (advances(steps)) return { column, steps, evidence: "named" };
  throw new RigError(
    "time-out-of-order",
    phrase`"${column.name}" does not rise from row to row, so it is no time. Give ${setting("time")} another column, or give ${setting("rateHz")}.`,
  );
}

/** `claimed` are known to be measured, however steadily they rise. */
export function sortColumns(table: Table, options: ReadOptions, claimed: Column[] = []): SortedTable {
  if (table.columns.every(({ values }) => values.length < 2)) {
    throw new RigError(
      "no-numbers",
      "It holds fewer than two rows of numbers. Check that the recording was saved whole.",
    );
  }
  const found = findTimeColumns(table.columns.filter((column) => !claimed.includes(column)));
  const times = options.time === undefined ? found : [givenTime(table, options.time), ...found];
  const tellsTime = (column: Column) =>
    column.isClock ||
    column === times.at(0)?.column ||
    times.some((time) => time.column === column && time.evidence !== "steady");
  const measured = table.columns.filter((column) => claimed.includes(column) || !tellsTime(column));
  if (measured.length > 0) return { table, times, measured };
  if (table.columns.length === 1 && !isNamedTime(table.columns[0]))
    return { table, times: [], measured: table.columns };
  throw new RigError(
    "no-signal",
    phrase`It holds times, but no column of measurements. Check the file, or give ${setting("separator")}.`,
  );
}

function sameTimes(a?: Float64Array, b?: Float64Array): boolean {
  return a === b || (a?.length === b?.length && a?.every((time, i) => Object.is(time, b?.[i])) === true);
}

/** The time base of `anchor`, with every measured column that shares it, row for row. */
export function alignColumns(
  { table, times, measured }: SortedTable,
  anchor: Column,
  options: TimeChoice["options"],
): { base: TimeBase; columns: Column[] } {
  const timeOf = (column: Column) =>
    (options.time === undefined && ownTimeColumn(column, times)) || times.at(0);
  const chosen = timeOf(anchor);
  const base = findTimeBase({ table, anchor, chosen, candidates: times, options });
  const { rows } = base;
  const columns = measured
    .filter((column) => sameTimes(column.timeS, anchor.timeS))
    .filter((column) => sameTimes(timeOf(column)?.column.values, chosen?.column.values))
    .map((column) =>
      rows ? { ...column, values: Float64Array.from(rows, (row) => column.values[row]) } : column,
    );
  return { base, columns };
}

/**
 * Reads delimited text, a serial log, .xlsx, .lvm, WAV or UFF 58. Time counts from the first sample.
 * Rejects with a RigError that names the option to give where the file is ambiguous.
 */
export async function readRecording(
  path: string,
  options: ReadOptions = {},
): Promise<{ recording: Recording } & Remarks<string>> {
  const table = await readTable(path, options);
  return aboutFile(path, () => tableRecording(table, options));
}

export function tableRecording(
  table: Table,
  options: ReadOptions = {},
): { recording: Recording } & Remarks<string> {
  const sorted = sortColumns(table, options);
  const { base, columns } = alignColumns(sorted, sorted.measured[0], options);
  const assumptions = [...table.assumptions, ...base.assumptions];
  const isUsed = ({ number }: Column) =>
    number === base.column?.number || columns.some((column) => column.number === number);
  const unused = table.columns.filter((column) => !isUsed(column));
  if (unused.length > 0)
    assumptions.push(`Left out as clocks, counters or another run's columns: ${listColumns(unused)}.`);
  const channels = columns.map(({ name, unit, values }) => ({ name, unit, values }));
  return {
    recording: { timeS: base.timeS, channels, simulated: table.simulated },
    ...wordedRemarks({ assumptions, warnings: [...table.warnings, ...base.warnings] }, options.wording),
  };
}
