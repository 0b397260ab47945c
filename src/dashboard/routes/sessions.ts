import { z } from "zod";
import type { Lab } from "../../bench/bench-types.ts";
import { decimal } from "../../core/yaml-text.ts";
import { DOWNLOAD_KINDS, sessionDownload } from "../../results/archive/downloads.ts";
import { inWorker, Lane, LOOKUPS } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { answersInWorker } from "../requests/json-answers.ts";
import { Download, route } from "../requests/route.ts";
import { densityOptionsOf, spectrumInput } from "../requests/spectrum-input.ts";
import { tableInput } from "../requests/table-input.ts";

const inArchive = (file: string) => new URL(`../../results/archive/${file}`, import.meta.url);

type LookBack = typeof import("../../results/archive/look-back.ts");
const lookBack = answersInWorker<LookBack>(inArchive("look-back.ts"));
const lookBackText = inWorker<LookBack>(inArchive("look-back.ts"));
const zoom = answersInWorker<LookBack>(inArchive("look-back.ts"), LOOKUPS);
const runs = answersInWorker<typeof import("../../results/archive/session-detail.ts")>(
  inArchive("session-detail.ts"),
  LOOKUPS,
);
const catalogue = answersInWorker<typeof import("../../results/archive/session-catalogue.ts")>(
  inArchive("session-catalogue.ts"),
  LOOKUPS,
);
const imports = inWorker<typeof import("../../results/archive/import-into-catalogue.ts")>(
  inArchive("import-into-catalogue.ts"),
  // Imports take turns only within one thread.
  new Lane(1, { closesIdle: true }),
);

const whole = decimal(z.int().min(1));
const positive = decimal(z.number().positive());

const ofSession = z.object({ session: z.string(), revision: whole.optional() });
const ofStretch = ofSession.extend({ fromS: decimal(), toS: decimal() });
const ofWindow = ofStretch.extend({ channel: z.string().optional() });

const listPart = z.object({ offset: decimal(z.int().min(0)).optional(), limit: whole.optional() });

const at = ({ dataDir }: Lab, { session, revision }: z.output<typeof ofSession>) => ({
  dataDir,
  dir: dataPath(dataDir, session),
  revision,
});

export const routes = [
  route({
    method: "GET",
    path: "/sessions",
    input: listPart,
    handle: ({ lab, input }) => catalogue("sessionCatalogue", lab.dataDir, input),
  }),
  route({
    method: "GET",
    path: "/sessions/detail",
    input: ofSession.extend(listPart.shape),
    handle: ({ lab, input }) => runs("sessionDetail", at(lab, input), input),
  }),
  route({
    method: "GET",
    path: "/sessions/results",
    input: ofSession.extend({ run: z.union([whole, z.array(whole).max(100)]) }),
    handle: ({ lab, input }) => runs("sessionResults", at(lab, input), [input.run].flat()),
  }),
  route({
    method: "GET",
    path: "/sessions/outline",
    input: ofSession,
    handle: ({ lab, input }) => lookBack("outlineOf", at(lab, input)),
  }),
  route({
    method: "GET",
    path: "/sessions/trace",
    input: ofStretch,
    handle: ({ lab, input }) => zoom("traceOf", at(lab, input), { fromS: input.fromS, toS: input.toS }),
  }),
  route({
    method: "GET",
    path: "/sessions/analysis",
    input: ofWindow.extend({ setPointN: decimal(z.number().min(0)).optional() }),
    handle: ({ lab, input }) => lookBack("windowResults", at(lab, input), input),
  }),
  route({
    method: "GET",
    path: "/sessions/spectrum",
    input: ofWindow.extend(spectrumInput),
    handle: ({ lab, input }) => lookBack("windowSpectrum", at(lab, input), input, densityOptionsOf(input)),
  }),
  route({
    method: "GET",
    path: "/sessions/spectrum-lines",
    input: ofWindow.extend(spectrumInput),
    handle: async ({ lab, input }) =>
      new Download(
        "spectrum.csv",
        await lookBackText(
          "windowSpectrumCsv",
          at(lab, input),
          input,
          densityOptionsOf(input),
          input.dialect,
        ),
      ),
  }),
  route({
    method: "GET",
    path: "/sessions/spectrogram",
    input: ofWindow.extend({ frameS: positive.optional(), topHz: positive.optional() }),
    handle: ({ lab, input }) => lookBack("windowSpectrogram", at(lab, input), input),
  }),
  route({
    method: "GET",
    path: "/sessions/download",
    input: z.object({
      session: z.string(),
      kind: z.enum(DOWNLOAD_KINDS),
      fromS: decimal().optional(),
      toS: decimal().optional(),
      ...tableInput,
    }),
    handle: async ({ lab, input: { session, kind, ...options } }) => {
      const { name, content } = await sessionDownload(dataPath(lab.dataDir, session), kind, options);
      return new Download(name, content, { inline: kind === "report" });
    },
  }),
  route({
    method: "POST",
    path: "/sessions/import",
    input: z.object({ file: z.string() }),
    handle: ({ lab, input }) =>
      imports("importIntoCatalogue", lab.dataDir, dataPath(lab.dataDir, input.file)),
  }),
];
