import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { setImmediate as yieldTurn, setTimeout as sleep } from "node:timers/promises";
import { SampleStream } from "../../pipeline/sample-stream.ts";
import { replacing } from "../../core/identification.ts";
import { aboutFile } from "../../formats/read-table.ts";
import { sessionProvenance } from "../../storage/annotations.ts";
import { latestRig } from "../../pipeline/session-samples.ts";
import { fileCapture, type FileOptions } from "../../results/sources/file-capture.ts";
import { fileJournal } from "../../results/sources/file-journal.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { isSession, openSession } from "../../storage/session-reader.ts";
import type { JournalRecord } from "../../storage/session-types.ts";
import type { SessionOptions } from "../bench-sessions.ts";

/** Something to replay, as the records of a journal. */
export interface Tape extends Pick<SessionOptions, "replay" | "simulated"> {
  rig: Rig;
  records(): AsyncIterable<JournalRecord> | Iterable<JournalRecord>;
  /** What was assumed about another instrument's file. */
  remarks: string[];
}

async function fileTape(path: string, options: FileOptions): Promise<Tape> {
  const captured = await fileCapture(path, options);
  const { rig, records } = await aboutFile(path, () => fileJournal(captured, options, basename(path)));
  const { simulated, assumptions, warnings } = captured;
  const remarks = [...assumptions, ...warnings.map(({ message }) => message)];
  return { rig, records, replay: { of: basename(path) }, simulated, remarks };
}

/** Opens a session or a file. A session keeps its own rig unless `options.rig` replaces it. */
export async function openTape(path: string, options: FileOptions = {}): Promise<Tape> {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  if (!isSession(path) && !isFolder) return fileTape(path, options);
  const session = await openSession(path);
  const { id, startedAt, simulated, replayOf, original } = session.manifest;
  return {
    rig: options.rig ?? (await latestRig(session)),
    records: () => session.records(),
    replay: {
      of: replayOf ?? original?.name ?? id,
      testedAt: startedAt,
      ...replacing(session.manifest.rig, await sessionProvenance(session)),
    },
    simulated,
    remarks: [],
  };
}

/** The rest of the process gets a turn at least this often. */
const MAX_TURN_MS = 20;

/** A tape's records, each when its samples are due by the device's clock at `speed` times real time. What was not kept takes no time. */
export async function* paced(tape: Tape, speed: number, signal: AbortSignal): AsyncIterable<JournalRecord> {
  const clock = Number.isFinite(speed) ? new SampleStream(tape.rig) : undefined;
  const startMs = performance.now();
  let turnMs = startMs;
  let omittedS = 0;
  let wasOmitted = false;
  for await (const record of tape.records()) {
    const last = clock?.take(record).findLast((item) => item.kind === "samples");
    // Each device tells of the same stretch.
    if (record.kind === "omitted" && !wasOmitted) omittedS += record.seconds;
    wasOmitted = record.kind === "omitted";
    const dueMs = startMs + (1000 * ((last?.timeS.at(-1) ?? 0) - omittedS)) / speed;
    const nowMs = performance.now();
    if (dueMs - nowMs >= 1) await sleep(dueMs - nowMs, undefined, { signal }).catch(() => undefined);
    else if (nowMs - turnMs > MAX_TURN_MS) turnMs = await yieldTurn(nowMs);
    if (signal.aborted) return;
    yield record;
  }
}
