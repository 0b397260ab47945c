import { z } from "zod";
import { planPath, readPlanFile, savePlan } from "../../bench/plans/plan-files.ts";
import { listPlans } from "../../bench/plans/plan-listing.ts";
import { readYamlText } from "../../core/yaml-file.ts";
import { Download, findBench, route } from "../requests/route.ts";

export const routes = [
  route({
    method: "GET",
    path: "/benches/:bench/plans",
    input: z.object({ bench: z.string() }),
    handle: ({ lab, input }) => listPlans(lab.dataDir, findBench(lab, input.bench).firstRig),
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
    handle: ({ lab, input }) => savePlan(lab.dataDir, input.file, input.text),
  }),
];
