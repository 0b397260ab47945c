import { Option, type Command } from "commander";
import { extname } from "node:path";
import { EXPORT_FORMATS, exportResults, exportSamples, type ExportFormat } from "../bench/export.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { addReadOptions, addWindowOptions, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { checkOutputPath } from "./output-path.ts";

interface Flags extends FileFlags {
  format?: ExportFormat;
  out?: string;
  european?: boolean;
  results?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope export SESSION --format csv > samples.csv
  rigscope export SESSION --european --out samples.csv
  rigscope export SESSION --results --out results.json
  rigscope export beam.lvm --out beam.uff`;

async function run(source: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined) checkOutputPath(flags.out, [source]);
  const byEnding = EXPORT_FORMATS.find((format) => extname(flags.out ?? "").toLowerCase() === `.${format}`);
  const options = {
    ...fileOptionsOf(flags),
    format: flags.format ?? byEnding ?? "csv",
    dialect: flags.european ? "semicolon" : "comma",
    onRemark: (text: string) => console.error(text),
  } as const;
  await writeParts((flags.results ? exportResults : exportSamples)(source, options), flags.out);
}

export function define(command: Command): void {
  command
    .description("write a session's samples or results as CSV, JSON or UFF 58")
    .argument("<session>", "a session, or another instrument's file to convert")
    .addOption(
      new Option("--format <format>", "by default, as --out ends, or else csv").choices(EXPORT_FORMATS),
    )
    .option("--out <file>", "write here, and not to standard output")
    .option("--european", "CSV with semicolons and decimal commas")
    .option("--results", "one row a run, in place of the samples");
  addReadOptions(addWindowOptions(command)).addHelpText("after", EXAMPLES).action(run);
}
