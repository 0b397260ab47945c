import type { Capture } from "../analysis/capture.ts";
import { RigError } from "../core/rig-error.ts";
import { listColumns } from "../formats/find-column.ts";
import { alignColumns, sortColumns, type SortedTable } from "../formats/read-recording.ts";
import { aboutFile, readTable } from "../formats/read-table.ts";
import type { Column, ReadOptions, Remarks, Table, TimeUnit } from "../formats/table.ts";
import {
  assignRoles,
  captureOfRoles,
  describeRoles,
  givenRoles,
  testOf,
  withUnits,
  type CaptureChoices,
} from "./analyse/column-roles.ts";
import { layoutWarnings, unwrapSignal } from "./analyse/signal-faults.ts";

export type FileOptions = ReadOptions & CaptureChoices;

export type ColumnLabel = Pick<Column, "number" | "name" | "unit">;

export interface FileCapture extends Remarks {
  capture: Capture;
  test: "decay" | "stiffness";
  simulated: boolean;
  /** Which columns were used. */
  columns: { time?: ColumnLabel & { unit?: TimeUnit }; signal: ColumnLabel; force?: ColumnLabel };
}

const LOAD_TEST_GUESSED = "This looks like a load test; --test decay looks for a vibration instead.";

export const labelOf = ({ number, name, unit }: Column): ColumnLabel => ({ number, name, unit });

/** A column's number is easily off by one. A one-letter name proves nothing: "s" is also a distance. */
function refuseTimeAsSignal(table: Table, given: Column[], options: FileOptions): void {
  const { measured, times } = sortColumns(table, options);
  const time = times.find(
    ({ column, evidence }) => evidence === "named" && column.name.length > 1 && given.includes(column),
  );
  if (!time) return;
  throw new RigError(
    "time-as-signal",
    `Column ${time.column.number} is the time. Choose from ${listColumns(measured)}.`,
  );
}

/** A displacement that is driven at a steady speed rises just as time does. */
function refuseLoneColumn({ table, times, measured }: SortedTable): void {
  if (measured.length > 1 || times.length === 0) return;
  throw new RigError(
    "ambiguous-column",
    `Stiffness needs a displacement and a force, and column ${times[0].column.number} looks like time. If it is not, give --signal and --force from ${listColumns(table.columns)}.`,
  );
}

export function tableCapture(table: Table, asked: FileOptions): FileCapture {
  const test = testOf(table.columns, asked);
  const options = { ...asked, test };
  const given = givenRoles(table.columns, options);
  const claimed = [given.signal, given.force].filter((column) => column !== undefined);
  if (claimed.length > 0 && table.columns.length > 1) refuseTimeAsSignal(table, claimed, options);
  const sorted = sortColumns(table, options, claimed);
  if (test === "stiffness") refuseLoneColumn(sorted);
  const chosen = assignRoles(sorted.measured, given, options);

  const timeIsOptional = test === "stiffness" && options.fromS === undefined && options.toS === undefined;
  const { base, columns } = alignColumns(sorted, chosen.signal, { ...options, timeIsOptional });
  const aligned = (column: Column) => {
    const found = columns.find(({ number }) => number === column.number);
    if (found) return found;
    throw new RigError(
      "different-times",
      `"${column.name}" has other times than the signal. Choose two columns of one run.`,
    );
  };
  const signal = unwrapSignal(aligned(chosen.signal));
  const roles = withUnits({ signal: signal.column, force: chosen.force && aligned(chosen.force) }, options);
  const isGuessed = test === "stiffness" && (asked.test ?? asked.force) === undefined;
  return {
    capture: captureOfRoles(base.timeS, roles, options),
    test,
    simulated: table.simulated,
    columns: {
      time: base.column && { ...labelOf(base.column), unit: base.unit },
      signal: labelOf(roles.signal),
      force: roles.force && labelOf(roles.force),
    },
    assumptions: [
      ...table.assumptions,
      ...base.assumptions,
      describeRoles(roles, sorted.measured, options),
      ...signal.assumptions,
      ...(isGuessed ? [LOAD_TEST_GUESSED] : []),
    ],
    warnings: [
      ...table.warnings,
      ...base.warnings,
      ...(base.column || roles.signal.timeS ? [] : layoutWarnings(roles.signal, columns)),
    ],
  };
}

/** Reads a file from any instrument, and picks out the columns and the stretch to analyse. */
export async function fileCapture(path: string, options: FileOptions = {}): Promise<FileCapture> {
  const table = await readTable(path, options);
  return aboutFile(path, () => tableCapture(table, options));
}
