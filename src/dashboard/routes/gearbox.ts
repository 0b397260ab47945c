import { z } from "zod";
import { withSessionPaths } from "../../bench/gearbox/calculations.ts";
import { descriptionSchema } from "../../bench/gearbox/description.ts";
import { readExamples } from "../../bench/gearbox/examples.ts";
import { bearingSessions } from "../../bench/gearbox/view-calls.ts";
import { inWorker } from "../../bench/in-worker.ts";
import { parseYaml } from "../../core/yaml-text.ts";
import { dataPath } from "../data-path.ts";
import { route } from "../route.ts";

const CALLS = new URL("../../bench/gearbox/view-calls.ts", import.meta.url);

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
      return inWorker(CALLS, "sheetOf", input.calculation, description);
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
      content: await inWorker<string>(CALLS, "profilesOf", calculation, parse(text), format, dialect),
    }),
  }),
];
