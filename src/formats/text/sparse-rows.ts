import { kindOf, splitCells } from "./cells.ts";
import type { Layout } from "./header.ts";
import type { TextFile } from "./text-file.ts";

const SCANNED_LINES = 5000;
const MIN_READINGS = 4;
/** Enough rows of each slow column for its numbers to count among the sample's. */
const ADDED_ROWS = 30;

/**
 * Rows that fill a column which is empty in nearly all others, as a slow converter's is. Unlike notes or results beside the
 * data, its numbers keep coming.
 */
export function sparseRows(file: TextFile, sample: string[][], { separator, fields }: Layout): string[][] {
  const width = Math.max(0, ...sample.map((cells) => cells.length));
  const isEmpty = (column: number) => sample.filter((cells) => cells[column]).length < 0.1 * sample.length;
  const unread = [...Array(width).keys()].filter(
    (column) => (fields.at(column)?.kind ?? "other") === "other" && isEmpty(column),
  );
  if (separator === " " || fields.length === 0 || unread.length === 0) return [];
  const rows = file.head(SCANNED_LINES).map(({ text }) => splitCells(text, separator));
  return unread.flatMap((column) => {
    const filled = [...rows.keys()].filter((row) => kindOf(rows[row][column] ?? "") === "number");
    const thirds = new Set(filled.map((row) => Math.floor((3 * row) / rows.length)));
    // Two lines that ran together put a number beyond the last heading.
    const isHeaded = rows.slice(0, filled[0]).some((cells) => cells[column] !== undefined);
    if (filled.length < MIN_READINGS || thirds.size < 3 || !isHeaded) return [];
    return Array.from(
      { length: ADDED_ROWS },
      (_, i) => rows[filled[Math.floor((i * filled.length) / ADDED_ROWS)]],
    );
  });
}
