import { isNamed, timeUnitOf } from "../vocabulary.ts";
import { isPlainNumber, splitCells } from "./cells.ts";
import { parseCell, type Field } from "./fields.ts";
import { looksLikeUnit, unitIn } from "./headings.ts";
import type { Line } from "./text-file.ts";

export interface Layout {
  separator: string;
  fields: Field[];
}

export interface Header {
  headings: string[];
  units: (string | undefined)[];
}

const COMMENT_MARK = /^\s*(#+|%+|\/\/)\s*/;
/** So many rows in a run show that the preamble has ended. */
const CONVINCING_ROWS = 5;
/** A longer run is data even where another header follows it. */
const LONGEST_PREAMBLE_TABLE = 50;

type RowKind = "full" | "partial" | "ruler" | "text";

function rowKind(text: string, { separator, fields }: Layout): RowKind {
  if (!/[\p{L}\p{N}]/u.test(text)) return "ruler";
  const cells = splitCells(text, separator);
  const values = fields.flatMap((field, i) =>
    field.kind === "other" ? [] : [parseCell(cells[i] ?? "", field)],
  );
  if (values.includes(undefined) || values.every(Number.isNaN)) return "text";
  if (/^\s*#/.test(text) && fields[0].kind === "other") return "text";
  return cells.length < fields.length ? "partial" : "full";
}

/** A heading may be in several words, and a header need not use the data's separator. */
function headerCells(text: string, { separator, fields }: Layout): string[] {
  const line = text.replace(COMMENT_MARK, (mark) => (text[mark.length] === separator ? mark : ""));
  const own = splitCells(line, separator);
  if (separator === " " ? own.length === fields.length : own.length >= fields.length) return own;
  const others = [/\t+/, /\s*[,;|]\s*/, /\s{2,}/, /\s+(?![([])/].map((mark) => line.trim().split(mark));
  return others.find((cells) => cells.length === fields.length) ?? (separator === " " ? [] : own);
}

const overValues = (cells: string[], fields: Field[]) =>
  fields.flatMap(({ kind }, i) => (kind !== "other" && cells[i] ? [cells[i]] : []));

function isHeaderRow(cells: string[], fields: Field[]): boolean {
  const words = overValues(cells, fields);
  const valueColumns = fields.filter(({ kind }) => kind !== "other").length;
  const isWideEnough = words.length > valueColumns / 2 || (words.length > 0 && words.every(looksLikeUnit));
  // pandas leaves the heading of its row numbers empty.
  return (
    (isWideEnough || (cells[0] === "" && words.length > 0)) && words.some((word) => /[\p{L}%°]/u.test(word))
  );
}

function isUnitsRow(cells: string[], fields: Field[]): boolean {
  const words = overValues(cells, fields).filter((word) => unitIn(word) !== undefined);
  const namesTime = words.some((word) => isNamed("time", word) && !timeUnitOf(unitIn(word)));
  return !namesTime && words.filter(looksLikeUnit).length >= words.length / 2;
}

/** A spreadsheet writes a heading of two lines in quotes, across two lines of the file. */
function joinQuotedLines(texts: string[]): string[] {
  const joined: string[] = [];
  const hasOddQuotes = (text = "") => text.split('"').length % 2 === 0;
  for (const text of texts) {
    if (hasOddQuotes(joined.at(-1)) && text.includes('"')) joined.push(`${joined.pop()} ${text}`);
    else joined.push(text);
  }
  return joined;
}

/** The names and units in the lines just above the data. */
export function findHeader(preamble: string[], layout: Layout): Header {
  const { fields } = layout;
  const above = joinQuotedLines(preamble)
    .filter((text) => rowKind(text, layout) === "text")
    .map((text) => headerCells(text, layout))
    .reverse();
  // A program may print a message or two between its header and its first row.
  const nearest = above.slice(0, 3).findIndex((cells) => isHeaderRow(cells, fields));
  const block = nearest < 0 ? [] : above.slice(nearest, nearest + 8);
  const blockEnd = block.findIndex((cells) => !isHeaderRow(cells, fields));
  const rows = blockEnd < 0 ? block : block.slice(0, blockEnd);

  const units = rows.slice(0, -1).find((cells) => isUnitsRow(cells, fields));
  const others = rows.filter((cells) => cells !== units);
  const namesTime = (cells: string[]) =>
    overValues(cells, fields).some((word) => isNamed("time", word)) && !cells.some(isPlainNumber);
  const headings = (units ? rows[rows.indexOf(units) + 1] : others.slice(0, 2).find(namesTime)) ?? others[0];
  return { headings: headings ?? [], units: units?.map(unitIn) ?? [] };
}

/** The index in `lines` of the first row of data, or -1. */
export function findFirstRow(lines: Line[], layout: Layout): number {
  const texts = lines.map(({ text }) => text);
  const known: RowKind[] = [];
  const kindAt = (i: number) => (known[i] ??= rowKind(texts[i], layout));
  const headingsAbove = (i: number) =>
    findHeader(texts.slice(Math.max(0, i - 10), i), layout).headings.join();

  let first = -1;
  for (let start = 0; start < texts.length; start++) {
    let end = start;
    while (end < texts.length && kindAt(end) !== "text" && end - start <= LONGEST_PREAMBLE_TABLE) end++;
    const run = known.slice(start, end);
    const fullRows = run.filter((kind) => kind === "full").length;
    const isLong = end - start > LONGEST_PREAMBLE_TABLE;
    if (fullRows > 0 || isLong) {
      // A capture often opens in the middle of a line.
      const isTorn = run[0] === "partial" && run[1] === "full" && start === 0;
      const row = start + (isTorn ? 1 : run.findIndex((kind) => kind !== "ruler"));
      const hasNewHeader = first >= 0 && isNewHeader(headingsAbove(row), headingsAbove(first), layout);
      if (first < 0 || (hasNewHeader && (isLong || fullRows >= CONVINCING_ROWS))) first = row;
    }
    if (isLong) break;
    start = end;
  }
  return first;
}

/** Numbers above a different header are results or settings, or the tail of an earlier run. */
function isNewHeader(headings: string, earlier: string, { fields }: Layout): boolean {
  return headings !== "" && headings !== earlier && (fields.length > 1 || earlier === "");
}
