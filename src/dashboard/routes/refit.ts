import { z } from "zod";
import { refitSchema } from "../../bench/refitting.ts";
import { catalogueNames } from "../../rig/catalogue.ts";
import { findBench, route } from "../requests/route.ts";

export const routes = [
  route({ method: "GET", path: "/catalogue", handle: () => catalogueNames() }),
  route({
    method: "POST",
    path: "/benches/:bench/refit",
    input: refitSchema
      .extend({ bench: z.string() })
      .refine(
        ({ specimen, limits, keep }) => specimen ?? limits ?? keep,
        "must give a specimen or limits, or say what to keep",
      ),
    handle: async ({ lab, input }) => ({ rigFile: await findBench(lab, input.bench).refit(input) }),
  }),
];
