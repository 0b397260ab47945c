import type { Warning } from "../../core/warning.ts";
import { isPlainNumber, splitCells } from "./cells.ts";
import { ColumnStore } from "./column-store.ts";
import { parseCell } from "./fields.ts";
import type { Layout } from "./header.ts";
import { Oddities } from "./oddities.ts";
import { PlainRows } from "./plain-rows.ts";
import type { Line, TextFile } from "./text-file.ts";

export interface Body extends Layout {
  /** Where the first row starts. */
  offset: number;
  expectedRows: number;
  /** How many cells most lines have, which may be more than hold values. */
  usualWidth: number;
  /** Many rows end early, as where one column is shorter than another. */
  isRagged: boolean;
  /** Lines that belong among the rows although they are none, such as a repeated header. */
  isExpected: (text: string) => boolean;
  /** A line after which the rows mean something else, such as the header of another table. `row` counts those before it. */
  endsTable: (text: string, row: number) => boolean;
}

/** The values of a line that is not plain; undefined if it is no row. */
function readOddRow(line: Line, body: Body, oddities: Oddities): number[] | undefined {
  const { fields, separator } = body;
  const cells = splitCells(line.text, separator);
  const isComment = /^\s*(#(?![\p{Lu}/0]+[!?]|N\/A)|%|\/\/)/u.test(line.text);
  if (isComment || cells.every((cell) => cell === "")) return undefined;
  const values = fields.map((field, i) => (field.kind === "other" ? NaN : parseCell(cells[i] ?? "", field)));
  const unreadable = values.indexOf(undefined);
  // Two lines run together, or blank-separated cells of which it cannot be told which is missing.
  const isTooLong = cells.length > body.usualWidth && isPlainNumber(cells[fields.length] ?? "");
  const isMisaligned = isTooLong || (separator === " " && cells.length < fields.length && !body.isRagged);
  const hasNoValue = values.every((value) => value === undefined || Number.isNaN(value));
  const isGarbledNumber = /^[+-]?\d\S*$/.test(cells[unreadable] ?? "") && cells.length >= fields.length;
  const isMessage = (unreadable === 0 || (unreadable > 0 && hasNoValue)) && !isGarbledNumber;
  if (isMessage || isMisaligned) {
    if (/[\p{L}\p{N}]/u.test(line.text) && !body.isExpected(line.text)) oddities.add("skipped-lines", line);
    return undefined;
  }
  if (hasNoValue && fields.length > 1 && fields[0].kind === "other" && cells[0] !== "") return undefined;
  if (unreadable >= 0) oddities.add("unreadable-cells", { ...line, text: cells[unreadable] });
  return values.map((value) => value ?? NaN);
}

/** Every row from `body.offset` on. The store has one column a field. */
export function readRows(file: TextFile, body: Body): { store: ColumnStore; warnings: Warning[] } {
  const store = new ColumnStore(body.fields.length, body.expectedRows);
  const plain = new PlainRows(file.bytes, body, store);
  const hasPlainRows = body.fields.every(({ kind }) => kind === "number" || kind === "other");
  const oddities = new Oddities();
  for (let offset = body.offset; offset < file.bytes.length;) {
    if (hasPlainRows) offset = plain.readFrom(offset);
    const end = file.lineEnd(offset);
    const line = { text: file.decode(offset, end), offset };
    if (body.endsTable(line.text, store.rows)) {
      oddities.add("second-table", line);
      break;
    }
    const values = end > offset && readOddRow(line, body, oddities);
    if (values) {
      values.forEach((value, column) => (store.columns[column][store.rows] = value));
      store.keepRow();
    }
    offset = end + 1;
  }
  return { store, warnings: oddities.warnings(file) };
}
