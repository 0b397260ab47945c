import { parseClock } from "../../core/clock-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { prefixFactor } from "../../core/vocabulary.ts";
import {
  commonest,
  isMissing,
  isValue,
  kindOf,
  parseNumber,
  splitUnit,
  type CellKind,
  type DecimalMark,
} from "./cells.ts";

/** How the cells of one column are written. */
export interface Field {
  kind: "number" | "clock" | "label" | "other";
  decimal: DecimalMark;
  /** Written after each number. */
  unit?: string;
  /** The names of series that take turns. A cell's value is its place among them. */
  labels?: string[];
}

/** An instrument that picks its own range writes "950 mV" and then "1.02 V". */
function parseInUnit(cell: string, unit: string, decimal: DecimalMark): number | undefined {
  const own = cell.endsWith(unit) ? parseNumber(cell.slice(0, -unit.length).trim(), decimal) : undefined;
  if (own !== undefined) return own;
  const written = splitUnit(cell);
  const factor = written.unit === undefined ? 1 : prefixFactor(written.unit, unit);
  const value = parseNumber(written.digits, decimal);
  return value === undefined || factor === undefined ? undefined : value * factor;
}

/** NaN for a missing value, and undefined for a cell that is none of this column's. */
export function parseCell(cell: string, { kind, decimal, unit, labels }: Field): number | undefined {
  if (labels) return labels.includes(cell) ? labels.indexOf(cell) : undefined;
  const value =
    kind === "clock"
      ? parseClock(cell)
      : unit
        ? parseInUnit(cell, unit, decimal)
        : parseNumber(cell, decimal);
  return value ?? (isMissing(cell) ? NaN : undefined);
}

/** The mark that these numbers prove, as "0,5" and "1.234,5" do and "1,234" does not. */
function provenMark(numbers: string[]): DecimalMark | undefined {
  const proofs = numbers.flatMap((text): DecimalMark[] => {
    const marks = ([".", ","] as const).filter((mark) => parseNumber(text, mark) !== undefined);
    return marks.length === 1 ? marks : [];
  });
  return commonest(proofs);
}

/** For a column in which every mark has three digits after it, as in "1,234". */
function likelyMark(
  numbers: string[],
  ofOtherColumns: DecimalMark | undefined,
  separator: string,
): DecimalMark {
  const marked = numbers.filter((text) => /[.,]/.test(text));
  if (marked.length === 0) return ofOtherColumns ?? ".";
  const mark = marked[0].includes(",") ? "," : ".";
  const hasHundreds = numbers.some((text) => /^-?\d{3}$/.test(text));
  if (mark === ofOtherColumns) return mark;
  if (ofOtherColumns && hasHundreds) return ofOtherColumns;
  // Spreadsheets save thousands points between semicolons, and thousands commas between commas.
  const isUsual = mark === "." ? separator !== ";" : separator !== "," && !ofOtherColumns;
  if (isUsual && !hasHundreds) return mark;
  throw new RigError(
    "ambiguous-decimal",
    phrase`In "${marked[0]}" the mark could be for decimals or for thousands. Use ${setting("decimal", "point")} or ${setting("decimal", "comma")}.`,
  );
}

interface Row {
  cells: string[];
  kinds: CellKind[];
}

/** The rows that are like the commonest one: they have values, and no words, where it has values. */
function dataRows(rows: Row[]): Row[] {
  const withValues = rows.filter(({ kinds }) => kinds.some(isValue));
  // From the end, so that in a short file a tie goes to the data and not to the preamble.
  const usual = commonest(withValues.map(({ kinds }) => kinds.join()).reverse())?.split(",") as CellKind[];
  return withValues.filter(({ kinds }) => !kinds.some((kind, i) => kind === "text" && isValue(usual[i])));
}

function columnKind(rows: Row[], column: number): Field["kind"] {
  const count = (kind: CellKind) => rows.filter(({ kinds }) => kinds[column] === kind).length;
  const kind = count("clock") > count("number") ? "clock" : "number";
  // A few stray numbers are a settings row, or notes beside the data.
  const isFilled = count(kind) >= Math.min(rows.length, Math.max(2, 0.03 * rows.length));
  return isFilled && count(kind) > 2 * count("text") ? kind : "other";
}

/** Among plain numbers, the "m" of "350m" is more likely milli than metres. */
function usualUnit(parts: { digits: string; unit?: string }[]): string | undefined {
  const unit = commonest(parts.map((part) => part.unit));
  const plain = parts.filter((part) => part.unit === undefined && /[1-9]/.test(part.digits));
  return unit === "m" && plain.length > 2 ? undefined : unit;
}

/** One field a column, up to the last that holds values. None if the sample holds no table. */
export function findFields(sample: string[][], separator: string, givenMark?: DecimalMark): Field[] {
  const rows = dataRows(sample.map((cells) => ({ cells, kinds: cells.map(kindOf) })));
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  const columns = Array.from({ length: width }, (_, column) => {
    const numbers = rows.filter(({ kinds }) => kinds[column] === "number");
    const parts = numbers.map(({ cells }) => splitUnit(cells[column]));
    const digits = parts.map((part) => part.digits);
    return { kind: columnKind(rows, column), digits, unit: usualUnit(parts), mark: provenMark(digits) };
  });
  const usualMark = commonest(columns.flatMap(({ kind, mark }) => (kind === "number" && mark ? [mark] : [])));
  return columns
    .slice(0, columns.findLastIndex(({ kind }) => kind !== "other") + 1)
    .map(({ kind, digits, unit, mark }) => ({
      kind,
      unit,
      decimal: givenMark ?? mark ?? (kind === "number" ? likelyMark(digits, usualMark, separator) : "."),
    }));
}
