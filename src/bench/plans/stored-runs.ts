/** Holds a plan's steps against what their sessions now say. It reads whole sessions, so it is for another thread. */
import { join } from "node:path";
import { counted } from "../../core/number-text.ts";
import { messageOf } from "../../core/rig-error.ts";
import type { RunResult } from "../../runs/kinds.ts";
import { exclusions } from "../../storage/annotations.ts";
import { LIVE_REVISION } from "../../storage/session-layout.ts";
import { openSession } from "../../storage/session-reader.ts";
import { isJudged, judgeStep } from "./judge.ts";
import type { Limit } from "./plan-schema.ts";
import type { StepReport } from "./plan-status.ts";

/** Reads each thing once for each session. */
function oncePerSession<Value>(read: (session: string) => Promise<Value>) {
  const known = new Map<string, Promise<Value>>();
  return (session: string) => {
    const value = known.get(session) ?? read(session);
    known.set(session, value);
    return value;
  };
}

function judgedAgain(step: StepReport, limits: Limit[], results: (RunResult | undefined)[]): StepReport {
  const { length } = step.runs;
  if (results.length === 0) {
    const detail =
      length === 1
        ? `Its only run is excluded: ${step.runs[0].excludedBecause}`
        : `All its ${length} runs are excluded.`;
    return { ...step, outcome: "error", detail };
  }
  const found = results.filter((result) => result !== undefined);
  if (found.length < results.length) {
    return {
      ...step,
      outcome: "error",
      detail: "A run is excluded, and another is missing from its session.",
    };
  }
  const { outcome, detail } = judgeStep(limits, found);
  return {
    ...step,
    outcome,
    detail: `${detail}; ${length - found.length} of ${counted(length, "run")} excluded`,
  };
}

/** Marks the excluded runs, and judges a step that has any by the rest. Only the `annotated` sessions can have some. */
export async function withoutExcluded(
  dataDir: string,
  steps: StepReport[],
  limits: Limit[][],
  annotated: string[],
): Promise<StepReport[]> {
  // A plan knows its runs by the numbers that they were recorded under.
  const open = (session: string) => openSession(join(dataDir, session));
  const resultsOf = oncePerSession(async (session) => (await open(session)).results(LIVE_REVISION));
  const excludedIn = oncePerSession(async (session) =>
    exclusions(annotated.includes(session) ? await (await open(session)).annotations(LIVE_REVISION) : []),
  );
  const review = async (step: StepReport, index: number): Promise<StepReport> => {
    const runs = await Promise.all(
      step.runs.map(async ({ session, run }) => ({
        session,
        run,
        excludedBecause: (await excludedIn(session)).get(run),
      })),
    );
    const kept = runs.filter(({ excludedBecause }) => !excludedBecause);
    if (kept.length === runs.length) return step;
    if (!isJudged(step)) return { ...step, runs };
    const results = kept.map(async ({ session, run }) =>
      (await resultsOf(session)).find((result) => result.run === run),
    );
    return judgedAgain({ ...step, runs }, limits[index], await Promise.all(results));
  };
  const unreadable = (step: StepReport, error: unknown): StepReport =>
    isJudged(step) ? { ...step, outcome: "error", detail: messageOf(error) } : step;
  return Promise.all(
    steps.map((step, index) => review(step, index).catch((error: unknown) => unreadable(step, error))),
  );
}
