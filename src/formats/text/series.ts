import { isNamed } from "../../core/vocabulary.ts";
import { unnamed, type Column } from "../table/table.ts";
import { advances, stepsOf } from "../time/steps.ts";
import { isMissing, isPlainNumber, splitCells } from "./cells.ts";
import type { Layout } from "./header.ts";
import type { TextFile } from "./text-file.ts";

const MOST_SERIES = 16;
const JUDGED_ROWS = 200;

/** A column whose cells say which series each row belongs to, as "sensor" does in `time,sensor,value`. */
export interface SeriesColumn {
  index: number;
  labels: string[];
}

/** Words that change on nearly every row name series. Under a heading that says so, numbers and slower turns do too. */
function labelsIn(cells: string[], isNamedSeries: boolean): string[] | undefined {
  const count = (label: string) => cells.filter((cell) => cell === label).length;
  const distinct = [...new Set(cells)];
  if (distinct.length > 2 * MOST_SERIES) return undefined;
  const labels = distinct.filter((label) => count(label) >= 3 && !isMissing(label));
  const known = cells.filter((cell) => labels.includes(cell));
  if (labels.length < 2 || labels.length > MOST_SERIES || known.length < 0.9 * cells.length) return undefined;
  const turnShare = known.filter((cell, i) => i > 0 && cell !== known[i - 1]).length / known.length;
  // A coarse reading under the heading "Sensor" changes often too, but seldom on every row.
  if (labels.some(isPlainNumber)) {
    const isInTurn = known.filter((cell, i) => cell === known[i + labels.length]).length > 0.7 * known.length;
    return isNamedSeries && turnShare > 0.8 && isInTurn ? labels : undefined;
  }
  return turnShare > (isNamedSeries ? 0.15 : 0.8) ? labels : undefined;
}

/** Judged on the rows from `offset` on. */
export function findSeriesColumn(
  file: TextFile,
  offset: number,
  { fields, separator }: Layout,
  headings: string[],
): SeriesColumn | undefined {
  for (const [index, { kind }] of fields.entries()) {
    const isNamedSeries = isNamed("series", headings[index] ?? "");
    // The values come after their label.
    if (index === fields.length - 1 || (kind !== "other" && !isNamedSeries)) continue;
    const cells = file.head(JUDGED_ROWS, offset).map(({ text }) => splitCells(text, separator)[index] ?? "");
    const labels = labelsIn(cells, isNamedSeries);
    if (labels) return { index, labels };
  }
  return undefined;
}

/** The row that each line joins: a new one begins when a label comes again. */
function rowsOf(keys: Float64Array): Uint32Array {
  const rows = new Uint32Array(keys.length);
  const inRow = new Set<number>();
  let row = 0;
  keys.forEach((key, line) => {
    if (inRow.has(key)) {
      row++;
      inRow.clear();
    }
    inRow.add(key);
    rows[line] = row;
  });
  return rows;
}

/** Sets the series side by side, and numbers the columns anew. `keys` holds each line's place among the `labels`. */
export function splitSeries(columns: Column[], keys: Float64Array, labels: string[]): Column[] {
  const rows = rowsOf(keys);
  const gathered = ({ values }: Column, isWanted: (line: number) => boolean) => {
    const own = new Float64Array((rows.at(-1) ?? -1) + 1).fill(NaN);
    for (let line = 0; line < rows.length; line++) if (isWanted(line)) own[rows[line]] = values[line];
    return own;
  };
  return columns
    .flatMap((column) => {
      const isShared = column.isClock || isNamed("time", column.name) || advances(stepsOf(column.values));
      if (isShared) return [{ ...column, values: gathered(column, (line) => rows[line] !== rows[line - 1]) }];
      return labels.map((label, key) => {
        const name = column.name === unnamed(column.number) ? label : `${label} ${column.name}`;
        return { ...column, name, heading: name, values: gathered(column, (line) => keys[line] === key) };
      });
    })
    .map((column, i) => ({
      ...column,
      number: i + 1,
      name: column.name === unnamed(column.number) ? unnamed(i + 1) : column.name,
    }));
}
