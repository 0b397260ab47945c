import { phrase, setting } from "../core/phrase.ts";
import type { Recording } from "../core/recording.ts";
import { RigError } from "../core/rig-error.ts";
import { aboutFile, readTable } from "./read-table.ts";
import { findColumn, listColumns } from "./table/find-column.ts";
import { wordedRemarks, type Column, type ReadOptions, type Remarks, type Table } from "./table/table.ts";
import { advances, sameTimes, stepsOf } from "./time/steps.ts";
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

export const differentTimes = ({ name }: Column) =>
  new RigError(
    "different-times",
    `"${name}" has other times than the signal. Choose two columns of one run.`,
  );

/** The columns that share their rows with the first of those that were asked for, and with the time that was. */
function columnsOfRun({ columns }: Table, claimed: Column[], time?: Column): Column[] {
  const asked = claimed.at(0);
  const stranger = claimed.find(({ run }) => run !== asked?.run);
  if (stranger) throw differentTimes(stranger);
  const { run = 0, values } = asked ?? time ?? {};
  if (asked && time && time.run !== asked.run && time.values.length !== values?.length) {
    throw new RigError(
      "different-times",
      phrase`"${time.name}" has ${time.values.length} values and "${asked.name}" has ${asked.values.length}. Give ${setting("time")} the times that belong to it, or give ${setting("rateHz")}.`,
    );
  }
  const ofRun = columns.filter((column) => (column.run ?? 0) === run);
  const isLoneTime = ofRun.length === 1 && ofRun[0] === time;
  return isLoneTime ? columns.filter((column) => column.values.length === time.values.length) : ofRun;
}

/** `claimed` are known to be measured, however steadily they rise. */
export function sortColumns(table: Table, options: ReadOptions, claimed: Column[] = []): SortedTable {
  if (table.columns.every(({ values }) => values.length < 2)) {
    throw new RigError(
      "no-numbers",
      "It holds fewer than two rows of numbers. Check that the recording was saved whole.",
    );
  }
  const given = options.time === undefined ? undefined : givenTime(table, options.time);
  const columns = columnsOfRun(table, claimed, given?.column);
  const found = findTimeColumns(columns.filter((column) => !claimed.includes(column)));
  const times = given ? [given, ...found] : found;
  const tellsTime = (column: Column) =>
    column.isClock ||
    column === times.at(0)?.column ||
    times.some((time) => time.column === column && time.evidence !== "steady");
  const measured = columns.filter((column) => claimed.includes(column) || !tellsTime(column));
  if (measured.length > 0) return { table, times, measured };
  if (columns.length === 1 && !isNamedTime(columns[0])) return { table, times: [], measured: columns };
  throw new RigError(
    "no-signal",
    phrase`It holds times, but no column of measurements. Check the file, or give ${setting("separator")}.`,
  );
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
 * Reads delimited text, a serial log, .xlsx, .mat, .npy, .npz, TDMS, .lvm, WAV or UFF 58. Time counts from the first sample.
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
