// A session of 2000 runs has 50 MB of results. They are read once, and after that only what has been added.
import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { RunResult } from "../../runs/kinds.ts";
import { readCheckedLines } from "../../storage/checked-lines.ts";
import { unlessMissing } from "../../storage/files.ts";
import { resultsFile } from "../../storage/session-layout.ts";
import type { Session } from "../../storage/session-types.ts";
import { isRunResult } from "../../storage/stored-shapes.ts";

/** A page shows two sessions at most, and a lab has a few pages open. */
const LISTS_KEPT = 6;

interface RunList {
  /** Tells the file from one that has taken its place. */
  identity: string;
  readBytes: number;
  runs: { brief: RunResult; startByte: number }[];
}

/** By the path of their file, the one last used at the end. */
const lists = new Map<string, Promise<RunList | undefined>>();

function withoutTrace({ trace, decay, ...result }: RunResult): RunResult {
  return {
    ...result,
    trace: { ...trace, x: [], y: [] },
    decay: decay && { ...decay, points: [], turningPoints: [] },
  } as RunResult;
}

async function readOn(path: string, sessionId: string, known?: RunList): Promise<RunList> {
  const file = await unlessMissing(path, stat(path));
  const identity = `${sessionId} ${file?.ino} ${file?.birthtimeMs}`;
  const hasOnlyGrown = known?.identity === identity && known.readBytes <= (file?.size ?? 0);
  const list = hasOnlyGrown ? known : { identity, readBytes: 0, runs: [] };
  for await (const { value, end } of readCheckedLines(path, isRunResult, list.readBytes)) {
    if (value) list.runs.push({ brief: withoutTrace(value), startByte: list.readBytes });
    list.readBytes = end;
  }
  return list;
}

/** Requests for one file take turns, so that none reads what another just has. */
function runList(path: string, sessionId: string): Promise<RunList> {
  const list = Promise.resolve(lists.get(path)).then((known) => readOn(path, sessionId, known));
  lists.delete(path);
  lists.set(
    path,
    list.catch(() => undefined),
  );
  for (const stale of [...lists.keys()].slice(0, -LISTS_KEPT)) lists.delete(stale);
  return list;
}

/** A revision's results without their traces and a decay's half cycles, which are most of their size. */
export async function briefResults({ dir, manifest }: Session, revision: number): Promise<RunResult[]> {
  return (await runList(join(dir, resultsFile(revision)), manifest.id)).runs.map(({ brief }) => brief);
}

/** Some of a revision's results in full. */
export async function wholeResults(
  { dir, manifest }: Session,
  revision: number,
  wanted: number[],
): Promise<RunResult[]> {
  const path = join(dir, resultsFile(revision));
  const { runs } = await runList(path, manifest.id);
  const results: RunResult[] = [];
  for (const { startByte } of runs.filter(({ brief }) => wanted.includes(brief.run))) {
    for await (const { value } of readCheckedLines(path, isRunResult, startByte)) {
      if (value) results.push(value);
      break;
    }
  }
  return results;
}
