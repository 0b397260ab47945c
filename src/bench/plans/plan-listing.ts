import { codeOf, messageOf } from "../../core/rig-error.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { describeLimit } from "./judge.ts";
import { planFiles, planPath, readPlanFile, type PlanFile } from "./plan-files.ts";
import { progressFile } from "./plan-progress.ts";
import { stepsToKeep } from "./plan-review.ts";
import { readySteps } from "./plan-steps.ts";

export interface PlanListing extends PlanFile {
  name?: string;
  steps?: { name: string; repeats: number; limits: string[] }[];
  /** Of an interrupted pass. They need not be its first steps. */
  stepsDone?: number;
  /** The numbers, from 1, of the steps that are still to do. */
  stepsLeft?: number[];
  /** Why it cannot run on this rig. */
  fault?: string;
}

async function listing(
  dataDir: string,
  planFile: PlanFile,
  rig: Rig,
  simulated: boolean,
): Promise<PlanListing[]> {
  const path = planPath(dataDir, planFile);
  try {
    const plan = readPlanFile(path, planFile.file);
    if (plan.kind !== rig.kind) return [];
    const ready = readySteps(plan, rig);
    const steps = ready.map(({ name, repeats, limits }) => ({
      name,
      repeats,
      limits: limits.map(describeLimit),
    }));
    const { kept } = await stepsToKeep(dataDir, progressFile(dataDir, plan, rig), ready, simulated);
    const stepsLeft = steps.flatMap((_, index) => (kept[index] ? [] : index + 1));
    return [{ ...planFile, name: plan.name, steps, stepsDone: steps.length - stepsLeft.length, stepsLeft }];
  } catch (error) {
    // An example for sensors that this rig lacks is no mistake of anyone's.
    if (planFile.shipped && codeOf(error) === "no-channel") return [];
    return [{ ...planFile, fault: messageOf(error) }];
  }
}

/** The plans for a rig's kind. One with a mistake is listed with it. */
export async function listPlans(dataDir: string, rig: Rig, simulated = false): Promise<PlanListing[]> {
  const files = await planFiles(dataDir);
  return (await Promise.all(files.map((planFile) => listing(dataDir, planFile, rig, simulated)))).flat();
}
