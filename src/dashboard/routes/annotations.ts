import { z } from "zod";
import { annotate, annotationSchema, readSessionNotes } from "../../bench/session-notes.ts";
import { decimal } from "../../core/yaml-text.ts";
import { dataPath } from "../data-path.ts";
import { route } from "../route.ts";

export const routes = [
  route({
    method: "GET",
    path: "/annotations",
    input: z.object({ session: z.string(), revision: decimal(z.int().min(1)).optional() }),
    handle: ({ lab, input }) => readSessionNotes(dataPath(lab.dataDir, input.session), input.revision),
  }),
  route({
    method: "POST",
    path: "/annotations",
    input: z.object({ session: z.string(), annotation: annotationSchema }),
    handle: ({ lab, input }) => annotate(dataPath(lab.dataDir, input.session), input.annotation),
  }),
];
