import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { packageFile } from "../../core/package-files.ts";
import { fileError, RigError } from "../../core/rig-error.ts";
import { readYamlFile } from "../../core/yaml-file.ts";
import { parseYaml } from "../../core/yaml-text.ts";
import { writeWhole } from "../../storage/files.ts";
import { planSchema, type Plan } from "./plan-schema.ts";

/** A plan that came with rigscope, or one in the data folder. */
export interface PlanFile {
  file: string;
  shipped: boolean;
}

/** A file name that is safe on every system, and cannot lead out of its folder. */
const PLAN_NAME = /^[\p{L}\p{N}][\p{L}\p{N} ._,()+-]{0,99}\.ya?ml$/iu;

export const shippedPlansDir = () => packageFile("examples", "plans");
const ownPlansDir = (dataDir: string) => join(dataDir, "plans");

export function readPlanFile(path: string, name?: string): Plan {
  return readYamlFile(path, planSchema, name);
}

export function planPath(dataDir: string, { file, shipped }: PlanFile): string {
  if (PLAN_NAME.test(file)) return join(shipped ? shippedPlansDir() : ownPlansDir(dataDir), file);
  throw new RigError(
    "bad-plan-name",
    "A plan's file name has letters, digits and dashes, and ends in .yaml. Rename it.",
  );
}

/** The lab's own plans, then the shipped ones. */
export async function planFiles(dataDir: string): Promise<PlanFile[]> {
  const filesIn = async (dir: string, shipped: boolean) =>
    (await readdir(dir).catch(() => []))
      .filter((file) => PLAN_NAME.test(file))
      .sort()
      .map((file) => ({ file, shipped }));
  return [...(await filesIn(ownPlansDir(dataDir), false)), ...(await filesIn(shippedPlansDir(), true))];
}

/** Keeps a plan in the data folder, if it is sound. */
export async function savePlan(dataDir: string, file: string, text: string): Promise<void> {
  const path = planPath(dataDir, { file, shipped: false });
  parseYaml(text, planSchema, file);
  await mkdir(ownPlansDir(dataDir), { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  await writeWhole(path, text);
}
