import type { Chart } from "../charts/chart.ts";
import type { Measured } from "../core/measured.ts";
import { formatMeasured, formatNumber } from "../core/number-text.ts";
import { distinctWarnings, type Warning } from "../core/warning.ts";
import { ABSENT, type Block, type Document, type Fact, type TextTable } from "../documents/document.ts";
import type { Check } from "../models/gears/check.ts";
import type { Outline } from "../models/gears/outline.ts";

/** Where a formula comes from. Restored means illegible or unstated, and read so as to give the published result. */
export type Source = "published" | "restored" | "derived" | "handbook";

export type Formula = [source: Source, text: string];

/** A calculation as people read it, in the terminal and in the dashboard. */
export interface Sheet {
  title: string;
  headlines: { label: string; value: string; unit?: string }[];
  tables: TextTable[];
  checks: Check[];
  warnings: Warning[];
  charts: Chart[];
  formulas: Formula[];
  simulated?: boolean;
}

export interface Calculation {
  sheet: Sheet;
  /** The same for programs, unrounded. */
  figures: object;
  /** The profiles, where the calculation has any. */
  outlines?: () => Outline[];
}

export function fixed(value: number | undefined, decimals: number): string {
  return value === undefined ? ABSENT : (Number(value.toFixed(decimals)) + 0).toFixed(decimals);
}

export const rounded = (value: number | undefined, digits = 4) =>
  value === undefined ? ABSENT : formatNumber(value, digits);

/** With its uncertainty where it has one. */
export const measured = (quantity: Measured) =>
  quantity.u > 0 ? formatMeasured(quantity) : formatNumber(quantity.value);

/** How far a calculated figure lies from a published one. */
export function difference(calculated: number, published: number, decimals = 1): string {
  const percent = fixed(100 * (calculated / published - 1), decimals);
  return `${Number(percent) > 0 ? "+" : ""}${percent} %`;
}

/** A table with a column for each item and a row for each quantity. */
export function sideBySide<Item>(
  title: string,
  columns: [heading: string, item: Item][],
  rows: [label: string, cell: (item: Item) => string][],
): TextTable {
  return {
    title,
    headings: ["Quantity", ...columns.map(([heading]) => heading)],
    rows: rows.map(([label, cell]) => [label, ...columns.map(([, item]) => cell(item))]),
  };
}

const STATUS_WORDS = { pass: "ok", warn: "warning", fail: "FAILED" };

export function sheetDocument(sheet: Sheet): Document {
  const { title, simulated = false, headlines, tables, checks, warnings, charts, formulas } = sheet;
  const findings: Fact[] = [
    ...checks.map(({ status, message }): Fact => [STATUS_WORDS[status], message]),
    ...distinctWarnings(warnings).map(({ message }): Fact => [STATUS_WORDS.warn, message]),
  ];
  const blocks: Block[] = [
    { kind: "facts", facts: headlines.map(({ label, value, unit = "" }) => [label, `${value} ${unit}`]) },
    { kind: "charts", charts },
    ...tables.map((table): Block => ({ kind: "table", ...table })),
    { kind: "facts", title: "Checks", facts: findings },
    { kind: "facts", title: "Formulas", facts: formulas },
  ];
  return { title, simulated, sections: [{ blocks }] };
}
