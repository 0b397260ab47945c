import { strToU8, zipSync, type Zippable } from "fflate";
import { text } from "node:stream/consumers";
import { chartCsv } from "../../charts/chart-csv.ts";
import type { Chart } from "../../charts/chart.ts";
import { renderChart } from "../../charts/svg/render-chart.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import { svgToPng } from "../../formats/export/png.ts";
import { csvStart } from "../../formats/export/samples.ts";
import { exportResults, exportSamples } from "../export/export.ts";
import { sessionCharts, sessionReport } from "../report/report.ts";

/** About a million rows, which is all that a spreadsheet opens. The zip is made in memory. */
const MOST_SAMPLE_TEXT = 25e6;
const TOO_LONG =
  "The recording is too long to go in here. Download it with Samples (CSV), or with rigscope export.\n";

async function figureFiles(chart: Chart, number: number, dialect: CsvDialect): Promise<Zippable> {
  const words =
    chart.title
      .split(":")[0]
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const name = `figures/${[String(number).padStart(2, "0"), ...words.slice(0, 10)].join("-")}`;
  const svg = renderChart(chart);
  return {
    [`${name}.svg`]: strToU8(svg),
    [`${name}.png`]: [await svgToPng(svg), { level: 0 }],
    [`${name}.csv`]: strToU8(csvStart(dialect) + chartCsv(chart, dialect)),
  };
}

async function sampleFiles(dir: string, dialect: CsvDialect): Promise<Zippable> {
  let csv = "";
  for await (const part of exportSamples(dir, { format: "csv", dialect })) {
    csv += part;
    if (csv.length > MOST_SAMPLE_TEXT) return { "samples.txt": strToU8(TOO_LONG) };
  }
  return { "samples.csv": strToU8(csv) };
}

/** A session's report, tables and figures as one zip. It takes seconds, so it belongs on a worker thread. */
export async function handOverZip(dir: string, dialect: CsvDialect): Promise<Uint8Array> {
  const files: Zippable = {
    "report.html": strToU8(await sessionReport(dir, dialect)),
    "results.csv": strToU8(await text(exportResults(dir, { format: "csv", dialect }))),
    ...(await sampleFiles(dir, dialect)),
  };
  for (const [index, chart] of (await sessionCharts(dir)).entries()) {
    Object.assign(files, await figureFiles(chart, index + 1, dialect));
  }
  return zipSync(files, { level: 3 });
}
