import { z } from "zod";
import { inWorker } from "../../workers/in-worker.ts";
import { route } from "../requests/route.ts";
import { MAX_DESCRIPTION_LENGTH } from "../shared/gearbox-fields.ts";

const gearboxWork = inWorker<typeof import("../work/gearbox.ts")>(
  new URL("../work/gearbox.ts", import.meta.url),
);

const text = z.string().max(MAX_DESCRIPTION_LENGTH, `must have at most ${MAX_DESCRIPTION_LENGTH} characters`);

export const routes = [
  route({ method: "GET", path: "/gearbox/examples", handle: () => gearboxWork("readExamples") }),
  route({
    method: "GET",
    path: "/gearbox/sessions",
    handle: ({ lab }) => gearboxWork("bearingSessions", lab.dataDir),
  }),
  route({
    method: "POST",
    path: "/gearbox/sheet",
    readOnly: true,
    input: z.object({ calculation: z.enum(["pair", "strength", "supports", "life", "synthesis"]), text }),
    handle: ({ input, lab }) => gearboxWork("sheetOf", input.calculation, input.text, lab.dataDir),
  }),
  route({
    method: "POST",
    path: "/gearbox/profiles",
    readOnly: true,
    input: z.object({
      calculation: z.enum(["pair", "synthesis"]),
      text,
      format: z.enum(["csv", "svg", "dxf"]),
      dialect: z.enum(["comma", "semicolon"]).default("comma"),
    }),
    handle: async ({ input: { calculation, text, format, dialect } }) => ({
      content: await gearboxWork("profilesOf", calculation, text, format, dialect),
    }),
  }),
];
