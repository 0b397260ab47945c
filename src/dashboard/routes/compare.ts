import { basename } from "node:path";
import { z } from "zod";
import type { Lab } from "../../bench/bench-types.ts";
import { RigError } from "../../core/rig-error.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { inWorker, LOOKUPS, streamInWorker } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { answersInWorker } from "../requests/json-answers.ts";
import { mountingInput } from "../requests/mounting-input.ts";
import { Download, route } from "../requests/route.ts";
import type { Selection } from "../work/selection.ts";

type SelectionWork = typeof import("../work/selection.ts");
const SELECTION = new URL("../work/selection.ts", import.meta.url);
const selectionWork = inWorker<SelectionWork>(SELECTION);
const comparisons = answersInWorker<SelectionWork>(SELECTION);
const reportWork = streamInWorker<SelectionWork>(SELECTION);

const choices = answersInWorker<typeof import("../work/choices.ts")>(
  new URL("../work/choices.ts", import.meta.url),
  LOOKUPS,
);

/** No chain swings by more of its span. */
const MAX_AMPLITUDE = 0.1;

/** In a query, a name that is given once is not a list. */
const names = z.preprocess((input) => [input ?? []].flat(), z.array(z.string().max(1000)).max(500));

const relativeAmplitude = decimal(z.number().min(0).max(MAX_AMPLITUDE)).optional();

const selectionSchema = z.object({
  session: names,
  file: names,
  shared: names,
  model: names,
  specimen: label.optional(),
  ...mountingInput,
  /** One for each file, or empty where it has a gauge. */
  tension: z.preprocess(
    (input) => [input ?? []].flat().map((each) => (each === "" ? undefined : each)),
    z.array(decimal(z.number().min(0)).optional()).max(500),
  ),
  tolerance: decimal(z.number().min(0).max(50)).optional(),
  minAmplitude: relativeAmplitude,
  maxAmplitude: relativeAmplitude,
  fit: z.enum(["all", "none"]).default("all"),
  ask: z.literal("study").optional(),
  by: z.string().max(1000).optional(),
  within: z.string().max(1000).optional(),
  quantity: z.string().max(1000).optional(),
  at: relativeAmplitude,
  limit: decimal(z.number()).optional(),
  dialect: z.enum(["comma", "semicolon"]).optional(),
});

function amplitudeRangeOf({
  minAmplitude,
  maxAmplitude,
}: z.output<typeof selectionSchema>): Selection["amplitudeRange"] {
  if ((minAmplitude ?? maxAmplitude) === undefined) return undefined;
  const [least, greatest] = [minAmplitude ?? 0, maxAmplitude ?? MAX_AMPLITUDE];
  if (least < greatest) return [least, greatest];
  throw new RigError("empty-range", "The range of amplitude is empty. Give the smaller one first.");
}

function selectionOf({ dataDir, influx }: Lab, input: z.output<typeof selectionSchema>): Selection {
  const sessions = input.session.map((name) => ({ path: dataPath(dataDir, name), label: name }));
  const files = input.file.map((name, index) => {
    const setPointN = input.tension[index] || undefined;
    return { path: dataPath(dataDir, name), label: basename(name), setPointN };
  });
  const { ask, by, within, quantity, at, limit, dialect } = input;
  return {
    sources: [...sessions, ...files],
    shared: input.shared,
    influx,
    specimen: input.specimen === undefined ? undefined : { ...input.mounting, catalogue: input.specimen },
    frame: input.frame,
    tables: input.model.map((name) => dataPath(dataDir, name)),
    tolerance: input.tolerance === undefined ? undefined : input.tolerance / 100,
    amplitudeRange: amplitudeRangeOf(input),
    fit: input.fit === "all",
    study: ask && { by, within, quantity, at, limit, dialect },
  };
}

export const routes = [
  route({
    method: "GET",
    path: "/compare/choices",
    handle: ({ lab }) => choices("localChoices", lab.dataDir),
  }),
  route({
    method: "GET",
    path: "/compare/shared",
    handle: ({ lab: { dataDir, influx } }) => choices("sharedChoices", { dataDir, influx }),
  }),
  route({
    method: "POST",
    path: "/compare",
    readOnly: true,
    input: selectionSchema,
    handle: ({ lab, input }) => comparisons("compareSelection", selectionOf(lab, input)),
  }),
  route({
    method: "POST",
    path: "/compare/study",
    readOnly: true,
    input: selectionSchema,
    handle: ({ lab, input }) => comparisons("studySelection", selectionOf(lab, { ...input, ask: "study" })),
  }),
  route({
    method: "GET",
    path: "/compare/report",
    input: selectionSchema,
    handle: ({ lab, input }) =>
      new Download("comparison.html", reportWork("reportSelection", selectionOf(lab, input))),
  }),
  route({
    method: "POST",
    path: "/compare/specimens",
    input: selectionSchema.extend({ comparison: z.int().min(0), name: label }),
    handle: ({ lab, input }) =>
      selectionWork("saveSelection", selectionOf(lab, input), input.comparison, input.name),
  }),
];
