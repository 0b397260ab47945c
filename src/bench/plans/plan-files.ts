import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { packageFile } from "../../core/package-files.ts";
import { messageOf } from "../../core/rig-error.ts";
import { readYamlFile } from "../../core/yaml-file.ts";
import { planSchema, type Plan } from "./plan-schema.ts";

export function readPlanFile(path: string): Plan {
  return readYamlFile(path, planSchema);
}

export const shippedPlansDir = () => packageFile("examples", "plans");

export const ownPlansDir = (dataDir: string) => join(dataDir, "plans");

export type PlanFile = { file: string; shipped: boolean } & ({ plan: Plan } | { fault: string });

async function plansIn(dir: string, shipped: boolean): Promise<PlanFile[]> {
  const files = (await readdir(dir).catch(() => [])).filter((file) => /\.ya?ml$/i.test(file)).sort();
  return files.map((file) => {
    try {
      return { file, shipped, plan: readPlanFile(join(dir, file)) };
    } catch (error) {
      return { file, shipped, fault: messageOf(error).replace(join(dir, file), basename(file)) };
    }
  });
}

/** The lab's own plans, then the shipped ones. One with a mistake is listed with it. */
export async function listPlans(dataDir: string): Promise<PlanFile[]> {
  return [...(await plansIn(ownPlansDir(dataDir), false)), ...(await plansIn(shippedPlansDir(), true))];
}
