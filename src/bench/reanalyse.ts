import type { RunResult } from "../analysis/run-result.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { addRevision } from "../storage/revisions.ts";
import type { Revision, Session } from "../storage/session-types.ts";
import { analyseRun } from "./analyse-run.ts";
import { Pipeline, type PipelineOutput } from "./pipeline.ts";
import { latestRig } from "./session-samples.ts";

/** Works a session's results out again from its raw bytes, in bounded memory. Nothing is stored. */
export async function replayResults(session: Session, withRig?: Rig): Promise<RunResult[]> {
  const rig = withRig ?? (await latestRig(session));
  const pipeline = new Pipeline(rig, session.manifest);
  const results: RunResult[] = [];
  const analyse = ({ runs }: PipelineOutput) => {
    for (const result of runs.flatMap((run) => analyseRun(run, rig, session.manifest.startedAt))) {
      results.push({ run: results.length + 1, ...result });
    }
  };
  for await (const record of session.records()) analyse(pipeline.take(record));
  analyse(pipeline.end());
  return results;
}

/** Analyses a session with a corrected rig, and stores the results beside the earlier ones. */
export async function reanalyse(session: Session, rig: Rig, reason: string): Promise<Revision> {
  return addRevision(session, { reason, rig }, await replayResults(session, rig));
}
