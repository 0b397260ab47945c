import type { ClockError } from "../../acquisition/health-counter.ts";
import { Pipeline, type PipelineOutput } from "../../pipeline/pipeline.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { RunResult } from "../../runs/kinds.ts";
import type { Reading } from "../../storage/original.ts";
import { addRevision } from "../../storage/revisions.ts";
import type { Revision, Session } from "../../storage/session-types.ts";
import { analyse, numbered, type UnnumberedResult } from "../analyse.ts";
import { analyseOriginal } from "./analyse-original.ts";

async function replay(session: Session, rig: Rig, clockError?: ClockError) {
  const pipeline = new Pipeline(rig, { ...session.manifest, clockError });
  const results: UnnumberedResult[] = [];
  const keep = ({ captures }: PipelineOutput) =>
    results.push(...captures.flatMap((capture) => analyse(capture, rig)));
  for await (const record of session.records()) keep(pipeline.take(record));
  keep(pipeline.end());
  return { results: numbered(results), clockError: pipeline.stream.clockError };
}

/** Works a session's results out again from its raw bytes, in bounded memory. Nothing is stored. */
export async function replayResults(session: Session, withRig?: Rig): Promise<RunResult[]> {
  const [{ rig: own, reading }] = (await session.revisions()).slice(-1);
  if (reading)
    return (await analyseOriginal(session.dir, session, { rig: own, reading }, { rig: withRig })).results;
  const rig = withRig ?? own;
  const { results, clockError } = await replay(session, rig);
  // A wrong clock takes time to show, and was wrong for the first runs too.
  return clockError ? (await replay(session, rig, clockError)).results : results;
}

/** Analyses a session with a corrected rig, and stores the results beside the earlier ones. */
export async function reanalyse(
  session: Session,
  rig: Rig,
  reason: string,
  readAs?: Reading,
): Promise<Revision> {
  const reading = readAs ?? (await session.revisions()).at(-1)?.reading;
  if (!reading) return addRevision(session, { reason, rig }, await replayResults(session, rig));
  const { results } = await analyseOriginal(session.dir, session, { rig, reading });
  return addRevision(session, { reason, rig, reading }, results);
}
