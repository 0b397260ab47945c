import { csvRow, type CsvDialect } from "../core/csv-text.ts";
import type { Axis, Chart } from "./chart.ts";

const shown = (value: number, { categories }: Axis) => categories?.[Math.round(value)] ?? value;

/** The numbers behind a chart, one row a point, under the names of its axes. */
export function chartCsv(chart: Chart, dialect?: CsvDialect): string {
  const mark = chart.simulated ? ["simulated"] : [];
  const header = ["series", chart.x.label, chart.y.label, "standard uncertainty", ...mark.map(() => "data")];
  const rows = chart.series.flatMap(({ label, x, y, u }) =>
    x.flatMap((place, index) =>
      Number.isFinite(y[index])
        ? [[label, shown(place, chart.x), shown(y[index], chart.y), u?.[index], ...mark]]
        : [],
    ),
  );
  return [header, ...rows].map((cells) => csvRow(cells, dialect)).join("");
}
