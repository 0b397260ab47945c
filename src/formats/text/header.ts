import { isNamed, timeUnitOf } from "../../core/vocabulary.ts";
import { isMissing, isPlainNumber, splitCells } from "./cells.ts";
import { parseCell, type Field } from "./fields.ts";
import { looksLikeUnit, nameColumn, unitIn } from "./headings.ts";

export interface Layout {
  separator: string;
  fields: Field[];
}

export interface Header {
  headings: string[];
  units: (string | undefined)[];
}

const COMMENT_MARK = /^\s*(#+|%+|;|\/\/)\s*((headers?|columns|fields)[,:]\s*)?/i;

/** A row is "empty" if it is a rule or has only missing values. */
export type RowKind = "full" | "partial" | "empty" | "text";

export function rowKind(text: string, { separator, fields }: Layout): RowKind {
  if (!/[\p{L}\p{N}]/u.test(text)) return "empty";
  const cells = splitCells(text, separator);
  const values = fields.flatMap((field, i) =>
    field.kind === "other" ? [] : [parseCell(cells[i] ?? "", field)],
  );
  // A row with a garbled cell still starts with its time. A clock alone may be the stamp on a message.
  const isRead = (value?: number) => value !== undefined && !Number.isNaN(value);
  const startsWithValue = fields[0].kind !== "other" && isRead(values[0]);
  const isMoreThanStamp = fields[0].kind === "number" || values.slice(1).some(isRead);
  const startsAsRow = cells.length === fields.length && startsWithValue && isMoreThanStamp;
  if (values.includes(undefined)) return startsAsRow ? "partial" : "text";
  if (values.every(Number.isNaN)) return cells.every(isMissing) ? "empty" : "text";
  if (/^\s*#/.test(text) && fields[0].kind === "other") return "text";
  return cells.length < fields.length ? "partial" : "full";
}

/** A heading may be in several words, and a header need not use the data's separator. */
function headerCells(text: string, { separator, fields }: Layout): string[] {
  // "#" may also head a column of row numbers, and ";" follow an empty heading.
  const isFirstCell = text.startsWith(separator) || text[1] === separator;
  const line = isFirstCell ? text : text.replace(COMMENT_MARK, "");
  const own = splitCells(line, separator);
  if (separator === " " ? own.length === fields.length : own.length >= fields.length) return own;
  const others = [/\t+/, /\s*[,;|]\s*/, /\s{2,}/, /\s+(?![([])/].map((mark) => line.trim().split(mark));
  const fitting = others.find((cells) => cells.length === fields.length);
  // R writes no heading over its row names.
  if (!fitting && own.length === fields.length - 1 && line.startsWith('"')) return ["", ...own];
  return fitting ?? (separator === " " ? [] : own);
}

const overValues = (cells: string[], fields: Field[]) =>
  fields.flatMap(({ kind }, i) => (kind !== "other" && cells[i] ? [cells[i]] : []));

function isHeaderRow(cells: string[], fields: Field[]): boolean {
  const words = overValues(cells, fields);
  const isSettingOrList = fields.length === 1 && /[:=]\s*\d|,.*,/.test(cells[0] ?? "");
  if (isSettingOrList || isPlainNumber(words[0] ?? "")) return false;
  const valueColumns = fields.filter(({ kind }) => kind !== "other").length;
  const isWideEnough = words.length > valueColumns / 2 || (words.length > 0 && words.every(looksLikeUnit));
  // pandas leaves the heading of its row numbers empty.
  return (
    (isWideEnough || (cells[0] === "" && words.length > 0)) && words.some((word) => /[\p{L}%°]/u.test(word))
  );
}

function isUnitsRow(cells: string[], fields: Field[]): boolean {
  const words = overValues(cells, fields).filter((word) => unitIn(word) !== undefined);
  const hasTimeName = words.some((word) => isNamed("time", word) && !timeUnitOf(unitIn(word)));
  const isAboutHalfUnits = words.filter(looksLikeUnit).length >= Math.max(1, Math.floor(words.length / 2));
  // Campbell loggers give "TS" as the unit of their time stamps.
  const marksUnits = words.some((word) => /^(TS$|[([])/.test(word));
  return isAboutHalfUnits && (marksUnits || !hasTimeName);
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

const isSetting = (cells: string[], fields: Field[]) =>
  overValues(cells, fields).some((word) => /^[+-]?\d+[.,]?\d*\s*\S{0,3}$/.test(word));

const namesTime = (cells: string[], fields: Field[]) =>
  overValues(cells, fields).some((word) => isNamed("time", word)) && !isSetting(cells, fields);

/** Some programs put each channel's settings, dozens of rows of them, between its name and unit and its samples. */
function distantHeader(above: string[][], fields: Field[]): Header | undefined {
  const index = above.findIndex(
    (cells, i) =>
      overValues(cells, fields).some((word) => timeUnitOf(unitIn(word))) &&
      overValues(cells, fields).every(looksLikeUnit) &&
      namesTime(above[i + 1] ?? [], fields) &&
      isHeaderRow(above[i + 1], fields),
  );
  return index < 0 ? undefined : { headings: above[index + 1], units: above[index].map(unitIn) };
}

/** The names and units in the lines above the data. */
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

  const units = rows
    .slice(0, -1)
    .findIndex((cells) => isUnitsRow(cells, fields) && !isSetting(cells, fields));
  const names = rows.slice(0, 2).findIndex((cells) => namesTime(cells, fields));
  // A unit above the names is a setting, such as "Vertical Units,V".
  if (units >= 0 && (names < 0 || names >= units))
    return { headings: rows[units + 1], units: rows[units].map(unitIn) };
  if (names >= 0) return { headings: rows[names], units: [] };
  return distantHeader(above, fields) ?? { headings: rows.at(0) ?? [], units: [] };
}

/** Whether a line among the rows heads a table with a time of its own. A message such as "Time out, retrying" does not. */
export function headsTimedTable(text: string, layout: Layout): boolean {
  if (!/\p{L}.*\p{L}/u.test(text) || /\d[.,:]\d/.test(text)) return false;
  const cells = headerCells(text, layout);
  const isTime = (heading: string) => {
    const { name, unit } = nameColumn(1, heading);
    return isNamed("time", name) && (unit ? timeUnitOf(unit) !== undefined : /^(t|time)$/i.test(name));
  };
  return cells.length > 1 && cells.some(isTime) && isHeaderRow(cells, layout.fields);
}
