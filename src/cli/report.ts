import { type Command } from "commander";
import { parse, resolve } from "node:path";
import { RigError } from "../core/rig-error.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { report } from "../results/campaign/campaign.ts";
import { addCampaignOptions, requestOf, type CampaignFlags } from "./campaign-options.ts";
import { testOption } from "./file-options.ts";
import { jsonOption } from "./options.ts";
import { checkOutputPath } from "./output-path.ts";
import { printJson } from "./output.ts";
import { addStudyOptions, questionOf, type StudyFlags } from "./study-options.ts";

interface Flags extends CampaignFlags, StudyFlags {
  out?: string;
  european?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope report monday --out monday.html
  rigscope report rigscope-data --out campaign.html
  rigscope report rigscope-data --by lubricant --quantity friction
  rigscope report spring.csv --test stiffness`;

async function run(paths: string[], flags: Flags): Promise<void> {
  const { out = paths.length === 1 ? `${parse(resolve(paths[0])).name}-report.html` : "report.html" } = flags;
  if (!/\.html?$/i.test(out)) {
    throw new RigError(
      "not-html",
      `Cannot write a report to ${out}. End the name in .html; a browser prints it to PDF.`,
    );
  }
  checkOutputPath(out, paths);
  const dialect = flags.european ? "semicolon" : "comma";
  const study =
    (flags.by ?? flags.quantity ?? flags.limit ?? flags.using) === undefined ? undefined : questionOf(flags);
  const { html, warnings } = await report(paths, { ...requestOf(flags), dialect, study });
  await writeParts([html], out);
  for (const { message } of warnings) console.error(message);
  if (flags.json) printJson({ version: 1, report: resolve(out) });
  else console.log(`Wrote ${out}`);
}

export function define(command: Command): void {
  command
    .description(
      "write one HTML file with results, charts, verdicts, calibration and the hash of the raw data",
    )
    .argument("<sources...>", "sessions, data folders or files from other instruments")
    .option("--out <file>", "the file to write (default: NAME-report.html)")
    .option("--european", "the charts' CSV with semicolons and decimal commas")
    .addOption(testOption("what a file holds; by default decay"));
  addCampaignOptions(addStudyOptions(command))
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(run);
}
