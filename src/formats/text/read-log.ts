import { parseClock } from "../../core/clock-text.ts";
import { isUnit, usualSymbol } from "../../core/vocabulary.ts";
import type { Warning } from "../../core/warning.ts";
import { noRows, type Column, type ReadOptions, type Table } from "../table/table.ts";
import { commonest, kindOf } from "./cells.ts";
import { ColumnStore } from "./column-store.ts";
import type { Header } from "./header.ts";
import { nameColumn } from "./headings.ts";
import { Oddities } from "./oddities.ts";
import { commasAreDecimal } from "./separator.ts";
import { statedTiming } from "./stated-timing.ts";
import type { TextFile } from "./text-file.ts";

/** A clock time, most often put first by a serial monitor: "16:04:31.273 -> " or "[2024-01-31 16:04:31.273] ". */
const STAMP =
  /(?:time\w*\s*[:=]\s*)?\[?((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.:]\d+)?)\]?\s*(?:-?>|:)?\s*/i;
const TERMINAL_COLOURS = /\p{Cc}\[[\d;]*m/gu;
/** "x = -  1.5", as firmware pads it. */
const SIGN_SET_APART = /([:=] *[+-]) +(?=\d)/g;
/** Digits that are part of a word, as in "A0" and "m/s^2", are no number. */
const NUMBER = {
  point: /(?<![\p{L}\d_^.])([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?|(?:nan|ovf|inf)(?!\p{L}))/giu,
  comma: /(?<![\p{L}\d_^.])([+-]?\d+(?:,\d+)?(?:e[+-]?\d+)?|(?:nan|ovf|inf)(?!\p{L}))/giu,
};

/** Whether most lines set their numbers among words, as "x: 0.12 y: 3.4" does. */
export function isLog(rows: string[][], separator: string, { headings }: Header): boolean {
  const inMostRows = (test: (cell: string) => boolean) =>
    rows.filter((cells) => cells.some(test)).length > 0.6 * rows.length;
  if (inMostRows((cell) => cell.includes("->") || /^\[\d.*:.*\]/.test(cell))) return true;
  if (headings.length > 1 && !inMostRows((cell) => /^\p{L}.*[:=]/u.test(cell))) return false;
  return inMostRows(
    (cell) =>
      kindOf(cell) === "text" && (separator === " " || /[:=]$/.test(cell) || cell.search(NUMBER.point) >= 0),
  );
}

interface Entry {
  /** The text around the numbers. It is the same on lines that the same statement printed. */
  pattern: string;
  between: string[];
  values: number[];
  clockS?: number;
}

function parseEntry(line: string, number: RegExp): Entry {
  const stamp = STAMP.exec(line);
  const text = line.replace(STAMP, "").replace(TERMINAL_COLOURS, "");
  const parts = text.replaceAll("−", "-").replace(SIGN_SET_APART, "$1").split(number);
  const between = parts.filter((_, i) => i % 2 === 0);
  const values = parts.filter((_, i) => i % 2 === 1).map((part) => Number(part.replace(",", ".")));
  const pattern = between.join("#").replace(/\s+/g, "");
  return { pattern, between, values, clockS: stamp ? parseClock(stamp[1]) : undefined };
}

function findNumberPattern(sample: string[], { decimal }: ReadOptions): RegExp {
  if (decimal) return NUMBER[decimal];
  const texts = sample.map((line) => line.replace(STAMP, ""));
  const pairs = texts.flatMap((text) => /(-?\d+),(\d+)/.exec(text)?.slice(1).join(" ") ?? []);
  const usesCommasOtherwise = texts.filter((text) => /\d\.\d|\d,\d+,-?\d|\d,-\d/.test(text)).length > 2;
  return NUMBER[
    !usesCommasOtherwise && commasAreDecimal(pairs.map((pair) => pair.split(" "))) ? "comma" : "point"
  ];
}

/** One example of each kind of line that is printed for every sample, in the order printed. */
function regularEntries(entries: Entry[]): Entry[] {
  const patterns = entries.filter(({ values }) => values.length > 0).map(({ pattern }) => pattern);
  const count = (pattern?: string) => patterns.filter((other) => other === pattern).length;
  const most = count(commonest(patterns));
  const regular = [...new Set(patterns)].filter((pattern) => count(pattern) > Math.max(most / 2, 2));
  return regular.flatMap((pattern) => entries.find((entry) => entry.pattern === pattern) ?? []);
}

/** Each number's label is the words before it, less the unit of the number before. */
function labelsOf({ between }: Entry): { label: string; unit?: string }[] {
  const units = between.map((text, i) => {
    const word = /^\s*([^\s,;|:="]+)(\s*[:=])?/.exec(text);
    return i > 0 && word && !word[2] && isUnit(word[1]) ? word[1] : undefined;
  });
  return between.slice(0, -1).map((text, i) => ({
    label: text.replace(units[i] ?? "", "").replace(/^[^\p{L}]+|[^\p{L}\d)\]]+$/gu, ""),
    unit: units[i + 1],
  }));
}

/** The names in a line such as "time,x,y" that was printed before numbers with no labels. */
function namesAbove(preamble: string[], count: number): string[] {
  const lines = preamble.map((text) => text.replace(STAMP, "").trim()).reverse();
  const splits = lines.slice(0, 3).flatMap((text) => [text.split(/\s*[,;\t]\s*/), text.split(/\s+(?![([])/)]);
  return splits.find((cells) => cells.length === count && cells.every((cell) => /\p{L}/u.test(cell))) ?? [];
}

/** Lines that were taken for parts of one sample may be one reading in two wordings, as in mV and in V. */
function unevenLines(incompleteRows: number, rows: number): Warning[] {
  if (incompleteRows <= 0.2 * rows) return [];
  const message =
    "Its kinds of line do not take turns, so each column has only some of the samples. Print every sample in one form.";
  return [{ code: "uneven-lines", message }];
}

function readEntries(file: TextFile, regular: Entry[], number: RegExp) {
  const firstColumns = new Map<string, number>();
  let width = 1;
  for (const { pattern, values } of regular) {
    firstColumns.set(pattern, width);
    width += values.length;
  }
  const store = new ColumnStore(width, 1000);
  const oddities = new Oddities();
  const preamble: string[] = [];
  const inRow = new Set<string>();
  let start: number | undefined;
  let incompleteRows = 0;
  for (const line of file.lines()) {
    const { pattern, values, clockS = NaN } = parseEntry(line.text, number);
    const firstColumn = firstColumns.get(pattern);
    if (firstColumn === undefined) {
      if (inRow.size === 0) preamble.push(line.text);
      else if (/[\p{L}\d]/u.test(line.text.replace(STAMP, ""))) oddities.add("skipped-lines", line);
      continue;
    }
    start ??= line.offset;
    if (inRow.has(pattern)) {
      if (inRow.size < regular.length) incompleteRows++;
      store.keepRow();
      inRow.clear();
    }
    if (inRow.size === 0) store.columns.forEach((column, i) => (column[store.rows] = i === 0 ? clockS : NaN));
    values.forEach((value, i) => (store.columns[firstColumn + i][store.rows] = value));
    inRow.add(pattern);
  }
  store.keepRow();
  const warnings = [...oddities.warnings(file), ...unevenLines(incompleteRows, store.rows)];
  return { store, preamble, firstLine: file.lineNumber(start ?? 0), warnings };
}

/** A serial log. A sample may take several lines; a new one begins when a kind of line comes again. */
export function readLog(file: TextFile, sample: string[], options: ReadOptions): Table {
  const number = findNumberPattern(sample, options);
  const regular = regularEntries(sample.map((line) => parseEntry(line, number)));
  if (regular.length === 0) throw noRows();
  const { store, preamble, firstLine, warnings } = readEntries(file, regular, number);
  const labels = regular.flatMap(labelsOf);
  const names = namesAbove(preamble, labels.length);
  const hasStamps = regular[0].clockS !== undefined;
  const stamps: Column = { ...nameColumn(1, "timestamp"), isClock: true, values: store.values(0) };
  const columns = labels.map(({ label, unit }, i) => ({
    ...nameColumn(i + (hasStamps ? 2 : 1), label || names[i], unit && usualSymbol(unit)),
    values: store.values(i + 1),
  }));
  const example = regular.map(({ between }) => between.join("#").replace(/\s+/g, " ").trim()).join('" and "');
  return {
    columns: hasStamps ? [stamps, ...columns] : columns,
    ...statedTiming(preamble, number === NUMBER.comma ? "," : "."),
    simulated: false,
    assumptions: [`Read a log with lines like "${example}" from line ${firstLine} on.`],
    warnings,
  };
}
