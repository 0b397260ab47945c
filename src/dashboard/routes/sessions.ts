import { z } from "zod";
import type { Lab } from "../../bench/bench-types.ts";
import { decimal } from "../../core/yaml-text.ts";
import { DOWNLOAD_KINDS, sessionDownload } from "../../results/archive/downloads.ts";
import { importIntoCatalogue } from "../../results/archive/import-into-catalogue.ts";
import { LookBack } from "../../results/archive/look-back.ts";
import { sessionCatalogue } from "../../results/archive/session-catalogue.ts";
import { dataPath } from "../requests/data-path.ts";
import { Download, route } from "../requests/route.ts";

const whole = decimal(z.int().min(1));
const positive = decimal(z.number().positive());

const ofSession = z.object({ session: z.string(), revision: whole.optional() });
const ofStretch = ofSession.extend({ fromS: decimal(), toS: decimal() });
const ofWindow = ofStretch.extend({ channel: z.string().optional() });

const lookBack = ({ dataDir }: Lab, { session, revision }: z.output<typeof ofSession>) =>
  LookBack.open(dataDir, dataPath(dataDir, session), revision);

export const routes = [
  route({ method: "GET", path: "/sessions", handle: ({ lab }) => sessionCatalogue(lab.dataDir) }),
  route({
    method: "GET",
    path: "/sessions/detail",
    input: ofSession,
    handle: async ({ lab, input }) => (await lookBack(lab, input)).detail(),
  }),
  route({
    method: "GET",
    path: "/sessions/results",
    input: ofSession.extend({ run: z.union([whole, z.array(whole).max(100)]) }),
    handle: async ({ lab, input }) => (await lookBack(lab, input)).results([input.run].flat()),
  }),
  route({
    method: "GET",
    path: "/sessions/outline",
    input: ofSession,
    handle: async ({ lab, input }) => (await lookBack(lab, input)).outline(),
  }),
  route({
    method: "GET",
    path: "/sessions/trace",
    input: ofStretch,
    handle: async ({ lab, input }) =>
      (await lookBack(lab, input)).trace({ fromS: input.fromS, toS: input.toS }),
  }),
  route({
    method: "GET",
    path: "/sessions/analysis",
    input: ofWindow.extend({ setPointN: decimal(z.number().min(0)).optional() }),
    handle: async ({ lab, input }) => (await lookBack(lab, input)).analyse(input),
  }),
  route({
    method: "GET",
    path: "/sessions/spectrogram",
    input: ofWindow.extend({ frameS: positive.optional(), topHz: positive.optional() }),
    handle: async ({ lab, input }) => (await lookBack(lab, input)).spectrogram(input),
  }),
  route({
    method: "GET",
    path: "/sessions/download",
    input: z.object({
      session: z.string(),
      kind: z.enum(DOWNLOAD_KINDS),
      dialect: z.enum(["comma", "semicolon"]).default("comma"),
    }),
    handle: async ({ lab, input: { session, kind, dialect } }) => {
      const { name, content } = await sessionDownload(dataPath(lab.dataDir, session), kind, dialect);
      return new Download(name, content, { inline: kind === "report" });
    },
  }),
  route({
    method: "POST",
    path: "/sessions/import",
    input: z.object({ file: z.string() }),
    handle: ({ lab, input }) => importIntoCatalogue(lab.dataDir, dataPath(lab.dataDir, input.file)),
  }),
];
