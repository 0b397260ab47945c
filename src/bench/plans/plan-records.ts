/** The outcomes of every pass through a plan, kept for each rig in the data folder. */
import { randomUUID } from "node:crypto";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { fileError, RigError } from "../../core/rig-error.ts";
import { rigId } from "../../rig/rig-file.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { readJson, unlessMissing, writeJson } from "../../storage/files.ts";
import { outcomeOfSteps } from "./judge.ts";
import { stepReportSchema } from "./plan-progress.ts";
import { reviewSteps } from "./plan-review.ts";
import { limitSchema } from "./plan-schema.ts";
import type { Outcome, PlanStatus } from "./plan-status.ts";

/** The older ones stay on the disk. */
const LISTED = 20;
const RECORD_NAME = /^\d{8}T\d{9}Z-[0-9a-f]{4}$/;

const recordSchema = z.object({
  version: z.literal(1),
  name: z.string(),
  rig: z.string(),
  specimen: z.string().optional(),
  simulated: z.boolean(),
  endedAt: z.iso.datetime(),
  /** The limits are kept with the steps, since the plan's file may change. */
  steps: z.array(stepReportSchema.extend({ limits: z.array(limitSchema) })),
});

type Stored = z.output<typeof recordSchema>;

/** One pass, as it stands with today's exclusions. */
export type PlanRecord = PlanStatus &
  Omit<Stored, "version" | "steps"> & { record: string; outcome: Outcome };

export const recordsDir = (dataDir: string, rig: Rig) => join(dataDir, "plans", "outcomes", rigId(rig));

/** Such names sort by time. */
export const newRecordName = () =>
  `${new Date().toISOString().replace(/[-:.]/g, "")}-${randomUUID().slice(0, 4)}`;

export async function saveRecord(
  dataDir: string,
  rig: Rig,
  record: string,
  pass: Omit<Stored, "version" | "rig" | "endedAt">,
): Promise<void> {
  const dir = recordsDir(dataDir, rig);
  const path = join(dir, `${record}.json`);
  await mkdir(dir, { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  await writeJson(path, { version: 1, rig: rig.name, endedAt: new Date().toISOString(), ...pass });
}

async function findRecord(dataDir: string, rig: Rig, record: string): Promise<PlanRecord | undefined> {
  if (!RECORD_NAME.test(record)) return undefined;
  const { data } = recordSchema.safeParse(await readJson(join(recordsDir(dataDir, rig), `${record}.json`)));
  if (!data) return undefined;
  const { name, specimen, simulated, endedAt } = data;
  const steps = await reviewSteps(dataDir, data.steps, data.steps);
  return { name, rig: data.rig, specimen, simulated, endedAt, outcome: outcomeOfSteps(steps), steps, record };
}

export async function readRecord(dataDir: string, rig: Rig, record: string): Promise<PlanRecord> {
  const found = await findRecord(dataDir, rig, record);
  if (found) return found;
  throw new RigError(
    "outcomes-not-found",
    "This rig has no such outcomes. Choose from those on the Plans page.",
  );
}

/** The newest first. */
export async function latestRecords(dataDir: string, rig: Rig): Promise<PlanRecord[]> {
  const dir = recordsDir(dataDir, rig);
  const files = (await unlessMissing(dir, readdir(dir))) ?? [];
  const names = files.map((file) => file.replace(/\.json$/, "")).filter((name) => RECORD_NAME.test(name));
  const found = await Promise.all(
    names
      .sort()
      .slice(-LISTED)
      .map((name) => findRecord(dataDir, rig, name)),
  );
  return found.filter((record) => record !== undefined).sort((a, b) => b.endedAt.localeCompare(a.endedAt));
}
