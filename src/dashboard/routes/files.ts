import { basename, extname } from "node:path";
import { z } from "zod";
import type { DroppedOptions } from "../../bench/analyse/dropped-file.ts";
import type { Lab } from "../../bench/bench-types.ts";
import { inWorker } from "../../bench/in-worker.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { dataPath } from "../data-path.ts";
import { Download, findBench, route } from "../route.ts";

const WORK = new URL("../../bench/analyse/dropped-file.ts", import.meta.url);

const bounded = (least: number) => decimal(z.number().min(least).max(1e9)).optional();

const settingsSchema = z.object({
  file: z.string().min(1).max(1000),
  test: z.enum(["decay", "stiffness"]).optional(),
  time: label.optional(),
  timeUnit: z.enum(["s", "ms", "us", "ns", "min", "h", "d"]).optional(),
  rateHz: bounded(1e-3),
  signal: label.optional(),
  signalUnit: label.optional(),
  force: label.optional(),
  forceUnit: label.optional(),
  separator: z.enum(["tab", "semicolon", "bar", "comma", "space"]).optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  encoding: label.optional(),
  sheet: label.optional(),
  /** A name in the catalogue; or `bench`, for the specimen that is on it. */
  specimen: label.optional(),
  bench: label.optional(),
  setPointN: bounded(1),
  fromS: bounded(-1e9),
  toS: bounded(-1e9),
  lowHz: bounded(0),
  highHz: bounded(0),
  run: decimal(z.number().int().min(1)).optional(),
  dialect: z.enum(["comma", "semicolon"]).default("comma"),
});

type Settings = z.output<typeof settingsSchema>;

function work<Result>(name: string, lab: Lab, settings: Settings, last?: unknown): Promise<Result> {
  const { file, bench, lowHz = 0, highHz = Infinity, run, dialect, ...rest } = settings;
  const options: DroppedOptions = {
    ...rest,
    specimen: bench === undefined ? rest.specimen : findBench(lab, bench).rig.specimen,
    bandHz: lowHz > 0 || highHz < Infinity ? [Math.min(lowHz, highHz), Math.max(lowHz, highHz)] : undefined,
  };
  return inWorker(WORK, name, dataPath(lab.dataDir, file), options, last);
}

const stemOf = (file: string) => basename(file, extname(file));

export const routes = [
  route({
    method: "GET",
    path: "/files/preview",
    input: settingsSchema,
    handle: ({ lab, input }) => work("previewFile", lab, input),
  }),
  route({
    method: "GET",
    path: "/files/analysis",
    input: settingsSchema,
    handle: ({ lab, input }) => work("analyseDropped", lab, input, input.run),
  }),
  route({
    method: "GET",
    path: "/files/results",
    input: settingsSchema,
    handle: async ({ lab, input }) =>
      new Download(
        `${stemOf(input.file)}-results.csv`,
        await work<string>("droppedResultsCsv", lab, input, input.dialect),
      ),
  }),
  route({
    method: "GET",
    path: "/files/report",
    input: settingsSchema,
    handle: async ({ lab, input }) =>
      new Download(`${stemOf(input.file)}-report.html`, await work<string>("droppedReport", lab, input)),
  }),
];
