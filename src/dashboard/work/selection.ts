/** The work behind the Compare view. Arguments and results are plain data, so that it can run on another thread. */
import { existsSync } from "node:fs";
import { codeOf, RigError } from "../../core/rig-error.ts";
import {
  compareMeasurements,
  requireComparison,
  type CampaignResult,
} from "../../results/compare/compare.ts";
import { readTableModel } from "../../results/compare/own-models.ts";
import { saveSpecimen } from "../../results/compare/save-specimen.ts";
import { campaignReport } from "../../results/report/report.ts";
import { mountedOn } from "../../results/sources/mounted-specimen.ts";
import {
  readingWarnings,
  readSources,
  type Source,
  type SourceOptions,
  type SourceRequest,
} from "../../results/sources/read-sources.ts";
import { readSharedSource } from "../../results/sources/shared-source.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { Mounting } from "../../rig/specimen-schema.ts";
import type { InfluxSettings } from "../../storage/influx/settings.ts";
import { AS_FIELDS } from "../requests/wording.ts";
import { answerStudy, type StudyAnswer, type StudyFields } from "./study.ts";

export interface Selection {
  sources: SourceRequest[];
  /** The ids of sessions in InfluxDB. */
  shared: string[];
  influx?: InfluxSettings;
  /** What was tested in the sources that name nothing themselves. */
  specimen?: Mounting;
  frame?: Rig["frame"];
  /** The paths of models given as tables. */
  tables: string[];
  tolerance?: number;
  amplitudeRange?: [least: number, greatest: number];
  fit: boolean;
  /** Where a study is asked for. */
  study?: StudyFields;
}

/** Of the sessions of other benches, those that are still in the database, and the ids of the others. */
async function readShared({ shared, influx }: Selection) {
  const found: Source[] = [];
  const gone: string[] = [];
  for (const id of new Set(shared)) {
    if (!influx) {
      throw new RigError(
        "no-database",
        "No InfluxDB is set up, so other benches cannot be read. Untick them.",
      );
    }
    try {
      found.push(await readSharedSource(influx, id));
    } catch (error) {
      if (codeOf(error) !== "no-session") throw error;
      gone.push(id);
    }
  }
  return { found, gone };
}

/** What has been deleted since it was chosen does not hold back the rest. */
async function readChosen(selection: Selection, options: SourceOptions) {
  const shared = await readShared(selection);
  const isThere = ({ path }: SourceRequest) => existsSync(path);
  const own = await readSources(selection.sources.filter(isThere), options);
  const deleted = selection.sources.filter((request) => !isThere(request));
  const gone = [...deleted.map(({ path, label = path }) => label), ...shared.gone];
  const sources = [...own.sources, ...shared.found];
  if (sources.length === 0 && gone.length > 0) {
    throw new RigError("no-session", `${gone[0]} is no longer there. Choose something else.`);
  }
  const leftOut = gone.map((name) => ({
    code: "gone",
    message: `${name} is no longer there, and is left out.`,
  }));
  return { sources, warnings: [...leftOut, ...own.warnings] };
}

async function read(selection: Selection) {
  const { specimen, frame, tables, tolerance, amplitudeRange, fit } = selection;
  const { rig, assumed = [] } =
    (specimen && mountedOn(undefined, specimen, { frame, wording: AS_FIELDS })) ?? {};
  const { sources, warnings } = await readChosen(selection, { rig, wording: AS_FIELDS });
  if (sources.some((source) => source.specimen === rig?.specimen)) warnings.push(...assumed);
  warnings.push(...sources.flatMap(readingWarnings));
  const options = {
    ownModels: await Promise.all(tables.map(readTableModel)),
    tolerance,
    amplitudeRange,
    fit: fit ? undefined : [],
  };
  return { sources, warnings, options };
}

function compared({ sources, warnings, options }: Awaited<ReturnType<typeof read>>): CampaignResult {
  const result = compareMeasurements(sources, options);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

export async function studySelection(selection: Selection): Promise<StudyAnswer> {
  return answerStudy(await read(selection), selection.study ?? {});
}

export async function compareSelection(selection: Selection): Promise<CampaignResult> {
  const result = compared(await read(selection));
  requireComparison(result, "Choose the specimen that was tested.");
  return result;
}

export async function reportSelection(selection: Selection): Promise<string> {
  const campaign = await read(selection);
  const result = compared(campaign);
  if (campaign.sources.length === 0) requireComparison(result, "Choose the specimen that was tested.");
  const study = selection.study && answerStudy(campaign, selection.study).study;
  return campaignReport(campaign.sources, result, undefined, study);
}

/** Saves the specimen of one of the selection's comparisons, counted from 0. */
export async function saveSelection(selection: Selection, index: number, name: string) {
  const comparison = (await compareSelection(selection)).comparisons.at(index);
  if (!comparison) throw new RigError("no-comparison", "That comparison is gone. Reload the page.");
  return saveSpecimen(comparison, name);
}
