/** A step is stored as it was judged. Exclusions are applied whenever it is shown, so that including a run undoes them. */
import { join } from "node:path";
import { sizeOf } from "../../storage/files.ts";
import { FILES } from "../../storage/session-layout.ts";
import { inWorker } from "../../workers/in-worker.ts";
import { isJudged } from "./judge.ts";
import { interruptedProgress } from "./plan-progress.ts";
import type { Limit } from "./plan-schema.ts";
import type { StepReport } from "./plan-status.ts";

const storedRuns = inWorker<typeof import("./stored-runs.ts")>(new URL("stored-runs.ts", import.meta.url));

/** The steps as they stand with today's exclusions. `planned` has each step's limits. */
export async function reviewSteps(
  dataDir: string,
  steps: StepReport[],
  planned: { limits: Limit[] }[],
): Promise<StepReport[]> {
  const sessions = [...new Set(steps.flatMap(({ runs }) => runs.map(({ session }) => session)))];
  const sizes = await Promise.all(
    sessions.map((session) => sizeOf(join(dataDir, session, FILES.annotations))),
  );
  const annotated = sessions.filter((_, index) => sizes[index] > 0);
  if (annotated.length === 0) return steps;
  return storedRuns(
    "withoutExcluded",
    dataDir,
    steps,
    planned.map(({ limits }) => limits),
    annotated,
  );
}

/**
 * What a pass that resumes keeps of the interrupted one: at each step's place its report, unless it is to be done again.
 * Steps that passed on the simulator say nothing of a real rig, nor the reverse.
 */
export async function stepsToKeep(
  dataDir: string,
  progressFile: string,
  planned: { limits: Limit[] }[],
  simulated: boolean,
): Promise<{ kept: (StepReport | undefined)[]; record?: string }> {
  const progress = await interruptedProgress(progressFile);
  if (!progress || (progress.simulated ?? simulated) !== simulated) return { kept: [] };
  const steps = progress.steps.slice(0, planned.length);
  const reviewed = await reviewSteps(dataDir, steps, planned);
  return {
    kept: steps.map((step, i) => (isJudged(reviewed[i]) ? step : undefined)),
    record: progress.record,
  };
}
