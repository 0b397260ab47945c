import { basename } from "node:path";

import type { Trace } from "../../analysis/run-result.ts";
import type { Chart } from "../../charts/chart.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { RigError } from "../../core/rig-error.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { resultsCsv } from "../../formats/export/results.ts";
import { readTable } from "../../formats/read-table.ts";
import type { Remarks } from "../../formats/table.ts";
import type { Specimen } from "../../models/specimen.ts";
import { readCatalogue } from "../../rig/catalogue.ts";
import { rigSchema, type Rig } from "../../rig/rig-schema.ts";
import { compareMeasurements, type CampaignResult } from "../campaign/compare.ts";
import { campaignReport } from "../campaign/report.ts";
import {
  labelOf,
  tableCapture,
  type ColumnLabel,
  type FileCapture,
  type FileOptions,
} from "../file-capture.ts";
import { analyseFile } from "./analyse-file.ts";
import { runCharts } from "./analysis-charts.ts";
import type { Analysis } from "./analysis.ts";
import { testOf } from "./column-roles.ts";
import { featuredRun } from "../../analysis/run-quantities.ts";

/** What the dashboard asks about a file. `specimen` is one in full, or its name in the catalogue. */
export type DroppedOptions = Omit<FileOptions, "rig"> & { specimen?: Specimen | string };

export interface FilePreview extends Remarks {
  /** With their first few values. Empty where the file could not be read at all. */
  columns: (ColumnLabel & { first: (number | null)[] })[];
  test: "decay" | "stiffness";
  chosen?: FileCapture["columns"];
  /** The signal against time, thinned. */
  trace?: Trace;
  /** What must be settled before an analysis. */
  problem?: { code: string; message: string };
  catalogue: string[];
}

export interface DroppedAnalysis extends Omit<Analysis, "capture"> {
  /** The run that the charts show. */
  run: number;
  charts: Chart[];
  comparison: CampaignResult;
}

const PREVIEW_ROWS = 5;
const PREVIEW_COLUMNS = 64;
const TRACE_POINTS = 3000;

/** The view's fields, by the flags that the readers' messages name. */
const FIELDS: Record<string, string> = {
  "--time-unit": "Unit of time",
  "--time": "Time",
  "--rate": "Sample rate",
  "--signal": "Signal",
  "--force": "Force",
  "--from": "From",
  "--to": "To",
  "--band": "Band",
  "--separator": "Separator",
  "--decimal": "Decimal mark",
  "--encoding": "Code page",
  "--sheet": "Sheet",
  "--test": "Test",
  "--run": "Run",
};

/** A message for the command line, reworded for the view. The server's path is no concern of the browser's. */
function reworded(message: string, path: string): string {
  return message
    .replace(`${path}: `, "")
    .replace(/\b([Aa])dd (?=--)/g, (_, first) => (first === "A" ? "Choose " : "choose "))
    .replace(/--[a-z-]+/g, (flag) => (Object.hasOwn(FIELDS, flag) ? `“${FIELDS[flag]}”` : flag));
}

function rewordedRemarks({ assumptions, warnings }: Remarks, path: string): Remarks {
  return {
    assumptions: assumptions.map((text) => reworded(text, path)),
    warnings: warnings.map(({ code, message }) => ({ code, message: reworded(message, path) })),
  };
}

function fileOptions({ specimen, ...options }: DroppedOptions): FileOptions {
  if (specimen === undefined) return options;
  const written = typeof specimen === "string" ? { catalogue: specimen } : specimen;
  const rig: Rig = parseValue({ name: "File", kind: "generic", specimen: written }, rigSchema, "Specimen");
  return { ...options, rig };
}

function traceOf({ capture }: FileCapture): Trace {
  const channel = capture.displacement ?? capture.vibration ?? capture.force;
  const values = channel?.values ?? [];
  const shown = minMaxIndices(values, TRACE_POINTS);
  return { x: shown.map((i) => capture.timeS[i]), y: shown.map((i) => values[i]), unit: channel?.unit };
}

/** How the file would be read. What stands in the way is part of the answer, so that the view can ask about it. */
export async function previewFile(path: string, options: DroppedOptions): Promise<FilePreview> {
  const { chains, bearings } = readCatalogue();
  const catalogue = [...Object.keys(chains), ...Object.keys(bearings)];
  const preview: FilePreview = {
    columns: [],
    test: options.test ?? "decay",
    catalogue,
    assumptions: [],
    warnings: [],
  };
  try {
    const table = await readTable(path, options);
    preview.test = testOf(table.columns, fileOptions(options));
    preview.columns = table.columns.slice(0, PREVIEW_COLUMNS).map((column) => ({
      ...labelOf(column),
      first: [...column.values.subarray(0, PREVIEW_ROWS)].map((value, _, all) =>
        column.isClock ? value - all[0] : value,
      ),
    }));
    const captured = tableCapture(table, {
      ...fileOptions(options),
      test: preview.test,
      fromS: undefined,
      toS: undefined,
    });
    return {
      ...preview,
      ...rewordedRemarks(captured, path),
      chosen: captured.columns,
      trace: traceOf(captured),
    };
  } catch (error) {
    if (!(error instanceof RigError)) throw error;
    const isGone = error.code === "cannot-read";
    const message = isGone
      ? "This copy of the file is no longer kept. Drop the file in again."
      : reworded(error.message, path);
    return { ...preview, problem: { code: error.code, message } };
  }
}

async function analyse(path: string, options: DroppedOptions): Promise<Analysis> {
  try {
    const analysis = await analyseFile(path, fileOptions(options));
    return { ...analysis, ...rewordedRemarks(analysis, path), source: basename(path) };
  } catch (error) {
    throw error instanceof RigError ? new RigError(error.code, reworded(error.message, path)) : error;
  }
}

/** What `analyze` gives, with its charts, and the comparison with the specimen's models. */
export async function analyseDropped(
  path: string,
  options: DroppedOptions,
  wantedRun?: number,
): Promise<DroppedAnalysis> {
  const analysis = await analyse(path, options);
  const { capture, ...plain } = analysis;
  const { source, specimen, results } = analysis;
  const { run } = featuredRun(analysis.results, wantedRun);
  const comparison = compareMeasurements(specimen ? [{ id: source, label: source, specimen, results }] : []);
  return { ...plain, run, charts: runCharts(analysis, results[run - 1]), comparison };
}

export async function droppedResultsCsv(
  path: string,
  options: DroppedOptions,
  dialect: CsvDialect,
): Promise<string> {
  return resultsCsv([await analyse(path, options)], dialect);
}

export async function droppedReport(path: string, options: DroppedOptions): Promise<string> {
  const analysis = await analyse(path, options);
  const { source, specimen, results } = analysis;
  return campaignReport([{ id: source, label: source, path, specimen, results, analysis }]);
}
