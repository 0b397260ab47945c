import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { renameWithRetry } from "../../core/rename.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { unlessMissing } from "../../storage/files.ts";
import { planFiles, planPath, readPlanFile } from "./plan-files.ts";
import { progressFile } from "./plan-progress.ts";
import { recordsDir } from "./plan-records.ts";

/** Outcomes, and an interrupted plan's place, are filed by the rig's name. This files them under its new one. */
export async function refilePlans(dataDir: string, before: Rig, name: string): Promise<void> {
  if (name === before.name) return;
  const after = { ...before, name };
  const [from, to] = [recordsDir(dataDir, before), recordsDir(dataDir, after)];
  for (const file of (await unlessMissing(from, readdir(from))) ?? []) {
    await mkdir(to, { recursive: true });
    await renameWithRetry(join(from, file), join(to, file));
  }
  const moveProgress = async (path: string) => {
    const plan = readPlanFile(path);
    await renameWithRetry(progressFile(dataDir, plan, before), progressFile(dataDir, plan, after));
  };
  // A plan that has a mistake, or never ran on this rig, has no place to keep.
  await Promise.allSettled((await planFiles(dataDir)).map((file) => moveProgress(planPath(dataDir, file))));
}
