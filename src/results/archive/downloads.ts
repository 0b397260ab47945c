import { createReadStream } from "node:fs";
import { basename, join } from "node:path";
import type { CsvDialect } from "../../core/csv-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { SESSION_FILE_ENDING } from "../../storage/session-file.ts";
import { FILES } from "../../storage/session-layout.ts";
import { streamInWorker } from "../../workers/in-worker.ts";
import type { ExportOptions } from "../export/export.ts";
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

type Wanted = Pick<ExportOptions, "format" | "fromS" | "toS"> & { dialect: CsvDialect };

interface Offer {
  ending: string;
  /** It has a choice of formats, whose name ends the file's, and can be had for a window. */
  isTable?: boolean;
  make: (dir: string, wanted: Wanted) => AsyncIterable<Uint8Array>;
}

const OFFERS = {
  everything: { ending: ".zip", make: (dir, { dialect }) => handOver("handOverZip", dir, dialect) },
  report: { ending: "_report.html", make: (dir, { dialect }) => report("sessionReport", dir, dialect) },
  results: {
    ending: "_results.",
    isTable: true,
    make: (dir, wanted) => tables("exportResults", dir, wanted),
  },
  samples: {
    ending: "_samples.",
    isTable: true,
    make: (dir, wanted) => tables("exportSamples", dir, wanted),
  },
  session: { ending: SESSION_FILE_ENDING, make: (dir) => packing("packSession", dir) },
} satisfies Record<string, Offer>;

export type DownloadKind = keyof typeof OFFERS | "original";
export const DOWNLOAD_KINDS = [...Object.keys(OFFERS), "original"] as DownloadKind[];

/** Something to hand over from a session's latest revision, and the name to save it under. A worker thread makes it. */
export async function sessionDownload(dir: string, kind: DownloadKind, wanted: Wanted) {
  const { original } = (await openStored(dir)).manifest;
  const offer: Offer | undefined = kind === "original" ? undefined : OFFERS[kind];
  if (!offer?.isTable && (wanted.fromS ?? wanted.toS) !== undefined)
    throw new RigError(
      "whole-session",
      "This holds the whole session. For a window, ask for samples or results.",
    );
  if (offer) {
    const name = basename(dir) + offer.ending + (offer.isTable ? wanted.format : "");
    return { name, content: offer.make(dir, wanted) };
  }
  if (original) return { name: original.name, content: createReadStream(join(dir, FILES.original)) };
  throw new RigError(
    "no-original",
    "This session was recorded, and not made from a file. Download its samples.",
  );
}
