import { parseClock } from "../../core/clock-text.ts";
import { isUnit } from "../../core/vocabulary.ts";

export type DecimalMark = "." | ",";

/** In columns of a fixed width, a minus sign may take the only blank. */
const TOUCHING_MINUS = /(?<=\.\d{1,20}(?:[ed][+-]\d{2,3})?)-(?=\d*\.\d)/gi;

/** A space stands for any run of blanks. Quotes are taken off, and cells are trimmed. */
export function splitCells(text: string, separator: string): string[] {
  if (separator === " ")
    return (text.replace(TOUCHING_MINUS, " -").match(/"[^"]*"|[^ \t]+/g) ?? []).map(unquoted);
  // Firmware may end its lines with a semicolon, and a spreadsheet that took each line for one cell pads it with them.
  const line = separator === "," && text.endsWith(";") ? text.replace(/(?<!;);+$/, "") : text;
  if (!line.includes('"')) return line.split(separator).map((cell) => cell.trim());
  const cell = new RegExp(` *"(?:[^"]|"")*" *(?=[${separator}]|$)|[^${separator}]*`, "y");
  const cells: string[] = [];
  for (let at = 0; at <= line.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    cells.push(unquoted(cell.exec(line)?.[0].trim() ?? ""));
  }
  return cells;
}

function unquoted(cell: string): string {
  return /^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

const MISSING =
  /^([+-]?(nan(\(\w*\))?|inf|infinity|∞|1\.#\w+)|n\/?a|null|none|nil|ovf|over\w*|err|error|#[\p{L}/0]+[!?]?|[-–—*?.]*)$/iu;

/** An empty cell, or one of the words that programs write where they have no number. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

const PLAIN = {
  ".": /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i,
  ",": /^[+-]?(\d+(,\d+)?|,\d+)([ed][+-]?\d+)?$/i,
};
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d+)?$/,
};

/** Full-width digits, typographic minus signs, a sign set apart, and the accountant's "(1.5)" and "1.5-". */
function usualSpelling(cell: string): string {
  return cell
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/^([+-]) +/, "$1")
    .replace(/^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$/, "-$1$2");
}

export function parseNumber(cell: string, decimal: DecimalMark): number | undefined {
  const text = PLAIN[decimal].test(cell) ? cell : usualSpelling(cell);
  if (PLAIN[decimal].test(text)) return Number(text.replace(",", ".").replace(/d/i, "e"));
  if (!GROUPED[decimal].test(text)) return undefined;
  return Number(text.replace(decimal === "." ? /[, ']/g : /[. ']/g, "").replace(",", "."));
}

/** "12.5 mm" as its number and its unit. */
export function splitUnit(cell: string): { digits: string; unit?: string } {
  const unit = /(?<=\d) ?([\p{L}%°][^\s]{0,11})$/u.exec(cell);
  return unit && isUnit(unit[1]) ? { digits: cell.slice(0, unit.index), unit: unit[1] } : { digits: cell };
}

export type CellKind = "number" | "clock" | "missing" | "text";

export function kindOf(cell: string): CellKind {
  if (isPlainNumber(cell)) return "number";
  if (isMissing(cell)) return "missing";
  const { digits } = splitUnit(cell);
  if ((parseNumber(digits, ".") ?? parseNumber(digits, ",")) !== undefined) return "number";
  return parseClock(cell) === undefined ? "text" : "clock";
}

export function isPlainNumber(cell: string): boolean {
  return PLAIN["."].test(cell) || PLAIN[","].test(cell);
}

export const isValue = (kind: CellKind | undefined) => kind === "number" || kind === "clock";

/** The item that occurs most often; of several, the first to get there. */
export function commonest<Item>(items: Iterable<Item>): Item | undefined {
  const counts = new Map<Item, number>();
  let best: { item: Item; count: number } | undefined;
  for (const item of items) {
    const count = (counts.get(item) ?? 0) + 1;
    counts.set(item, count);
    if (count > (best?.count ?? 0)) best = { item, count };
  }
  return best?.item;
}
