import { join } from "node:path";
import { kindOf, type Specimen } from "../runs/kinds.ts";
import { exclusions, provenanceOf } from "./annotations.ts";
import { readCheckedLines } from "./checked-lines.ts";
import { copiedWhileRecordingAt } from "./copy-mark.ts";
import { sizeOf } from "./files.ts";
import { FILES, resultsFile } from "./session-layout.ts";
import type { HealthEntry, Manifest, Session, SessionState } from "./session-types.ts";
import { isHealthEntry, isRunResult } from "./stored-shapes.ts";

/** What a list shows of a session, and what it can be searched by. */
export interface SessionSummary extends Omit<Manifest, "version" | "rig" | "reading"> {
  state: SessionState;
  /** It is a copy that was taken at this time, in ISO 8601, so the original may hold more. */
  copiedWhileRecordingAt?: string;
  rig: string;
  /** With what tells the sessions of a series apart, such as the film. */
  specimen?: string;
  revision: number;
  runs: number;
  excluded: number;
  notes: string[];
  /** As last noted, which after a crash is a few seconds before the end. */
  health?: HealthEntry["health"];
  durationS?: number;
}

/** Room for several entries, in case the last is torn. */
const HEALTH_TAIL_BYTES = 2000;

async function lastHealth({ dir }: Session): Promise<HealthEntry | undefined> {
  const path = join(dir, FILES.health);
  const start = Math.max(0, (await sizeOf(path)) - HEALTH_TAIL_BYTES);
  let last: HealthEntry | undefined;
  for await (const { value } of readCheckedLines(path, isHealthEntry, start)) last = value ?? last;
  return last;
}

/** Results are only ever appended, so a list that is asked for again reads only the new ones. */
const counted = new Map<string, { bytes: number; runs: number }>();

export async function countRuns({ dir, manifest }: Session, revision: number): Promise<number> {
  const path = join(dir, resultsFile(revision));
  const key = `${manifest.id} ${path}`;
  let { bytes, runs } = counted.get(key) ?? { bytes: 0, runs: 0 };
  for await (const { value, end } of readCheckedLines(path, isRunResult, bytes)) {
    bytes = end;
    if (value) runs++;
  }
  counted.set(key, { bytes, runs });
  return runs;
}

/** By the device's rate where it is known: a simulation or a replay may have run faster than the host's clock. */
function durationS({ hostMs, health }: HealthEntry, rateHz: number | undefined): number {
  return rateHz === undefined ? hostMs / 1000 : (health.samples + health.missingSamples) / rateHz;
}

export function specimenText(specimen: Specimen | undefined): string | undefined {
  const variant = specimen && kindOf(specimen).settings?.variant?.(specimen);
  return variant ? `${specimen.name}, ${variant}` : specimen?.name;
}

export async function summariseSession(session: Session): Promise<SessionSummary> {
  const { version, rig, reading, ...manifest } = session.manifest;
  const [latest] = (await session.revisions()).slice(-1);
  const annotations = await session.annotations();
  const last = await lastHealth(session);
  const { serial, factors } = provenanceOf(session.manifest, annotations);
  return {
    ...{ ...manifest, serial, factors },
    state: await session.state(),
    copiedWhileRecordingAt: await copiedWhileRecordingAt(session.dir),
    rig: rig.name,
    specimen: specimenText(latest.rig.specimen),
    revision: latest.revision,
    runs: await countRuns(session, latest.revision),
    excluded: exclusions(annotations).size,
    notes: annotations.flatMap((entry) => (entry.kind === "note" ? entry.text : [])),
    health: last?.health,
    durationS: last
      ? durationS(last, version === 1 ? rig.rateHz : undefined)
      : (latest.reading ?? reading)?.durationS,
  };
}
