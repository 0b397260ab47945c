import { z } from "zod";
import { decimal } from "../../core/yaml-text.ts";
import { annotate, annotationSchema } from "../../results/archive/session-notes.ts";
import { LOOKUPS } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { answersInWorker } from "../requests/json-answers.ts";
import { route } from "../requests/route.ts";

const notes = answersInWorker<typeof import("../../results/archive/session-notes.ts")>(
  new URL("../../results/archive/session-notes.ts", import.meta.url),
  LOOKUPS,
);

export const routes = [
  route({
    method: "GET",
    path: "/annotations",
    input: z.object({ session: z.string(), revision: decimal(z.int().min(1)).optional() }),
    handle: ({ lab, input }) =>
      notes("readSessionNotes", dataPath(lab.dataDir, input.session), input.revision),
  }),
  route({
    method: "POST",
    path: "/annotations",
    input: z.object({ session: z.string(), annotation: annotationSchema }),
    handle: async ({ lab, input }) => {
      await annotate(dataPath(lab.dataDir, input.session), input.annotation);
      if (input.annotation.kind !== "note")
        await Promise.all(lab.benches().map((bench) => bench.reviewPlan()));
    },
  }),
];
