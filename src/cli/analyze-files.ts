import { extname } from "node:path";
import { messageOf, RigError } from "../core/rig-error.ts";
import type { Document } from "../documents/document.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { checkPictureName, writePicture } from "../formats/export/picture.ts";
import { analysisCharts, severalFilesCharts } from "../results/analysis-charts.ts";
import type { Analysis } from "../results/analysis.ts";
import { curvesCsv, resultsUff } from "../results/export/result-curves.ts";
import { resultsCsv } from "../results/export/result-tables.ts";
import type { FileOptions } from "../results/sources/file-capture.ts";
import { checkOutputPath } from "./output-path.ts";
import { AS_FLAGS } from "./wording.ts";

interface Flags {
  plot?: string;
  out?: string;
  curves?: string;
  european?: boolean;
  run?: number;
}

/** Called before the analysis, so that a slip in a name costs no waiting. */
export function checkNames({ plot, out, curves }: Flags, sources: string[]): void {
  if (plot !== undefined) checkPictureName(plot);
  if (out !== undefined && !/\.(csv|json|uff)$/i.test(out)) {
    throw new RigError(
      "unknown-export-format",
      `Cannot write results to ${out}. End the name in .csv, .json or .uff.`,
    );
  }
  if (curves !== undefined && !/\.csv$/i.test(curves))
    throw new RigError("unknown-export-format", `Cannot write curves to ${curves}. End the name in .csv.`);
  for (const path of [plot, out, curves]) if (path !== undefined) checkOutputPath(path, sources);
}

/** A source that gave no result is still drawn, so that one can see why. */
export async function drawRefusal(
  { plot }: Flags,
  { source, error }: { source: string; error: RigError },
  options: FileOptions,
): Promise<void> {
  if (plot === undefined) return;
  const { refusalPicture } = await import("../results/spectra/refusal-picture.ts");
  const reason = messageOf(error, AS_FLAGS);
  const picture = await refusalPicture(source, options, reason);
  if (!picture) return;
  await writePicture(plot, picture, `No result. ${reason}`);
  console.error(`Drew the samples in ${plot}.`);
}

export async function writeFiles(
  { plot, out, curves, european, run }: Flags,
  analyses: Analysis[],
  printed: { json: () => object; text: () => Document },
): Promise<void> {
  if (plot !== undefined) {
    const charts = analyses.length === 1 ? analysisCharts(analyses[0], run) : severalFilesCharts(analyses);
    const text = printed.text();
    await writePicture(plot, {
      ...text,
      sections: [{ blocks: [{ kind: "charts", charts }] }, ...text.sections],
    });
  }
  const dialect = european ? "semicolon" : "comma";
  if (curves !== undefined) await writeParts([curvesCsv(analyses, dialect)], curves);
  if (out === undefined) return;
  const ending = extname(out).toLowerCase();
  if (ending === ".uff") return writeParts(resultsUff(analyses), out);
  if (ending === ".json") return writeParts([`${JSON.stringify(printed.json(), null, 2)}\n`], out);
  return writeParts([resultsCsv(analyses, dialect)], out);
}
