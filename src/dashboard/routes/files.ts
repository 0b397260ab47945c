import { basename, extname } from "node:path";
import { z } from "zod";
import type { Lab } from "../../bench/bench-types.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { isPlausibleDate } from "../../formats/stated-date.ts";
import { identificationFields } from "../../rig/identification-schema.ts";
import { TEST_IDS } from "../../runs/kinds.ts";
import { inWorker } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { answersInWorker } from "../requests/json-answers.ts";
import { mountingInput } from "../requests/mounting-input.ts";
import { Download, findBench, route } from "../requests/route.ts";
import { densityOptionsOf, spectrumInput } from "../requests/spectrum-input.ts";
import type { DroppedOptions } from "../work/dropped-file.ts";

type FileWork = typeof import("../work/dropped-file.ts");
const FILE_WORK = new URL("../work/dropped-file.ts", import.meta.url);
const fileWork = inWorker<FileWork>(FILE_WORK);
const fileAnswers = answersInWorker<FileWork>(FILE_WORK);

const bounded = (least: number) => decimal(z.number().min(least).max(1e9)).optional();

const settingsSchema = z.object({
  file: z.string().min(1).max(1000),
  test: z.enum(TEST_IDS).optional(),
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
  ...mountingInput,
  setPointN: bounded(1),
  fromS: bounded(-1e9),
  toS: bounded(-1e9),
  lowHz: bounded(0),
  highHz: bounded(0),
  run: decimal(z.number().int().min(1)).optional(),
  dialect: z.enum(["comma", "semicolon"]).default("comma"),
});

type Settings = z.output<typeof settingsSchema>;

function fileOf(lab: Lab, settings: Settings): [path: string, options: DroppedOptions] {
  const { file, bench, lowHz = 0, highHz = Infinity, run, dialect, ...rest } = settings;
  const onBench = bench === undefined ? undefined : findBench(lab, bench).rig;
  const options: DroppedOptions = {
    ...rest,
    ...(onBench && { specimen: onBench.specimen, frame: onBench.frame }),
    bandHz: lowHz > 0 || highHz < Infinity ? [Math.min(lowHz, highHz), Math.max(lowHz, highHz)] : undefined,
  };
  return [dataPath(lab.dataDir, file), options];
}

const spectrumSchema = settingsSchema.extend(spectrumInput);

function spectrumOf(lab: Lab, input: z.output<typeof spectrumSchema>) {
  return [...fileOf(lab, input), densityOptionsOf(input)] as const;
}

const keepSchema = settingsSchema.extend({
  ...identificationFields,
  operator: label.optional(),
  date: z.iso
    .datetime({ offset: true })
    .transform((text) => new Date(text))
    .refine(isPlausibleDate, "must lie between 1980 and today")
    .optional(),
});

const stemOf = (file: string) => basename(file, extname(file));

export const routes = [
  route({
    method: "GET",
    path: "/files/preview",
    input: settingsSchema,
    handle: ({ lab, input }) => fileAnswers("previewFile", ...fileOf(lab, input)),
  }),
  route({
    method: "GET",
    path: "/files/analysis",
    input: settingsSchema,
    handle: ({ lab, input }) => fileAnswers("analyseDropped", ...fileOf(lab, input), input.run),
  }),
  route({
    method: "GET",
    path: "/files/date",
    input: settingsSchema,
    handle: ({ lab, input }) => fileAnswers("droppedDate", ...fileOf(lab, input)),
  }),
  route({
    method: "POST",
    path: "/files/keep",
    input: keepSchema,
    handle: ({ lab, input }) => fileWork("keepDropped", lab.dataDir, ...fileOf(lab, input)),
  }),
  route({
    method: "GET",
    path: "/files/spectrum",
    input: spectrumSchema,
    handle: ({ lab, input }) => fileAnswers("droppedSpectrum", ...spectrumOf(lab, input)),
  }),
  route({
    method: "GET",
    path: "/files/spectrum-lines",
    input: spectrumSchema,
    handle: async ({ lab, input }) =>
      new Download(
        `${stemOf(input.file)}-spectrum.csv`,
        await fileWork("droppedSpectrumCsv", ...spectrumOf(lab, input), input.dialect),
      ),
  }),
  route({
    method: "GET",
    path: "/files/results",
    input: settingsSchema,
    handle: async ({ lab, input }) =>
      new Download(
        `${stemOf(input.file)}-results.csv`,
        await fileWork("droppedResultsCsv", ...fileOf(lab, input), input.dialect),
      ),
  }),
  route({
    method: "GET",
    path: "/files/report",
    input: settingsSchema,
    handle: async ({ lab, input }) =>
      new Download(
        `${stemOf(input.file)}-report.html`,
        await fileWork("droppedReport", ...fileOf(lab, input)),
      ),
  }),
];
