import { formatNumber, parseTypedNumber } from "../../core/number-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { isRoundRate, Segments, STEP_ROUNDING_S, timedChannel } from "./segments.ts";
import { type Column, type ReadOptions, type Remarks, type Table } from "../table/table.ts";
import { splitCells } from "../text/cells.ts";
import type { Field } from "../text/fields.ts";
import { nameColumn, unitIn } from "../text/headings.ts";
import { readRows } from "../text/read-rows.ts";
import type { TextFile } from "../text/text-file.ts";

const SIGNATURE = "LabVIEW Measurement";

export const isLvm = (file: TextFile) => file.bytes.toString("latin1", 0, SIGNATURE.length) === SIGNATURE;

/** The settings of the file and of its first segment, each with the cells of its line. */
function readHeader(file: TextFile) {
  const lines = file.head(500);
  const separator = lines.some(({ text }) => /^Separator.Comma/.test(text)) ? "," : "\t";
  const rows = lines.map(({ text }) => splitCells(text, separator));
  const namesRow = rows.findIndex(([key]) => key === "X_Value");
  if (namesRow < 0 || namesRow === rows.length - 1) return undefined;
  const settings = new Map(rows.slice(0, namesRow).map((cells) => [cells[0], cells]));
  const names = rows[namesRow].slice(
    0,
    rows[namesRow].findLastIndex((name) => !/^(Comment|)$/.test(name)) + 1,
  );
  return { separator, settings, names, firstRow: lines[namesRow + 1] };
}

/** LabVIEW writes the step to six decimals, which for a fast rate is only three digits. */
function roundedStep(written = ""): Remarks["warnings"] {
  const stepS = parseTypedNumber(written) ?? 1;
  if (!/^0[.,]000\d{3}$/.test(written) || isRoundRate(stepS)) return [];
  const percent = formatNumber((100 * STEP_ROUNDING_S) / stepS, 1);
  const message = phrase`The step of ${written} s is rounded, so frequencies may be off by ${percent} %. Give the exact rate with ${setting("rateHz")}.`;
  return [{ code: "step-rounded", message }];
}

/** A LabVIEW measurement file, with any setting of its X columns and any number of segments. */
export function readLvm(file: TextFile, { rateHz }: ReadOptions): Table | undefined {
  const header = readHeader(file);
  if (!header) return undefined;
  const { separator, settings, names, firstRow } = header;
  const hasCommas =
    separator === "\t" && (settings.get("Decimal_Separator")?.[1] === "," || /\d,\d/.test(firstRow.text));
  const hasTimes = settings.get("X_Columns")?.[1] !== "No";
  const segments = new Segments();
  for (const cells of settings.values()) segments.note(cells, 0);
  const { store, warnings } = readRows(file, {
    separator,
    fields: names.map((): Field => ({ kind: "number", decimal: hasCommas ? "," : "." })),
    offset: firstRow.offset,
    expectedRows: file.bytes.length / (firstRow.text.length + 1),
    usualWidth: names.length + 1,
    isRagged: true,
    isExpected: (text) => /^[\p{L}*]/u.test(text),
    endsTable: (text, row) => {
      if (hasTimes || !/^(Date|Time|X0|Delta_X)\b/.test(text)) return false;
      const cells = splitCells(text, separator);
      segments.note(cells, row);
      return cells[0] === "Delta_X" && cells[1] !== settings.get("Delta_X")?.[1];
    },
  });

  // LabVIEW writes a step of 1 where the program gave it none.
  const stepOf = (column: number) => parseTypedNumber(settings.get("Delta_X")?.[column] ?? "") ?? 1;
  const shortestStepS = Math.min(...names.map((_, i) => stepOf(i)));
  const starts = segments.starts(store.rows);
  let isStepExact = false;
  const countsRows = store.values(0)[1] - store.values(0)[0] === 1;
  const columns = names.flatMap((name, i): Column[] => {
    const values = store.values(i);
    if (name === "X_Value")
      return hasTimes ? [{ ...nameColumn(i + 1, name, countsRows ? undefined : "s"), values }] : [];
    const dimension = settings.get("X_Dimension")?.[i];
    if (/^freq/i.test(dimension ?? "")) {
      throw new RigError(
        "not-time-data",
        "It holds a spectrum, not samples against time. Save the waveform instead.",
      );
    }
    const column = nameColumn(i + 1, name, unitIn(settings.get("Y_Unit_Label")?.[i] ?? ""));
    const stepS = stepOf(i);
    if (hasTimes || !(stepS > 0) || stepS === 1) return [{ ...column, values }];
    const timed = timedChannel(values, starts, stepS, stepS > shortestStepS);
    isStepExact ||= timed.isStepExact;
    return [{ ...column, values: timed.values, timeS: timed.timeS }];
  });
  const rounded =
    !hasTimes && !isStepExact && rateHz === undefined ? roundedStep(settings.get("Delta_X")?.[1]) : [];
  return {
    columns,
    simulated: false,
    assumptions: ["Read a LabVIEW measurement file."],
    warnings: [...warnings, ...rounded],
  };
}
