import { usualSymbol } from "../../core/vocabulary.ts";
import {
  DECIMAL_MARKS,
  noRows,
  SEPARATORS,
  type Column,
  type ReadOptions,
  type Table,
} from "../table/table.ts";
import { commonest, isPlainNumber, splitCells } from "./cells.ts";
import { findFields } from "./fields.ts";
import { findFirstRow } from "./first-row.ts";
import { findHeader, headsTimedTable, type Header, type Layout } from "./header.ts";
import { nameColumn } from "./headings.ts";
import { isLog, readLog } from "./read-log.ts";
import { readRows } from "./read-rows.ts";
import { findSeparator } from "./separator.ts";
import { findSeriesColumn, splitSeries } from "./series.ts";
import { sparseRows } from "./sparse-rows.ts";
import { statedTiming } from "./stated-timing.ts";
import type { Line, TextFile } from "./text-file.ts";

const SAMPLE_LINES = 300;
/** Few preambles are longer than the first, so few files pay for looking as far as the second. */
const HEAD_LINES = [150, 5000];

function findPreamble(file: TextFile, layout: Layout): { preamble: string[]; firstRow?: Line } {
  for (const count of layout.fields.length > 0 ? HEAD_LINES : []) {
    const lines = file.head(count);
    const texts = lines.map(({ text }) => text);
    const first = findFirstRow(texts, layout);
    const isSure = first >= 0 && (lines.length < count || first < count / 2 || count === HEAD_LINES.at(-1));
    if (isSure) return { preamble: texts.slice(0, first), firstRow: lines[first] };
  }
  return { preamble: [] };
}

const hasDecimalCommas = ({ fields }: Layout) =>
  fields.some(({ kind, decimal }) => kind === "number" && decimal === ",");

function describeLayout(layout: Layout, firstLine: number): string {
  const { separator, fields } = layout;
  const name = Object.entries(SEPARATORS).find(([, mark]) => mark === separator)?.[0];
  const columns = fields.length === 1 ? "one column" : `${name}-separated columns`;
  return `Read ${columns}${hasDecimalCommas(layout) ? " with decimal commas" : ""} from line ${firstLine} on.`;
}

function namedColumns({ fields }: Layout, header: Header, values: (field: number) => Float64Array): Column[] {
  return fields.flatMap(({ kind, unit }, i) => {
    if (kind === "other" || kind === "label") return [];
    const named = nameColumn(i + 1, header.headings[i], unit ? usualSymbol(unit) : header.units[i]);
    return [{ ...named, isClock: kind === "clock", values: values(i) }];
  });
}

/** Header lines come again between blocks of rows, with other numbers in them. */
const wordsOf = (text: string) => text.replace(/[^\p{L}]+/gu, "");

/** Any table in text: its separator, number format, header and first row are found from the content. */
export function readDelimited(file: TextFile, options: ReadOptions): Table {
  const sample = file.sample(SAMPLE_LINES);
  const separator = findSeparator(sample, options);
  const rows = sample.map((line) => splitCells(line, separator));
  const mark = options.decimal && DECIMAL_MARKS[options.decimal];
  const layout = { separator, fields: findFields(rows, separator, mark) };
  const sparse = sparseRows(file, rows, layout);
  if (sparse.length > 0) layout.fields = findFields([...rows, ...sparse], separator, mark);
  const { preamble, firstRow } = findPreamble(file, layout);
  const header = findHeader(preamble, layout);
  if (isLog(sample, rows, separator, header)) return readLog(file, sample, options);
  if (!firstRow) throw noRows();

  const series = findSeriesColumn(file, firstRow.offset, layout, header.headings);
  if (series) layout.fields[series.index] = { kind: "label", decimal: ".", labels: series.labels };
  const isTimed = preamble.some((text) => headsTimedTable(text, layout));

  const knownWords = new Set(preamble.map(wordsOf).filter((words) => words !== ""));
  const widths = rows.filter((cells) => cells.some(isPlainNumber)).map((cells) => cells.length);
  const { store, warnings } = readRows(file, {
    ...layout,
    offset: firstRow.offset,
    expectedRows: file.bytes.length / (sample.join("\n").length / sample.length + 1),
    usualWidth: commonest(widths) ?? layout.fields.length,
    isRagged: widths.filter((width) => width < layout.fields.length).length > 0.05 * widths.length,
    isExpected: (text) => knownWords.has(wordsOf(text)),
    endsTable: (text) => isTimed && headsTimedTable(text, layout) && !knownWords.has(wordsOf(text)),
  });
  const columns = namedColumns(layout, header, (field) => store.values(field));
  const assumptions = [describeLayout(layout, file.lineNumber(firstRow.offset))];
  if (series)
    assumptions.push(
      `The rows of ${series.labels.join(", ")} take turns, so each was given columns of its own.`,
    );
  return {
    columns: series ? splitSeries(columns, store.values(series.index), series.labels) : columns,
    ...statedTiming(preamble, hasDecimalCommas(layout) ? "," : "."),
    simulated: preamble.some((text) => /\bsimulated\b/i.test(text)),
    assumptions,
    warnings,
  };
}
