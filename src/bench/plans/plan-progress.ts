import { createHash } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { z } from "zod";
import { fileError } from "../../core/rig-error.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { readJson, writeJson } from "../../storage/files.ts";
import type { PlanStatus, StepReport } from "../bench-types.ts";
import type { Plan } from "./plan-schema.ts";

const outcome = z.enum(["pass", "marginal", "fail", "error", "aborted"]).optional();

const progressSchema = z.object({
  version: z.literal(1),
  outcome,
  steps: z.array(
    z.object({
      name: z.string(),
      outcome,
      detail: z.string().optional(),
      runs: z.array(z.object({ session: z.string(), run: z.int() })),
    }),
  ),
});

/** Progress belongs to one plan on one specimen and rig: a change to any of them starts afresh. */
export function progressFile(dataDir: string, plan: Plan, rig: Rig): string {
  const key = createHash("sha256").update(JSON.stringify([plan, rig.name, rig.specimen]));
  return join(dataDir, "plans", "progress", `${key.digest("hex").slice(0, 16)}.json`);
}

export function isJudged({ outcome: ended }: StepReport): boolean {
  return ended === "pass" || ended === "marginal" || ended === "fail";
}

/** The steps of an interrupted plan. There are none if it never ran, or ran to its end. */
export async function interruptedSteps(path: string): Promise<StepReport[]> {
  const { data } = progressSchema.safeParse(await readJson(path));
  return data && data.outcome === undefined ? data.steps : [];
}

export async function saveProgress(path: string, { name, outcome: ended, steps }: PlanStatus): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  await writeJson(path, { version: 1, name, savedAt: new Date().toISOString(), outcome: ended, steps });
}
