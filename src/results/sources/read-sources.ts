import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { identified } from "../../core/identification.ts";
import { phrase } from "../../core/phrase.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { latestRig } from "../../pipeline/session-samples.ts";
import { bareRig, type Rig } from "../../rig/rig-schema.ts";
import type { Specimen } from "../../runs/kinds.ts";
import { markedResults, sessionProvenance } from "../../storage/annotations.ts";
import { calibrationKey } from "../../storage/calibration-key.ts";
import type { SharedRecord } from "../../storage/influx/read-back.ts";
import { findSessionDirs } from "../../storage/session-list.ts";
import { isSession, openSession } from "../../storage/session-reader.ts";
import type { Session } from "../../storage/session-types.ts";
import { analysisOf, restated, type Analysis } from "../analysis.ts";
import type { Measurement } from "../compare/count-once.ts";
import { analyseFile } from "./analyse-file.ts";
import { analyseSession } from "./analyse-session.ts";
import type { AnalyseOptions } from "./file-capture.ts";

/** A session or a file, analysed. */
export interface Source extends Measurement {
  path: string;
  analysis: Analysis;
  session?: Session;
  /** In place of `session`, for one of another bench. */
  shared?: SharedRecord;
  rig?: Rig;
}

export interface SourceRequest {
  path: string;
  /** How it is named in results; its path by default. */
  label?: string;
  /** The tension that was set, for a file of a chain with no gauge. */
  setPointN?: number;
}

/** `rig` and the reading options are for files, and for sessions that were recorded with no specimen. */
export interface SourceOptions extends AnalyseOptions {
  /** In place of each source's own. */
  specimen?: Specimen;
}

/** The rig with another specimen; with no rig, a bare one that holds just the specimen. */
export function withSpecimen(rig: Rig | undefined, specimen: Specimen | undefined): Rig | undefined {
  if (!specimen) return rig;
  return {
    ...(rig ?? bareRig(specimen.name)),
    kind: specimen.kind,
    specimen,
  };
}

async function storedAnalysis(path: string, session: Session, rig: Rig): Promise<Analysis> {
  const results = await markedResults(session);
  return analysisOf(path, results, { simulated: session.manifest.simulated, specimen: rig.specimen });
}

/** The stored results where they are whole and for the right specimen; otherwise they are worked out again. */
async function sessionAnalysis(path: string, session: Session, own: Rig, rig: Rig, options: AnalyseOptions) {
  const stored = await storedAnalysis(path, session, rig);
  const isWhole = own.specimen && (await session.state()) !== "interrupted";
  if (rig === own && isWhole) return stored;
  try {
    // A window asks for the whole recording, whose channels then get their roles as a file's columns do.
    return await analyseSession(
      path,
      own.specimen ? { rig, wording: options.wording } : { ...options, fromS: options.fromS ?? 0, rig },
    );
  } catch (error) {
    if (!(error instanceof RigError) || !["nothing-found", "no-samples"].includes(error.code)) throw error;
    const warnings = [{ code: error.code, message: messageOf(error, options.wording) }];
    return analysisOf(path, [], { simulated: stored.simulated, specimen: stored.specimen, warnings });
  }
}

async function readSession({ path, label = path }: SourceRequest, { specimen, ...options }: SourceOptions) {
  const session = await openSession(path);
  const own = await latestRig(session);
  const rig = withSpecimen(own.specimen ? own : (options.rig ?? own), specimen) ?? own;
  if (own.specimen && own.kind !== rig.kind) {
    throw new RigError("other-specimen", `${label} tested a ${own.kind}, not a ${rig.kind}. Leave it out.`);
  }
  const analysis = await sessionAnalysis(path, session, own, rig, options);
  const { id, replayOf, host } = session.manifest;
  return {
    id,
    replayOf,
    revision: (await session.revisions()).at(-1)?.revision,
    ...(await sessionProvenance(session)),
    calibration: calibrationKey(host, rig),
    analysis,
    session,
    rig,
  };
}

async function readFile({ path, setPointN }: SourceRequest, { specimen, ...options }: SourceOptions) {
  const rig = withSpecimen(options.rig, specimen);
  const analysis = await analyseFile(path, { setPointN, ...options, rig });
  return { id: basename(path), ...identified(rig), calibration: "files", analysis, rig };
}

export async function readSource(request: SourceRequest, options: SourceOptions = {}): Promise<Source> {
  const { path, label = path } = request;
  const read = isSession(path) ? await readSession(request, options) : await readFile(request, options);
  const analysis = restated(read.analysis, options.referenceAmplitude);
  return { ...read, analysis, path, label, specimen: analysis.specimen, results: analysis.results };
}

/** A data folder stands for all the sessions in it. */
export async function expandFolders(paths: string[]): Promise<string[]> {
  const expanded: string[] = [];
  for (const path of paths) {
    const isFolder = !isSession(path) && (await stat(path).catch(() => undefined))?.isDirectory();
    const found = isFolder ? (await findSessionDirs(path)).sort() : [path];
    if (found.length === 0) {
      throw new RigError(
        "no-session",
        phrase`${{ path }} holds no sessions. Name sessions, files or a data folder.`,
      );
    }
    expanded.push(...found);
  }
  return expanded;
}

/** Among several files, one with no run in it is left out with a warning. Any other fault stops the whole. */
export async function readSources(requests: SourceRequest[], options: SourceOptions = {}) {
  const sources: Source[] = [];
  const warnings: Warning[] = [];
  for (const request of requests) {
    try {
      sources.push(await readSource(request, options));
    } catch (error) {
      const isLast = sources.length === 0 && request === requests.at(-1);
      if (!(error instanceof RigError) || error.code !== "nothing-found" || isLast) throw error;
      warnings.push({ code: "left-out", message: `Left out ${error.message}` });
    }
  }
  return { sources, warnings };
}
