import { basename, relative, sep } from "node:path";
import type { DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import type { Chart } from "../../charts/chart.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import { readTable } from "../../formats/read-table.ts";
import type { Remarks } from "../../formats/table/table.ts";
import type { Trace } from "../../kinds/run.ts";
import { chartsOfRun } from "../../results/analysis-charts.ts";
import type { Analysis, ColumnLabel, UsedColumns } from "../../results/analysis.ts";
import {
  fileDate,
  importFile,
  type ImportOptions,
  type KeptFile,
} from "../../results/archive/import-file.ts";
import { compareMeasurements, type CampaignResult } from "../../results/compare/compare.ts";
import { resultsCsv } from "../../results/export/result-tables.ts";
import { campaignReport } from "../../results/report/report.ts";
import { analyseFile } from "../../results/sources/analyse-file.ts";
import { testIn } from "../../results/sources/column-roles.ts";
import { labelOf, tableCapture, type FileCapture } from "../../results/sources/file-capture.ts";
import { RIG_OF_FILES } from "../../results/sources/file-journal.ts";
import { mountedOn } from "../../results/sources/mounted-specimen.ts";
import { spectraCsv, spectrumView, type SpectrumView } from "../../results/spectra/present.ts";
import { readSpectra } from "../../results/spectra/read-spectra.ts";
import { catalogueNames, type CatalogueNames } from "../../rig/catalogue.ts";
import { bareRig, type Rig } from "../../rig/rig-schema.ts";
import type { Mounting } from "../../rig/specimen-schema.ts";
import { featuredRun } from "../../runs/figures.ts";
import { TEST_IDS, type Specimen, type TestId } from "../../runs/kinds.ts";
import { AS_FIELDS } from "../requests/wording.ts";

/** What the dashboard asks about a file. `specimen` is one in full, or its name in the catalogue. */
export type DroppedOptions = Omit<ImportOptions, "rig" | "wording"> & {
  specimen?: Specimen | string;
  mounting?: Mounting;
  frame?: Rig["frame"];
};

export interface Kept extends Pick<KeptFile, "outcome"> {
  /** Its folder within the data folder. */
  session: string;
}

export interface FilePreview extends Remarks<string> {
  /** With their first few values. Empty where the file could not be read at all. */
  columns: (ColumnLabel & { first: (number | null)[] })[];
  test: TestId;
  chosen?: UsedColumns;
  /** The signal against time, thinned. */
  trace?: Trace;
  /** What must be settled before an analysis. */
  problem?: { code: string; message: string };
  catalogue: string[];
  /** The same, list by list. */
  names: CatalogueNames;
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

/** The server's path is no concern of the browser's. */
const wording = { ...AS_FIELDS, omitsFile: true };

function fileOptions({ specimen, mounting, frame, ...options }: DroppedOptions): ImportOptions {
  if (specimen === undefined) return { ...options, wording };
  if (typeof specimen !== "string")
    return { ...options, rig: { ...bareRig(RIG_OF_FILES), specimen, frame }, wording };
  return {
    ...options,
    ...mountedOn(undefined, { ...mounting, catalogue: specimen }, { frame, wording }),
    wording,
  };
}

function traceOf({ capture }: FileCapture): Trace {
  const channel = capture.displacement ?? capture.vibration ?? capture.force;
  const values = channel?.values ?? [];
  const shown = minMaxIndices(values, TRACE_POINTS);
  return { x: shown.map((i) => capture.timeS[i]), y: shown.map((i) => values[i]), unit: channel?.unit };
}

/** How the file would be read. What stands in the way is part of the answer, so that the view can ask about it. */
export async function previewFile(path: string, options: DroppedOptions): Promise<FilePreview> {
  const preview: FilePreview = {
    columns: [],
    test: options.test ?? TEST_IDS[0],
    catalogue: Object.values(catalogueNames()).flat(),
    names: catalogueNames(),
    assumptions: [],
    warnings: [],
  };
  try {
    const table = await readTable(path, options);
    preview.test = testIn(table.columns, fileOptions(options));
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
      assumptions: captured.assumptions,
      warnings: captured.warnings,
      chosen: captured.columns,
      trace: traceOf(captured),
    };
  } catch (error) {
    if (!(error instanceof RigError)) throw error;
    const isGone = error.code === "cannot-read";
    const message = isGone
      ? "This copy of the file is no longer kept. Drop the file in again."
      : messageOf(error, wording);
    return { ...preview, problem: { code: error.code, message } };
  }
}

function inFieldWords(error: unknown): never {
  throw error instanceof RigError ? new RigError(error.code, messageOf(error, wording)) : error;
}

async function analyseUpload(path: string, options: DroppedOptions): Promise<Analysis> {
  const analysis = await analyseFile(path, fileOptions(options)).catch(inFieldWords);
  return { ...analysis, source: basename(path) };
}

export const droppedDate = (path: string, options: DroppedOptions) =>
  fileDate(path, fileOptions(options)).catch(inFieldWords);

export async function keepDropped(dataDir: string, path: string, options: DroppedOptions): Promise<Kept> {
  const { dir, outcome } = await importFile(path, dataDir, fileOptions(options)).catch(inFieldWords);
  return { session: relative(dataDir, dir).replaceAll(sep, "/"), outcome };
}

const uploadSpectra = (path: string, options: DroppedOptions, density: DensityOptions) =>
  readSpectra(path, { ...fileOptions(options), ...density }).catch(inFieldWords);

export async function droppedSpectrum(
  path: string,
  options: DroppedOptions,
  density: DensityOptions,
): Promise<SpectrumView> {
  return spectrumView(await uploadSpectra(path, options, density));
}

export async function droppedSpectrumCsv(
  path: string,
  options: DroppedOptions,
  density: DensityOptions,
  dialect: CsvDialect,
): Promise<string> {
  return spectraCsv(await uploadSpectra(path, options, density), dialect);
}

/** What `analyze` gives, with its charts, and the comparison with the specimen's models. */
export async function analyseDropped(
  path: string,
  options: DroppedOptions,
  wantedRun?: number,
): Promise<DroppedAnalysis> {
  const analysis = await analyseUpload(path, options);
  const { capture, ...plain } = analysis;
  const { source, specimen, results } = analysis;
  const { run } = featuredRun(analysis.results, wantedRun);
  const comparison = compareMeasurements(specimen ? [{ id: source, label: source, specimen, results }] : []);
  return { ...plain, run, charts: chartsOfRun(analysis, results[run - 1]), comparison };
}

export async function droppedResultsCsv(
  path: string,
  options: DroppedOptions,
  dialect: CsvDialect,
): Promise<string> {
  return resultsCsv([await analyseUpload(path, options)], dialect);
}

export async function droppedReport(path: string, options: DroppedOptions): Promise<string> {
  const analysis = await analyseUpload(path, options);
  const { source, specimen, results } = analysis;
  return campaignReport([{ id: source, label: source, path, specimen, results, analysis }]);
}
