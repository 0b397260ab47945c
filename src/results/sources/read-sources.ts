import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { identified } from "../../core/identification.ts";
import { phrase } from "../../core/phrase.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { bareRig, type Rig } from "../../rig/rig-schema.ts";
import { kindOf, type Specimen } from "../../runs/kinds.ts";
import { markedResults, sessionProvenance } from "../../storage/annotations.ts";
import { calibrationKey } from "../../storage/calibration-key.ts";
import { sha256OfFile } from "../../storage/files.ts";
import type { SharedRecord } from "../../storage/influx/read-back.ts";
import { findSessionDirs } from "../../storage/session-list.ts";
import { isSession, openSession } from "../../storage/session-reader.ts";
import type { Session } from "../../storage/session-types.ts";
import { analysisOf, restated, type Analysis } from "../analysis.ts";
import type { Measurement } from "../compare/count-once.ts";
import { analyseFile } from "./analyse-file.ts";
import { rigOfOriginal } from "./analyse-original.ts";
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
  frame?: Rig["frame"];
}

/** The rig with another specimen; with no rig, a bare one that holds just the specimen. */
export function withSpecimen(
  rig: Rig | undefined,
  specimen: Specimen | undefined,
  frame = rig?.frame,
): Rig | undefined {
  if (!specimen) return rig;
  return {
    ...(rig ?? bareRig(specimen.name)),
    kind: specimen.kind,
    specimen,
    frame,
  };
}

async function storedAnalysis(path: string, session: Session, rig: Rig): Promise<Analysis> {
  const results = await markedResults(session);
  const { assumptions = [], warnings = [] } = (await session.revisions()).at(-1)?.reading ?? {};
  return analysisOf(path, results, {
    simulated: session.manifest.simulated,
    specimen: rig.specimen,
    assumptions,
    warnings,
  });
}

/** The stored results where they are whole and for the right specimen; otherwise they are worked out again. */
async function sessionAnalysis(path: string, session: Session, own: Rig, rig: Rig, options: AnalyseOptions) {
  const stored = await storedAnalysis(path, session, rig);
  const isSettled = Boolean(own.specimen ?? session.manifest.original);
  if (rig === own && isSettled && (await session.state()) !== "interrupted") return stored;
  try {
    // A window asks for the whole recording, whose channels then get their roles as a file's columns do.
    return await analyseSession(
      path,
      isSettled ? { rig, wording: options.wording } : { ...options, fromS: options.fromS ?? 0, rig },
    );
  } catch (error) {
    if (!(error instanceof RigError) || !["nothing-found", "no-samples"].includes(error.code)) throw error;
    const warnings = [{ code: error.code, message: messageOf(error, options.wording) }];
    return analysisOf(path, [], { simulated: stored.simulated, specimen: stored.specimen, warnings });
  }
}

async function readSession(
  { path, label = path }: SourceRequest,
  { specimen, frame, ...options }: SourceOptions,
) {
  const session = await openSession(path);
  const [{ rig: recorded, reading, revision }] = (await session.revisions()).slice(-1);
  const own = reading ? await rigOfOriginal(session, { rig: recorded, reading }) : recorded;
  const rig = withSpecimen(own.specimen ? own : (options.rig ?? own), specimen, frame) ?? own;
  const [tested, wanted] = [kindOf(own.specimen).id, kindOf(rig.specimen).id];
  if (own.specimen && tested !== wanted) {
    throw new RigError("other-specimen", `${label} tested a ${tested}, not a ${wanted}. Leave it out.`);
  }
  const analysis = await sessionAnalysis(path, session, own, rig, options);
  const { id, replayOf, host, original } = session.manifest;
  return {
    id,
    replayOf,
    revision,
    file: original,
    ...(await sessionProvenance(session)),
    calibration: calibrationKey(host, rig),
    analysis,
    session,
    rig,
  };
}

async function readFile({ path, setPointN }: SourceRequest, { specimen, frame, ...options }: SourceOptions) {
  const rig = withSpecimen(options.rig, specimen, frame);
  const analysis = await analyseFile(path, { setPointN, ...options, rig });
  const [id, { fromS, toS }] = [basename(path), options];
  // A pipe cannot be read twice.
  const file = (await stat(path)).isFile()
    ? { name: id, sha256: await sha256OfFile(path), fromS, toS }
    : undefined;
  return { id, file, ...identified(rig), calibration: "files", analysis, rig };
}

export async function readSource(request: SourceRequest, options: SourceOptions = {}): Promise<Source> {
  const { path, label = path } = request;
  const read = isSession(path) ? await readSession(request, options) : await readFile(request, options);
  const analysis = restated(read.analysis, options.referenceAmplitude);
  return { ...read, analysis, path, label, specimen: analysis.specimen, results: analysis.results };
}

/** A guessed unit or a garbled file bears on the verdict. */
export const readingWarnings = ({ label, analysis }: Source): Warning[] =>
  analysis.warnings.map(({ code, message }) => ({ code, message: `${label}: ${message}` }));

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
