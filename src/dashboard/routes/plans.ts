import { z } from "zod";
import { planPath, readPlanFile } from "../../bench/plans/plan-files.ts";
import { outcomesFile } from "../../bench/plans/plan-outcomes.ts";
import { latestRecords, readRecord } from "../../bench/plans/plan-records.ts";
import { readYamlText } from "../../core/yaml-file.ts";
import { inWorker, LOOKUPS } from "../../workers/in-worker.ts";
import { rigForPlans } from "../../bench/plans/plan-progress.ts";
import { answersInWorker } from "../requests/json-answers.ts";
import { Download, findBench, route } from "../requests/route.ts";

const listing = answersInWorker<typeof import("../../bench/plans/plan-listing.ts")>(
  new URL("../../bench/plans/plan-listing.ts", import.meta.url),
  LOOKUPS,
);

const planFiles = inWorker<typeof import("../../bench/plans/plan-files.ts")>(
  new URL("../../bench/plans/plan-files.ts", import.meta.url),
  LOOKUPS,
);

export const routes = [
  route({
    method: "GET",
    path: "/benches/:bench/plans",
    input: z.object({ bench: z.string() }),
    handle: ({ lab, input }) => {
      const bench = findBench(lab, input.bench);
      return listing("listPlans", lab.dataDir, rigForPlans(bench), bench.status().simulated);
    },
  }),
  route({
    method: "GET",
    path: "/benches/:bench/plans/outcomes",
    input: z.object({ bench: z.string() }),
    handle: async ({ lab, input }) => {
      const bench = findBench(lab, input.bench);
      await bench.reviewPlan();
      return latestRecords(lab.dataDir, bench.rig);
    },
  }),
  route({
    method: "GET",
    path: "/benches/:bench/plans/outcomes/:record",
    input: z.object({
      bench: z.string(),
      record: z.string(),
      format: z.enum(["csv", "junit", "json"]).default("json"),
      dialect: z.enum(["comma", "semicolon"]).optional(),
    }),
    handle: async ({ lab, input }) => {
      const record = await readRecord(lab.dataDir, findBench(lab, input.bench).rig, input.record);
      const { name, text } = outcomesFile(record, input.format, input.dialect);
      return new Download(name, text);
    },
  }),
  route({
    method: "POST",
    path: "/benches/:bench/plans/start",
    input: z.object({
      bench: z.string(),
      file: z.string(),
      shipped: z.boolean(),
      restart: z.boolean().default(false),
    }),
    handle: ({ lab, input }) => {
      void findBench(lab, input.bench).startPlan(readPlanFile(planPath(lab.dataDir, input)), input);
    },
  }),
  route({
    method: "GET",
    path: "/plans/file",
    input: z.object({ file: z.string(), shipped: z.stringbool() }),
    handle: ({ lab, input }) => new Download(input.file, readYamlText(planPath(lab.dataDir, input))),
  }),
  route({
    method: "POST",
    path: "/plans/file",
    input: z.object({ file: z.string(), text: z.string().max(100_000) }),
    handle: ({ lab, input }) => planFiles("savePlan", lab.dataDir, input.file, input.text),
  }),
];
