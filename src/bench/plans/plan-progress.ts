import { createHash } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { z } from "zod";
import { fileError } from "../../core/rig-error.ts";
import { identificationText, identified, replacing } from "../../core/identification.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { readJson, writeJson } from "../../storage/files.ts";
import type { DrivenRig } from "./driven-rig.ts";
import type { Plan } from "./plan-schema.ts";
import type { PlanStatus } from "./plan-status.ts";

export const outcomeSchema = z.enum(["pass", "marginal", "fail", "error", "aborted"]);

export const stepReportSchema = z.object({
  name: z.string(),
  outcome: outcomeSchema.optional(),
  detail: z.string().optional(),
  runs: z.array(z.object({ session: z.string(), run: z.int() })),
});

const progressSchema = z.object({
  version: z.literal(1),
  simulated: z.boolean().optional(),
  outcome: outcomeSchema.optional(),
  steps: z.array(stepReportSchema),
  record: z.string().optional(),
});

type Progress = z.output<typeof progressSchema>;

/** The rig that a plan starts from, with the part that is now in it. */
export function rigForPlans(bench: Pick<DrivenRig, "firstRig" | "status">): Rig {
  const { serial, factors } = bench.status().session;
  return { ...bench.firstRig, serial, factors };
}

/** Progress belongs to one plan on one specimen and rig: a change to any of them starts afresh. */
export function progressFile(dataDir: string, plan: Plan, rig: Rig): string {
  // What the plan's steps set themselves is whatever the last pass left.
  const own = identified(...plan.steps);
  const part = identificationText(identified(rig, { ...replacing(own, {}), serial: own.serial && "" }));
  const key = createHash("sha256").update(
    JSON.stringify([plan, rig.name, rig.specimen, ...(part ? [part] : [])]),
  );
  return join(dataDir, "plans", "progress", `${key.digest("hex").slice(0, 16)}.json`);
}

/** Undefined if the plan never ran, or ran to its end. */
export async function interruptedProgress(path: string): Promise<Progress | undefined> {
  const { data } = progressSchema.safeParse(await readJson(path));
  return data?.outcome === undefined ? data : undefined;
}

/** A rehearsal on the simulator leaves the progress of a real rig as it is. */
export async function saveProgress(
  path: string,
  { name, outcome, steps, record }: PlanStatus,
  simulated: boolean,
): Promise<void> {
  if (simulated && (await interruptedProgress(path))?.simulated === false) return;
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  const savedAt = new Date().toISOString();
  await writeJson(path, { version: 1, name, savedAt, simulated, outcome, steps, record });
}
