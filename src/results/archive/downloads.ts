import { createReadStream } from "node:fs";
import { basename, join } from "node:path";
import type { CsvDialect } from "../../core/csv-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { SESSION_FILE_ENDING } from "../../storage/session-file.ts";
import { FILES } from "../../storage/session-layout.ts";
import { streamInWorker } from "../../workers/in-worker.ts";
import { openStored } from "./stored-session.ts";

const report = streamInWorker<typeof import("../report/report.ts")>(
  new URL("../report/report.ts", import.meta.url),
);
const handOver = streamInWorker<typeof import("./hand-over.ts")>(new URL("./hand-over.ts", import.meta.url));
const tables = streamInWorker<typeof import("../export/export.ts")>(
  new URL("../export/export.ts", import.meta.url),
);
const packing = streamInWorker<typeof import("../../storage/session-file.ts")>(
  new URL("../../storage/session-file.ts", import.meta.url),
);

interface Offer {
  ending: string;
  make: (dir: string, dialect: CsvDialect) => AsyncIterable<Uint8Array>;
}

const OFFERS = {
  everything: { ending: ".zip", make: (dir, dialect) => handOver("handOverZip", dir, dialect) },
  report: { ending: "_report.html", make: (dir, dialect) => report("sessionReport", dir, dialect) },
  results: {
    ending: "_results.csv",
    make: (dir, dialect) => tables("exportResults", dir, { format: "csv", dialect }),
  },
  samples: {
    ending: "_samples.csv",
    make: (dir, dialect) => tables("exportSamples", dir, { format: "csv", dialect }),
  },
  session: { ending: SESSION_FILE_ENDING, make: (dir) => packing("packSession", dir) },
} satisfies Record<string, Offer>;

export type DownloadKind = keyof typeof OFFERS | "original";
export const DOWNLOAD_KINDS = [...Object.keys(OFFERS), "original"] as DownloadKind[];

/** Something to hand over from a session's latest revision, and the name to save it under. A worker thread makes it. */
export async function sessionDownload(dir: string, kind: DownloadKind, dialect: CsvDialect) {
  const { original } = (await openStored(dir)).manifest;
  if (kind === "original") {
    if (original) return { name: original.name, content: createReadStream(join(dir, FILES.original)) };
    throw new RigError(
      "no-original",
      "This session was recorded, and not made from a file. Download its samples.",
    );
  }
  const { ending, make }: Offer = OFFERS[kind];
  return { name: basename(dir) + ending, content: make(dir, dialect) };
}
