import { basename } from "node:path";
import type { CsvDialect } from "../../core/csv-text.ts";
import { identified } from "../../core/identification.ts";
import { sliceRecording, type Recording } from "../../core/recording.ts";
import { phrase } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { samplesCsv, samplesJson, type Batches } from "../../formats/export/samples.ts";
import { samplesUff } from "../../formats/export/uff-writer.ts";
import { readRecording } from "../../formats/read-recording.ts";
import type { ReadOptions } from "../../formats/table/table.ts";
import { unitsOf } from "../../kinds/run.ts";
import { latestRig, readSamples } from "../../pipeline/session-samples.ts";
import { markedResults, sessionProvenance } from "../../storage/annotations.ts";
import { isSession, openSession } from "../../storage/session-reader.ts";
import { resultsUff } from "./result-curves.ts";
import { resultsCsv } from "./result-tables.ts";

export const EXPORT_FORMATS = ["csv", "json", "uff"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions extends ReadOptions {
  format: ExportFormat;
  dialect?: CsvDialect;
  fromS?: number;
  toS?: number;
  /** Told what was assumed about another instrument's file. */
  onRemark?: (text: string) => void;
}

async function* within(batches: Batches, { fromS, toS = Infinity }: ExportOptions): AsyncIterable<Recording> {
  for await (const batch of batches) {
    if (batch.timeS[0] >= toS) return;
    yield fromS === undefined && toS === Infinity ? batch : sliceRecording(batch, fromS, toS);
  }
}

async function openSamples(
  path: string,
  options: ExportOptions,
): Promise<{ read: () => Batches; about: object }> {
  if (isSession(path)) {
    const session = await openSession(path);
    const { id, startedAt, operator } = session.manifest;
    const [rig, identification] = [await latestRig(session), identified(await sessionProvenance(session))];
    return {
      read: () => readSamples(session, rig),
      about: { session: { id, startedAt, operator, rig, ...identification } },
    };
  }
  const { recording, assumptions, warnings } = await readRecording(path, options);
  for (const remark of [...assumptions, ...warnings.map(({ message }) => message)])
    options.onRemark?.(remark);
  return { read: () => [recording], about: { source: basename(path) } };
}

/** The calibrated samples of a session, in bounded memory; or those of another instrument's file. */
export async function* exportSamples(path: string, options: ExportOptions): AsyncIterable<string> {
  const { read, about } = await openSamples(path, options);
  const batches = () => within(read(), options);
  if (options.format === "uff") yield* samplesUff(batches, basename(path));
  else if (options.format === "json") yield* samplesJson(batches(), about);
  else yield* samplesCsv(batches(), options.dialect);
}

/** The stored results of a session's latest revision. Excluded runs are kept, with the reason. */
export async function* exportResults(path: string, options: ExportOptions): AsyncIterable<string> {
  if (!isSession(path)) {
    throw new RigError(
      "no-session",
      phrase`${{ path }} is not a session, so it has no stored results. Analyse it to get them.`,
    );
  }
  const { fromS = -Infinity, toS = Infinity } = options;
  const session = await openSession(path);
  const results = (await markedResults(session)).filter(({ startS }) => startS >= fromS && startS < toS);
  const [rig, provenance] = [await latestRig(session), await sessionProvenance(session)];
  const sources = [
    {
      source: basename(path),
      results,
      stiffnessUnits: unitsOf(results),
      specimen: rig.specimen,
      ...provenance,
    },
  ];
  if (options.format === "uff") yield* resultsUff(sources);
  else if (options.format === "csv") yield resultsCsv(sources, options.dialect);
  else {
    const { id, startedAt, operator, simulated } = session.manifest;
    const about = { id, startedAt, operator, rig, ...identified(provenance) };
    yield `${JSON.stringify({ version: 1, session: about, simulated, results }, null, 2)}\n`;
  }
}
