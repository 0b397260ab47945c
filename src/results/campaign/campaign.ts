// From paths and plain options to a comparison or a report, for the commands and the library alike.
import type { CsvDialect } from "../../core/csv-text.ts";
import { counted } from "../../core/number-text.ts";
import { phrase, setting, worded } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { parseValue } from "../../core/yaml-text.ts";
import type { CampaignOptions } from "../../kinds/theory.ts";
import { readRigFile } from "../../rig/rig-file.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { specimenSchema, type Mounting } from "../../rig/specimen-schema.ts";
import { SPECIMENS, type Specimen } from "../../runs/kinds.ts";
import { isSession } from "../../storage/session-reader.ts";
import { campaignReport } from "../report/report.ts";
import type { AnalyseOptions } from "../sources/file-capture.ts";
import { mountedOn } from "../sources/mounted-specimen.ts";
import { expandFolders, readingWarnings, readSources, type Source } from "../sources/read-sources.ts";
import { studyMeasurements, type StudyQuestion } from "../study/study.ts";
import { compareMeasurements, requireComparison, type CampaignResult } from "../compare/compare.ts";
import { readOwnModel } from "../compare/own-models.ts";

/** Sessions, session files, data folders and other instruments' files. */
export type Paths = string | string[];

/** The options for reading apply to files, and to sessions that were recorded with no specimen. */
export interface CampaignRequest
  extends
    Omit<AnalyseOptions, "rig" | "setPointN">,
    Pick<CampaignOptions, "fit" | "tolerance" | "amplitudeRange"> {
  /** A rig, or the path of its file. */
  rig?: Rig | string;
  /** In place of each source's own. Text names an entry of the catalogue. */
  specimen?: Specimen | string;
  /** How that entry was mounted, such as `{ joints: 37 }`, and the rig's own give. */
  mounting?: Mounting;
  frame?: Rig["frame"];
  /** The tension in files with no gauge: one for all, or one a file. */
  setPointN?: number | number[];
  /** The paths of one's own models, as tables or modules. */
  models?: string[];
}

export const BUILT_IN_PARAMETERS = SPECIMENS.flatMap(({ theory }) => theory?.parameters ?? []);

/** Beyond this any model would agree. */
export const MAX_TOLERANCE = 0.5;

async function modelOptions({ models = [], fit, tolerance, amplitudeRange }: CampaignRequest) {
  if (tolerance !== undefined && !(tolerance >= 0 && tolerance <= MAX_TOLERANCE)) {
    const message = phrase`${setting("tolerance")} is a share, from 0 to ${MAX_TOLERANCE}. Give 0.05 for 5 %.`;
    throw new RigError("bad-tolerance", message);
  }
  const ownModels = await Promise.all(models.map(readOwnModel));
  const known = [
    ...BUILT_IN_PARAMETERS,
    ...ownModels.flatMap(({ parameters = {} }) => Object.keys(parameters)),
  ];
  const unknown = fit?.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new RigError(
      "unknown-parameter",
      phrase`No model has a parameter "${unknown}". Give ${setting("fit")} none, or some of ${known.join(",")}.`,
    );
  }
  return { ownModels, fit, tolerance, amplitudeRange };
}

function withTensions(paths: string[], tensionsN: number[]) {
  const files = paths.filter((path) => !isSession(path));
  if (tensionsN.length > 1 && tensionsN.length !== files.length) {
    throw new RigError(
      "tension-count",
      phrase`${tensionsN.length} tensions do not match ${counted(files.length, "file")}. Give ${setting("setPointN")} once, or once for each file.`,
    );
  }
  return paths.map((path) => ({
    path,
    setPointN: tensionsN[tensionsN.length > 1 ? files.indexOf(path) : 0],
  }));
}

/** The sources analysed, what was left out of them, and how they are to be set against the models. */
export async function readCampaign(
  paths: Paths,
  request: CampaignRequest = {},
): Promise<{ sources: Source[]; warnings: Warning[]; options: CampaignOptions }> {
  if (paths.length === 0)
    throw new RigError("no-session", "Nothing is named. Name sessions, files or a data folder.");
  const options = await modelOptions(request);
  const { rig: named, specimen, mounting, frame, setPointN = [], ...reading } = request;
  const { wording } = request;
  const rig = typeof named === "string" ? readRigFile(named) : named;
  const mounted =
    typeof specimen === "string"
      ? mountedOn(rig, { ...mounting, catalogue: specimen }, { frame, wording })
      : undefined;
  const given = mounted?.rig.specimen ?? specimen;
  const sourceOptions = {
    ...reading,
    rig,
    frame,
    specimen:
      given === undefined
        ? undefined
        : parseValue(given, specimenSchema, worded([setting("specimen")], wording)),
  };
  const requests = withTensions(await expandFolders([paths].flat()), [setPointN].flat());
  const { sources, warnings } = await readSources(requests, sourceOptions);
  const hasFrames = sources.every((source) => source.rig?.frame);
  const assumed = mounted?.assumed.filter(({ code }) => !hasFrames || code !== "assumed-frame") ?? [];
  return { sources, warnings: [...assumed, ...warnings], options };
}

/** Sets the runs against the models of their specimens. Rejects with a RigError where there is nothing to compare. */
export async function compare(paths: Paths, request: CampaignRequest = {}): Promise<CampaignResult> {
  const { sources, warnings, options } = await readCampaign(paths, request);
  const result = compareMeasurements(sources, options);
  const remedy = phrase`Add ${setting("specimen", "NAME")} or ${setting("rig", "FILE")}.`;
  requireComparison(result, worded(remedy, request.wording));
  return { ...result, warnings: [...warnings, ...sources.flatMap(readingWarnings), ...result.warnings] };
}

export interface ReportRequest extends CampaignRequest {
  /** Of the charts' CSV. */
  dialect?: CsvDialect;
  /** A study to head the report. */
  study?: StudyQuestion;
}

/** One HTML page that needs no other file, and which sources were left out of it. */
export async function report(
  paths: Paths,
  request: ReportRequest = {},
): Promise<{ html: string; warnings: Warning[] }> {
  const { sources, warnings, options } = await readCampaign(paths, request);
  const result = compareMeasurements(sources, options);
  result.warnings.unshift(...warnings);
  const { study: question, referenceAmplitude } = request;
  const study = question && studyMeasurements(sources, { referenceAmplitude, ...question, ...options });
  return { html: await campaignReport(sources, result, request.dialect, study), warnings };
}
