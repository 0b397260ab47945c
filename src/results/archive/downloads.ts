import { basename } from "node:path";
import type { CsvDialect } from "../../core/csv-text.ts";
import { packSession, SESSION_FILE_ENDING } from "../../storage/session-file.ts";
import { inWorker } from "../../workers/in-worker.ts";
import { exportResults, exportSamples } from "../export/export.ts";
import { openStored } from "./look-back.ts";

const reportWork = inWorker<typeof import("../report/report.ts")>(
  new URL("../report/report.ts", import.meta.url),
);

const handOverWork = inWorker<typeof import("./hand-over.ts")>(new URL("./hand-over.ts", import.meta.url));

type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

interface Offer {
  ending: string;
  make: (dir: string, dialect: CsvDialect) => Content | Promise<Content>;
}

const OFFERS = {
  everything: {
    ending: ".zip",
    make: (dir, dialect) => handOverWork("handOverZip", dir, dialect),
  },
  report: {
    ending: "_report.html",
    make: (dir, dialect) => reportWork("sessionReport", dir, dialect),
  },
  results: { ending: "_results.csv", make: (dir, dialect) => exportResults(dir, { format: "csv", dialect }) },
  samples: { ending: "_samples.csv", make: (dir, dialect) => exportSamples(dir, { format: "csv", dialect }) },
  session: { ending: SESSION_FILE_ENDING, make: packSession },
} satisfies Record<string, Offer>;

export type DownloadKind = keyof typeof OFFERS;
export const DOWNLOAD_KINDS = Object.keys(OFFERS) as DownloadKind[];

/** Something to hand over from a session's latest revision, and the name to save it under. */
export async function sessionDownload(dir: string, kind: DownloadKind, dialect: CsvDialect) {
  await openStored(dir);
  const { ending, make }: Offer = OFFERS[kind];
  return { name: basename(dir) + ending, content: await make(dir, dialect) };
}
