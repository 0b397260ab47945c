import { z } from "zod";
import { parseYaml } from "../../core/yaml-text.ts";
import { withSessionPaths } from "../../gearbox/calculations.ts";
import { descriptionSchema } from "../../gearbox/description.ts";
import { readExamples } from "../../gearbox/examples.ts";
import { bearingSessions } from "../../gearbox/view-calls.ts";
import { inWorker } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { route } from "../requests/route.ts";

const gearboxWork = inWorker<typeof import("../../gearbox/view-calls.ts")>(
  new URL("../../gearbox/view-calls.ts", import.meta.url),
);

const text = z.string().max(50_000);
const parse = (yaml: string) => parseYaml(yaml, descriptionSchema, "The description");

export const routes = [
  route({ method: "GET", path: "/gearbox/examples", handle: readExamples }),
  route({ method: "GET", path: "/gearbox/sessions", handle: ({ lab }) => bearingSessions(lab.dataDir) }),
  route({
    method: "POST",
    path: "/gearbox/sheet",
    readOnly: true,
    input: z.object({ calculation: z.enum(["pair", "strength", "supports", "life", "synthesis"]), text }),
    handle: ({ input, lab }) => {
      const description = withSessionPaths(parse(input.text), (name) => dataPath(lab.dataDir, name));
      return gearboxWork("sheetOf", input.calculation, description);
    },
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
      content: await gearboxWork("profilesOf", calculation, parse(text), format, dialect),
    }),
  }),
];
