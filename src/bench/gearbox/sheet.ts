import type { Chart } from "../../charts/chart.ts";
import type { Measured } from "../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Check } from "../../models/gears/check.ts";
import type { Outline } from "../../models/gears/outline.ts";

/** Where a formula comes from. Restored means illegible or unstated, and read so as to give the published result. */
export type Source = "published" | "restored" | "derived" | "handbook";

export type Formula = [source: Source, text: string];

export interface SheetTable {
  title: string;
  headings: string[];
  rows: string[][];
}

/** A calculation as people read it, in the terminal and in the dashboard. */
export interface Sheet {
  title: string;
  headlines: { label: string; value: string; unit?: string }[];
  tables: SheetTable[];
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

const ABSENT = "–";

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
): SheetTable {
  return {
    title,
    headings: ["Quantity", ...columns.map(([heading]) => heading)],
    rows: rows.map(([label, cell]) => [label, ...columns.map(([, item]) => cell(item))]),
  };
}
