import type { Warning } from "../../core/warning.ts";
import { dialectOf } from "../../lines/dialect.ts";
import { parseHeader } from "../../lines/header-line.ts";
import { isHexadecimal, THOUSANDS } from "../../lines/numbers.ts";
import { looksLikeSample, parseLine } from "../../lines/parse-line.ts";
import { hasLabels, isOverload, shown, type Dialect, type PrintedLine } from "../../lines/printed-line.ts";
import { companionsOf, RowBuilder, type Row } from "../../lines/row-builder.ts";
import { unwrap, withoutStamp } from "../../lines/unwrap.ts";
import { noRows, type Column, type ReadOptions, type Table } from "../table/table.ts";
import { commonest, kindOf } from "./cells.ts";
import { ColumnStore } from "./column-store.ts";
import type { Header } from "./header.ts";
import { nameColumn } from "./headings.ts";
import { Oddities } from "./oddities.ts";
import { statedTiming } from "./stated-timing.ts";
import type { TextFile } from "./text-file.ts";

/** Of hexadecimal readings, over a third have a letter, unless they hardly move. */
const HEXADECIMAL_SHARE = 0.1;

const isInHexadecimal = (sample: string[]) =>
  sample.filter(isHexadecimal).length > HEXADECIMAL_SHARE * sample.length &&
  !sample.some((text) => /\d\.\d/.test(text));

/** "-   0.13" has a cell more than "    0.09". A dash that stands for a missing value leaves the row as wide as the rest. */
function hasSignsApart(rows: string[][]): boolean {
  const withoutSigns = (cells: string[]) =>
    cells.filter((cell, i) => !(/^[+-]$/.test(cell) && /^[\d.]/.test(cells[i + 1] ?? "")));
  const signed = rows.filter((cells) => withoutSigns(cells).length < cells.length);
  const width = commonest(rows.map((cells) => withoutSigns(cells).length));
  const fitting = rows.filter((cells) => withoutSigns(cells).length === width);
  const isAlways = signed.length > 0.9 * rows.length;
  if (isAlways) return signed.some((cells) => cells[0] === "-" || cells.includes("+"));
  return fitting.length > 0.9 * rows.length && signed.filter((cells) => fitting.includes(cells)).length > 1;
}

/** Whether most lines set their numbers among words, as "x: 0.12 y: 3.4" does, or in a frame or after a status. */
export function isLog(sample: string[], rows: string[][], separator: string, { headings }: Header): boolean {
  const inMostRows = (test: (cell: string) => boolean) =>
    rows.filter((cells) => cells.some(test)).length > 0.6 * rows.length;
  const wrapped = sample.map(unwrap).filter(({ frame, hasStatus }) => frame || hasStatus);
  if (wrapped.length > 0.6 * sample.length || isInHexadecimal(sample)) return true;
  const dialect = headings.length < 2 ? dialectOf(sample) : undefined;
  if (dialect?.endsAsLabels || (dialect && !dialect.numbers && sample.some((text) => THOUSANDS.test(text))))
    return true;
  if (separator === " " && hasSignsApart(rows)) return true;
  if (inMostRows((cell) => cell.includes("->") || /^\[\d.*:.*\]/.test(cell))) return true;
  if (headings.length > 1 && !inMostRows((cell) => /^\p{L}.*[:=]/u.test(cell))) return false;
  return inMostRows(
    (cell) =>
      kindOf(cell) === "text" && (separator === " " || /[:=]$/.test(cell) || parseLine(cell) !== undefined),
  );
}

/** One line of each kind that holds samples, in the order printed. */
function regularKinds(lines: PrintedLine[]): PrintedLine[] {
  const shapes = lines.map(({ shape }) => shape);
  const count = (shape?: string) => shapes.filter((other) => other === shape).length;
  const leader = lines[shapes.indexOf(commonest(shapes) ?? "")] as PrintedLine | undefined;
  if (!leader || count(leader.shape) <= 2) throw noRows();
  const slower = companionsOf(lines, leader).map(({ shape }) => shape);
  const isRegular = (shape: string) => count(shape) > count(leader.shape) / 2 || slower.includes(shape);
  return lines.filter(({ shape }, i) => shapes.indexOf(shape) === i && isRegular(shape));
}

/** Lines that were taken for parts of one sample may be one reading in two wordings. */
function unevenLines(incompleteRows: number, rows: number): Warning[] {
  if (incompleteRows <= 0.2 * rows) return [];
  const message =
    "Its kinds of line do not take turns, so each column has only some of the samples. Print every sample in one form.";
  return [{ code: "uneven-lines", message }];
}

/** The store's first column is for the lines' time stamps. */
function readRows(file: TextFile, kinds: PrintedLine[], sample: PrintedLine[], dialect: Dialect) {
  let incompleteRows = 0;
  const keep = ({ values, stampS = NaN, isWhole }: Row) => {
    store.columns.forEach((column, i) => (column[store.rows] = i === 0 ? stampS : values[i - 1]));
    store.keepRow();
    if (!isWhole) incompleteRows++;
  };
  const rows = new RowBuilder(kinds, sample, keep);
  const store = new ColumnStore(1 + rows.columns.length, 1000);
  const oddities = new Oddities();
  const preamble: string[] = [];
  let start: number | undefined;
  for (const written of file.lines()) {
    const line = parseLine(written.text, dialect);
    if (line && rows.knows(line)) {
      start ??= written.offset;
      const values = rows.failsChecksum(line) ? [undefined] : rows.valuesOf(line);
      if (values.includes(undefined) || line.readings.some(isOverload))
        oddities.add("unreadable-cells", written);
      rows.add(line, values);
    } else if (start === undefined) preamble.push(written.text);
    else if (/[\p{L}\d]/u.test(unwrap(written.text).body)) {
      oddities.add("skipped-lines", written);
      if (!looksLikeSample(written.text, kinds)) continue;
      // A damaged line or a lone "OL" keeps its place in time.
      if (kinds.length === 1) rows.add({ ...kinds[0], stampS: withoutStamp(written.text).stampS }, []);
      else rows.lose();
    }
  }
  rows.endRow();
  const warnings = [...oddities.warnings(file), ...unevenLines(incompleteRows, store.rows)];
  return { store, columns: rows.columns, preamble, firstLine: file.lineNumber(start ?? 0), warnings };
}

/** A serial log, read as a port's lines are. A sample may take several lines. */
export function readLog(file: TextFile, sample: string[], { decimal }: ReadOptions): Table {
  const dialect = dialectOf(
    sample,
    isInHexadecimal(sample) ? "hexadecimal" : decimal && `decimal-${decimal}`,
  );
  const lines = sample.flatMap((text) => parseLine(text, dialect) ?? []);
  const kinds = regularKinds(lines);
  const { store, columns, preamble, firstLine, warnings } = readRows(file, kinds, lines, dialect);
  const headers = hasLabels(kinds[0])
    ? []
    : preamble.slice(-3).map((text) => parseHeader(text, columns.length));
  const names = headers.findLast((header) => header !== undefined) ?? [];
  const [{ stampS, isOwnStamp }] = kinds;
  const stamps: Column[] =
    stampS === undefined
      ? []
      : [
          {
            ...nameColumn(1, "timestamp", isOwnStamp ? "s" : undefined),
            isClock: !isOwnStamp,
            values: store.values(0),
          },
        ];
  const readings = columns.map(({ label, unit }, i) => ({
    ...nameColumn(stamps.length + i + 1, label ?? names[i], unit),
    values: store.values(i + 1),
  }));
  const hasDecimalCommas = lines.some(({ readings }) => readings.some(({ text }) => text.includes(",")));
  const examples = kinds.map(({ text }) => shown(text)).join(" and ");
  const notation = dialect.numbers === "hexadecimal" ? ", in hexadecimal," : "";
  return {
    columns: [...stamps, ...readings],
    ...statedTiming(preamble, hasDecimalCommas ? "," : "."),
    simulated: false,
    assumptions: [`Read a log with lines like ${examples}${notation} from line ${firstLine} on.`],
    warnings,
  };
}
