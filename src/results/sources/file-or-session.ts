// Sessions bring libraries that take longer to load than a file takes to analyse, so they are loaded on demand.
import { stat } from "node:fs/promises";
import { phrase } from "../../core/phrase.ts";
import type { Recording } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { readRecording } from "../../formats/read-recording.ts";
import type { ReadOptions, Remarks } from "../../formats/table/table.ts";
import { isSessionFolder } from "../../storage/session-layout.ts";
import { restated, type Analysis } from "../analysis.ts";
import { analyseFile } from "./analyse-file.ts";
import type { AnalyseOptions } from "./file-capture.ts";

async function namesSession(path: string): Promise<boolean> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  if (!isFolder) return /\.rigscope$/i.test(path);
  if (isSessionFolder(path)) return true;
  throw new RigError("no-session", phrase`${{ path }} is not a session. Name a session or a file in it.`);
}

/** The runs in another instrument's file, a session's folder or a session file. Rejects with a RigError where there are none. */
export async function analysePath(path: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const analyse = (await namesSession(path))
    ? (await import("./analyse-session.ts")).analyseSession
    : analyseFile;
  return restated(await analyse(path, options), options.referenceAmplitude);
}

/**
 * The samples in another instrument's file, or the calibrated samples of a session, which needs no options.
 * Rejects with a RigError that names the option to give where a file is ambiguous.
 */
export async function readPath(
  path: string,
  options: ReadOptions = {},
): Promise<{ recording: Recording } & Remarks<string>> {
  if (!(await namesSession(path))) return readRecording(path, options);
  return (await import("./session-recording.ts")).sessionRecording(path, options);
}
