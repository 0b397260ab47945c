// Another instrument's file as a session: its own bytes, its samples as a journal, and the results that `analyseFile` gives.
import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, join, parse } from "node:path";
import type { FileDate } from "../../core/file-origin.ts";
import { identified, type Identification } from "../../core/identification.ts";
import { VERSION } from "../../core/package-files.ts";
import { renameWithRetry } from "../../core/rename.ts";
import { aboutFile, parseTable, readBytes } from "../../formats/read-table.ts";
import { statedDate, unixDate } from "../../formats/stated-date.ts";
import { SECONDS_PER } from "../../formats/time/time-unit.ts";
import { annotate, sessionProvenance } from "../../storage/annotations.ts";
import { appendChecked } from "../../storage/checked-lines.ts";
import { syncFolder, writeJson, writeWhole } from "../../storage/files.ts";
import { withDraft } from "../../storage/import-session.ts";
import { encodeFrames } from "../../storage/journal-frames.ts";
import { choicesSchema, type Reading } from "../../storage/original.ts";
import { addRevision } from "../../storage/revisions.ts";
import { FILES, LIVE_REVISION, newJournalFile, resultsFile } from "../../storage/session-layout.ts";
import { listSessions } from "../../storage/session-list.ts";
import type { Manifest, Session } from "../../storage/session-types.ts";
import { newSessionDir } from "../../storage/session-writer.ts";
import { restated } from "../analysis.ts";
import { analyseCaptured } from "../sources/analyse-file.ts";
import { sha256Of } from "../sources/analyse-original.ts";
import { tableCapture, type AnalyseOptions } from "../sources/file-capture.ts";
import { fileJournal } from "../sources/file-journal.ts";

export interface ImportOptions extends Omit<AnalyseOptions, "reference">, Identification {
  operator?: string;
  /** When the test was made. By default as the file states it, or else when it was last changed. */
  date?: Date;
}

export interface KeptFile {
  dir: string;
  /** The same bytes and window make no second session. With other choices they make a revision of the first. */
  outcome: "imported" | "revised" | "already-here";
}

async function capturedWithDate(path: string, options: ImportOptions) {
  const bytes = await readBytes(path);
  // A reader may turn bytes round where they lie.
  const table = await parseTable(Buffer.from(bytes), options);
  const captured = tableCapture(table, options);
  const { number, unit = "s" } = captured.columns.time ?? {};
  const stamps = table.columns.find((column) => column.number === number);
  const firstS = stamps && stamps.values[0] * (stamps.isClock ? 1 : SECONDS_PER[unit]);
  const stated = unixDate(table.statedStartS) ?? statedDate(bytes) ?? unixDate(firstS);
  const dated: FileDate = {
    date: (options.date ?? stated ?? (await stat(path)).mtime).toISOString(),
    datedBy: options.date ? "user" : stated ? "content" : "modification",
  };
  return { bytes, captured, dated };
}

/** The date that `importFile` would give it. */
export const fileDate = async (path: string, options: ImportOptions) =>
  (await capturedWithDate(path, options)).dated;

async function readFile(path: string, options: ImportOptions) {
  const { bytes, captured, dated } = await capturedWithDate(path, options);
  const analysis = restated(analyseCaptured(path, captured, options), options.referenceAmplitude);
  const { rig, columns, records } = fileJournal(captured, { rig: options.rig });
  const { timeS } = captured.asRead.capture;
  const [firstS, lastS] = [timeS[0], timeS[timeS.length - 1]];
  const { fromS = firstS, toS = Infinity } = options;
  const reading: Reading = {
    choices: choicesSchema.parse(options),
    columns,
    durationS: lastS - firstS,
    assumptions: analysis.assumptions,
    warnings: analysis.warnings,
  };
  return {
    ...{ bytes, dated, analysis, rig, reading, sha256: sha256Of(bytes) },
    window: { fromS: fromS > firstS ? fromS : undefined, toS: toS <= lastS ? toS : undefined },
    journal: () => Buffer.concat([...records()].flatMap(encodeFrames)),
  };
}

type ReadFile = Awaited<ReturnType<typeof readFile>>;

const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** Brings the session that holds the file already up to date with what was chosen now. */
async function revise(session: Session, read: ReadFile, given: Identification): Promise<KeptFile["outcome"]> {
  const known = identified(await sessionProvenance(session));
  if (!isSame(known, identified(known, given)))
    await annotate(session.dir, { kind: "identify", reason: "Imported again", ...identified(known, given) });
  const { rig, reading, analysis } = read;
  const [latest] = (await session.revisions()).slice(-1);
  const isAsBefore =
    // To choose nothing is not to take back what was confirmed.
    isSame(reading.choices, {}) ||
    isSame(latest.reading?.choices, reading.choices) ||
    (isSame(latest.rig.specimen, rig.specimen) && isSame(await session.results(), analysis.results));
  if (isAsBefore) return "already-here";
  const journal = newJournalFile();
  await writeWhole(join(session.dir, journal), read.journal());
  const reason = "Imported again, with other choices";
  await addRevision(session, { reason, rig, reading: { ...reading, journal } }, analysis.results);
  return "revised";
}

/** Keeps a file in a data folder, whole or not at all. Rejects as `analyseFile` does where it has no run. */
export async function importFile(path: string, dataDir: string, options: ImportOptions): Promise<KeptFile> {
  const read = await aboutFile(path, () => readFile(path, options));
  const { bytes, analysis, rig, reading, sha256, window } = read;
  const { date, datedBy } = read.dated;
  const name = basename(path);
  return withDraft(dataDir, async (draft) => {
    const twin = (await listSessions(dataDir)).find(
      ({ manifest: { original } }) =>
        original?.sha256 === sha256 && original.fromS === window.fromS && original.toS === window.toS,
    );
    if (twin) return { dir: twin.dir, outcome: await revise(twin, read, options) };
    const manifest: Manifest = {
      version: 3,
      id: randomUUID(),
      startedAt: date,
      host: hostname(),
      softwareVersion: VERSION,
      operator: options.operator,
      ...identified(options.rig, options),
      simulated: analysis.simulated,
      original: { name, sha256, ...window, datedBy, importedAt: new Date().toISOString() },
      rig,
      reading,
    };
    await writeWhole(join(draft, FILES.original), bytes);
    await writeWhole(join(draft, FILES.journal), read.journal());
    await appendChecked(join(draft, resultsFile(LIVE_REVISION)), analysis.results);
    await writeJson(join(draft, FILES.manifest), manifest);
    await syncFolder(draft);
    const dir = newSessionDir(dataDir, parse(name).name, new Date(date));
    await renameWithRetry(draft, dir);
    return { dir, outcome: "imported" };
  });
}
