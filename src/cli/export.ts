import { Option, type Command } from "commander";
import { extname } from "node:path";
import { RigError } from "../core/rig-error.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { EXPORT_FORMATS, exportResults, exportSamples } from "../results/export/export.ts";
import { packSession } from "../storage/session-file.ts";
import { openSession } from "../storage/session-reader.ts";
import { addReadOptions, addWindowOptions, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { checkOutputPath } from "./output-path.ts";

const FORMATS = [...EXPORT_FORMATS, "rigscope"] as const;

interface Flags extends FileFlags {
  format?: (typeof FORMATS)[number];
  out?: string;
  european?: boolean;
  results?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope export SESSION --format csv > samples.csv
  rigscope export SESSION --european --out samples.csv
  rigscope export SESSION --results --out results.json
  rigscope export SESSION --out monday.rigscope
  rigscope export beam.lvm --out beam.uff`;

async function pack(source: string, { out, from, to, results }: Flags): Promise<void> {
  if (out === undefined || from !== undefined || to !== undefined || results) {
    throw new RigError(
      "whole-session",
      "A session file holds the whole session. Give --out NAME.rigscope, and no --from, --to or --results.",
    );
  }
  await writeParts(packSession((await openSession(source)).dir), out);
}

/** A name such as samples.xlsx promises what a CSV file would not keep. */
function formatOf({ format, out = "" }: Flags): (typeof FORMATS)[number] {
  const ending = extname(out).slice(1).toLowerCase();
  if (/^(xlsx?|ods|mat|wav|lvm|tdms|h5|parquet)$/.test(ending)) {
    throw new RigError(
      "unknown-export-format",
      `Cannot write .${ending} files. End the name in .csv, which a spreadsheet opens, or in .json or .uff.`,
    );
  }
  return format ?? FORMATS.find((known) => known === ending) ?? "csv";
}

async function run(source: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined) checkOutputPath(flags.out, [source]);
  const format = formatOf(flags);
  if (format === "rigscope") return pack(source, flags);
  const options = {
    ...fileOptionsOf(flags),
    format,
    dialect: flags.european ? "semicolon" : "comma",
    onRemark: (text: string) => console.error(text),
  } as const;
  await writeParts((flags.results ? exportResults : exportSamples)(source, options), flags.out);
}

export function define(command: Command): void {
  command
    .description("write a session's samples or results as CSV, JSON or UFF 58, or all of it as one file")
    .argument("<session>", "a session, or another instrument's file to convert")
    .addOption(new Option("--format <format>", "by default, as --out ends, or else csv").choices(FORMATS))
    .option("--out <file>", "write here, and not to standard output")
    .option("--european", "CSV with semicolons and decimal commas")
    .option("--results", "one row a run, in place of the samples");
  addReadOptions(addWindowOptions(command)).addHelpText("after", EXAMPLES).action(run);
}
