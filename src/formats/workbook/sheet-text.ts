import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { checkSize } from "../table/limits.ts";
import { LF, TextFile } from "../text/text-file.ts";
import type { Cells, CellValue } from "./cells.ts";
import { cellAddress } from "./read-sheet.ts";

/** A few empty columns set tables apart, and are kept. More than these are closed up. */
const MAX_EMPTY_COLUMNS = 8;
/** The grid may have so many places for each cell that is filled, and any sheet so many in all. */
const PLACES_PER_CELL = 20;
const FREE_PLACES = 1e6;
/** The length of the longest date, and more than that of "-1.2345678901234567e-100". */
const MAX_NUMBER_BYTES = 30;
const TAB = 9;

/** The columns to lay out, in order. Where cells are strewn too thinly for a grid, the emptiest are left out. */
function chooseColumns({ countByColumn, count, rowCount }: Cells): number[] {
  const maxWidth = Math.floor((FREE_PLACES + PLACES_PER_CELL * count) / rowCount);
  const used = [...countByColumn.keys()].sort((a, b) => a - b);
  const withGaps = used.flatMap((column, i) => {
    const gap = column - (used[i - 1] ?? -1) - 1;
    const length = gap > MAX_EMPTY_COLUMNS ? 1 : gap + 1;
    return Array.from({ length }, (_, k) => column - length + 1 + k);
  });
  const countOf = (column: number) => countByColumn.get(column) ?? 0;
  return withGaps
    .sort((a, b) => countOf(b) - countOf(a))
    .slice(0, maxWidth)
    .sort((a, b) => a - b);
}

/** To the microsecond, where it has any. */
function dateText(unixMs: number): string {
  const wholeMs = Math.floor(unixMs);
  const micros = Math.min(999, Math.round(1000 * (unixMs - wholeMs)));
  return new Date(wholeMs).toISOString().replace("Z", micros ? `${String(micros).padStart(3, "0")}Z` : "Z");
}

function cellText(value: CellValue): string {
  if (typeof value === "object") return dateText(value.unixMs);
  // In this form a number cannot be taken for one with thousands points.
  if (typeof value === "number") return Number.isInteger(value) ? String(value) : value.toExponential();
  return `"${value.replaceAll('"', '""')}"`;
}

/** A sheet as tab-separated text, without its empty rows and its wide gaps. */
export class SheetText extends TextFile {
  /** The sheet's number for each column of the text, from 1. */
  readonly columnNumbers: number[];
  readonly warnings: Warning[];
  readonly #rowNumbers: Uint32Array;

  constructor(cells: Cells) {
    const columns = chooseColumns(cells);
    const { bytes, rowNumbers, warnings } = layOut(cells, columns);
    super(bytes);
    this.columnNumbers = columns.map((column) => column + 1);
    this.warnings = warnings;
    this.#rowNumbers = rowNumbers;
  }

  /** As the spreadsheet numbers the row. */
  override lineNumber(offset: number): number {
    return this.#rowNumbers[super.lineNumber(offset) - 1];
  }
}

/** A cell below this is the only one of its column, so it is no sample, and its row is none of the table's. */
function lastRowOfTable(cells: Cells): number {
  let last = Infinity;
  cells.forEach((_value, row, column) => {
    if (cells.countByColumn.get(column) !== 1) last = row;
  });
  return last;
}

/** Room enough for the text. What is not written of it takes no memory. */
function roomFor(cells: Cells, width: number): Buffer {
  let textBytes = cells.rowCount * width;
  let numbers = 0;
  cells.forEach((value) => {
    if (typeof value === "string") textBytes += Buffer.byteLength(cellText(value));
    else numbers++;
  });
  checkSize(textBytes + numbers);
  return Buffer.allocUnsafe(textBytes + numbers * MAX_NUMBER_BYTES);
}

function layOut(cells: Cells, columns: number[]) {
  const placeOf = new Map(columns.map((column, place) => [column, place]));
  const bytes = roomFor(cells, columns.length);
  const rowNumbers = new Uint32Array(cells.rowCount);
  const line = columns.map(() => "");
  const lastRow = lastRowOfTable(cells);
  const leftOut = { count: 0, first: "" };
  let [length, lineCount, lineRow] = [0, 0, 0];

  const endLine = () => {
    for (const text of line) {
      if (text) length += bytes.write(text, length);
      bytes[length++] = TAB;
    }
    bytes[length - 1] = LF;
    line.fill("");
    rowNumbers[lineCount++] = lineRow;
  };
  cells.forEach((value, row, column) => {
    const place = placeOf.get(column);
    if (place === undefined) {
      if (leftOut.count++ === 0) leftOut.first = cellAddress(row, column);
      return;
    }
    if (row > lastRow) return;
    if (row !== lineRow && lineRow > 0) endLine();
    lineRow = row;
    line[place] = cellText(value);
  });
  if (lineRow > 0) endLine();

  const message = `Left out ${counted(leftOut.count, "cell")} in columns that are nearly empty, first ${leftOut.first}.`;
  const warnings = leftOut.count > 0 ? [{ code: "stray-cells", message }] : [];
  return { bytes: bytes.subarray(0, length - 1), rowNumbers, warnings };
}
