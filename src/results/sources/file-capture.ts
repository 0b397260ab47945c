import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { alignColumns, differentTimes, sortColumns, type SortedTable } from "../../formats/read-recording.ts";
import { aboutFile, readTable } from "../../formats/read-table.ts";
import { listColumns } from "../../formats/table/find-column.ts";
import {
  wordedRemarks,
  type Column,
  type ReadOptions,
  type Remarks,
  type Table,
} from "../../formats/table/table.ts";
import type { TimeBase } from "../../formats/time/time-base.ts";
import type { Capture, Doubt } from "../../kinds/capture.ts";
import { calibrationDoubts } from "../../pipeline/captures.ts";
import type { RigChannel } from "../../rig/rig-schema.ts";
import { TEST_IDS, testKind, type TestId } from "../../runs/kinds.ts";
import type { ColumnLabel, UsedColumns } from "../analysis.ts";
import {
  alignedStretch,
  assignRoles,
  captureOfRoles,
  describeRoles,
  givenRoles,
  testIn,
  withUnits,
  type CaptureChoices,
} from "./column-roles.ts";
import { describeTiming, needsTime, withDerivedColumns } from "./derived-columns.ts";
import { layoutWarnings, unwrapSignal } from "./signal-faults.ts";

export type FileOptions = ReadOptions & CaptureChoices;

export type AnalyseOptions = FileOptions & {
  /** The testing machine's own give, in the units of displacement over force. */
  frameCompliance?: number;
  /** A run of the same machine on a solid blank, which shows that give. */
  reference?: Capture;
  /** The ȳ at which a chain's ψ is stated, in place of the rig file's. */
  referenceAmplitude?: number;
  /** What was taken for granted about the specimen. */
  assumed?: Warning[];
};

export interface FileCapture extends Remarks<string> {
  capture: Capture;
  /** The whole file before its channels were aligned, with the columns that formulas read. */
  asRead: { capture: Capture; columns: Column[] };
  test: TestId;
  simulated: boolean;
  columns: UsedColumns;
}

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
    phrase`This test needs a motion and a force, and column ${times[0].column.number} looks like time. If it is not, give ${setting("signal")} and ${setting("force")} from ${listColumns(table.columns)}.`,
  );
}

/** The file's own warnings go with its samples, and where its time starts again nothing is fitted across. */
function withFileDoubts(capture: Capture, { timeS, restarts = [] }: TimeBase, warnings: Warning[]): Capture {
  return {
    ...capture,
    doubts: warnings.filter(({ code }) => code !== "time-restarts"),
    incidents: restarts.map((row) => ({ kind: "reboot", afterS: timeS[row - 1], nextS: timeS[row] })),
  };
}

/** A column that states its own unit is no converter's counts, whatever the rig file leaves out. */
function countDoubts(capture: Capture, columns: (Column | undefined)[], { rig }: FileOptions): Doubt[] {
  const hasNoUnit = ({ name }: RigChannel) =>
    columns.some((column) => column?.name.toLowerCase() === name.toLowerCase() && !column.unit);
  return rig ? calibrationDoubts(capture, rig, rig.channels.filter(hasNoUnit)) : [];
}

export function tableCapture(read: Table, asked: FileOptions): FileCapture {
  const { table, ofFormulas } = withDerivedColumns(read, asked.rig);
  const test = testIn(table.columns, asked);
  const { needsForce, timeIsOptional: needsNoTime } = testKind(test);
  const options = { ...asked, test };
  const given = givenRoles(table.columns, options);
  const claimed = [given.signal, ...(given.moreSignals ?? []), given.force].filter(
    (column) => column !== undefined,
  );
  if (claimed.length > 0 && table.columns.length > 1) refuseTimeAsSignal(table, claimed, options);
  const sorted = sortColumns(table, options, [...claimed, ...ofFormulas]);
  if (needsForce) refuseLoneColumn(sorted);
  const chosen = assignRoles(sorted.measured, given, options);

  const timeIsOptional =
    needsNoTime && !needsTime(options.rig) && options.fromS === undefined && options.toS === undefined;
  const { base, columns } = alignColumns(sorted, chosen.signal, { ...options, timeIsOptional });
  const aligned = (column: Column) => {
    const found = columns.find(({ number }) => number === column.number);
    if (found) return found;
    throw differentTimes(column);
  };
  // A formula that pairs the rows of two different runs would give numbers all the same.
  if (ofFormulas.includes(chosen.signal) || ofFormulas.some((column) => column === chosen.force))
    ofFormulas.forEach(aligned);
  const signal = unwrapSignal(aligned(chosen.signal));
  const roles = withUnits(
    {
      signal: signal.column,
      moreSignals: chosen.moreSignals?.map(aligned),
      force: chosen.force && aligned(chosen.force),
    },
    options,
  );
  const isGuessed = needsForce && (asked.test ?? asked.force) === undefined;
  const guess = phrase`This looks like a ${testKind(test).takesMotions ? "driven" : "load"} test; ${setting("test", TEST_IDS[0])} looks for a vibration instead.`;
  const remarks = wordedRemarks(
    {
      assumptions: [
        ...table.assumptions,
        ...base.assumptions,
        describeRoles(roles, sorted.measured, options),
        ...signal.assumptions,
        ...(isGuessed ? [guess] : []),
      ],
      warnings: [
        ...table.warnings,
        ...base.warnings,
        ...(base.column || roles.signal.timeS ? [] : layoutWarnings(roles.signal, columns)),
      ],
    },
    options.wording,
  );
  const asRead = withFileDoubts(captureOfRoles(base.timeS, roles, options), base, remarks.warnings);
  asRead.doubts?.push(...countDoubts(asRead, [chosen.signal, chosen.force], options));
  const capture = alignedStretch(asRead, columns, options);
  return {
    capture: { ...capture, simulated: table.simulated },
    asRead: { capture: asRead, columns },
    test,
    simulated: table.simulated,
    columns: {
      time: base.column && { ...labelOf(base.column), unit: base.unit },
      signal: labelOf(roles.signal),
      force: roles.force && labelOf(roles.force),
    },
    ...remarks,
    assumptions: [...remarks.assumptions, ...describeTiming(capture)],
  };
}

/** Reads a file from any instrument, and picks out the columns and the stretch to analyse. */
export async function fileCapture(path: string, options: FileOptions = {}): Promise<FileCapture> {
  const table = await readTable(path, options);
  return aboutFile(path, () => tableCapture(table, options));
}
