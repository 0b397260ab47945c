import { messageOf } from "../../core/rig-error.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { describeLimit } from "./judge.ts";
import { planFiles, planPath, readPlanFile, type PlanFile } from "./plan-files.ts";
import { interruptedProgress, isJudged, progressFile } from "./plan-progress.ts";
import { readySteps } from "./plan-steps.ts";

export interface PlanListing extends PlanFile {
  name?: string;
  steps?: { name: string; repeats: number; limits: string[] }[];
  /** Of an interrupted run, which resumes after them. */
  stepsDone?: number;
  /** Why it cannot run on this rig. */
  fault?: string;
}

async function listing(dataDir: string, planFile: PlanFile, rig: Rig): Promise<PlanListing[]> {
  const path = planPath(dataDir, planFile);
  try {
    const plan = readPlanFile(path, planFile.file);
    if (plan.kind !== rig.kind) return [];
    const steps = readySteps(plan, rig).map(({ name, repeats, limits }) => ({
      name,
      repeats,
      limits: limits.map(describeLimit),
    }));
    const earlier = (await interruptedProgress(progressFile(dataDir, plan, rig)))?.steps ?? [];
    return [{ ...planFile, name: plan.name, steps, stepsDone: earlier.filter(isJudged).length }];
  } catch (error) {
    return [{ ...planFile, fault: messageOf(error) }];
  }
}

/** The plans for a rig's kind. One with a mistake is listed with it. */
export async function listPlans(dataDir: string, rig: Rig): Promise<PlanListing[]> {
  const files = await planFiles(dataDir);
  return (await Promise.all(files.map((planFile) => listing(dataDir, planFile, rig)))).flat();
}
