import type { Command } from "commander";
import { terminalText } from "../documents/terminal-text.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { checkPictureName, writePicture } from "../formats/export/picture.ts";
import { studyCsv, studyFindings, studySection } from "../results/study/present.ts";
import { study as studySources } from "../results/campaign/study.ts";
import { addCampaignOptions, requestOf, type CampaignFlags } from "./campaign-options.ts";
import { testOption } from "./file-options.ts";
import { jsonOption } from "./options.ts";
import { checkOutputPath } from "./output-path.ts";
import { printJson } from "./output.ts";
import { addStudyOptions, questionOf, type StudyFlags } from "./study-options.ts";

interface Flags extends CampaignFlags, StudyFlags {
  plot?: string;
  csv?: string;
  european?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope study rigscope-data --by lubricant --quantity friction --plot oils.svg
  rigscope study rigscope-data --by lubricant --by tension --quantity absorption --at 0.01
  rigscope study rigscope-data --by hours --quantity secant --limit 138 --csv wear.csv`;

async function run(paths: string[], flags: Flags): Promise<void> {
  const { plot, csv } = flags;
  if (plot !== undefined) checkPictureName(plot);
  for (const output of [plot, csv]) if (output !== undefined) checkOutputPath(output, paths);
  const study = await studySources(paths, { ...requestOf(flags), ...questionOf(flags) });
  const { title = "", blocks } = studySection(study);
  const document = { title, simulated: study.simulated, sections: [{ blocks }] };
  if (plot !== undefined) await writePicture(plot, document);
  if (csv !== undefined) await writeParts([studyCsv(study, flags.european ? "semicolon" : "comma")], csv);
  if (flags.json) printJson({ version: 1, findings: studyFindings(study), ...study });
  else console.log(terminalText(document));
}

export function define(command: Command): void {
  command
    .description("does a factor matter? Groups' means, their differences, and a trend with its limit")
    .argument("<sources...>", "sessions, data folders or files from other instruments");
  addStudyOptions(command)
    .option("--plot <file>", "draw the study to .svg, .png or .html")
    .option("--csv <file>", "write its table")
    .option("--european", "the table with semicolons and decimal commas")
    .addOption(testOption("what a file holds; by default decay"));
  addCampaignOptions(command).addOption(jsonOption()).addHelpText("after", EXAMPLES).action(run);
}
