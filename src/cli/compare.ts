import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import type { Block } from "../documents/document.ts";
import { terminalText } from "../documents/terminal-text.ts";
import { checkPictureName, writePicture } from "../formats/export/picture.ts";
import { compare } from "../results/campaign/campaign.ts";
import type { CampaignResult } from "../results/compare/compare.ts";
import { saveSpecimen } from "../results/compare/save-specimen.ts";
import { comparisonSection } from "../results/report/report.ts";
import { addCampaignOptions, requestOf, type CampaignFlags } from "./campaign-options.ts";
import { jsonOption } from "./options.ts";
import { checkOutputPath } from "./output-path.ts";
import { printJson } from "./output.ts";

interface Flags extends CampaignFlags {
  save?: string;
  replace?: boolean;
  plot?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope compare rigscope-data
  rigscope compare monday tuesday --save "Our chain" --plot verdict.png
  rigscope compare a.csv b.csv c.csv --specimen 08B-1 --tension 500
  rigscope compare rigscope-data --model examples/models/power-law.mjs`;

function save({ comparisons }: CampaignResult, name: string, replace?: boolean) {
  if (comparisons.length === 1) return saveSpecimen(comparisons[0], name, { replace });
  const message = `--save takes one specimen, and these data make ${comparisons.length} comparisons. Name the sessions of one.`;
  throw new RigError("several-specimens", message);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (flags.plot !== undefined) {
    checkPictureName(flags.plot);
    checkOutputPath(flags.plot, paths);
  }
  const result = await compare(paths, requestOf(flags));
  const { warnings } = result;
  const notes: Block = { kind: "list", title: "Notes", items: warnings.map(({ message }) => message) };
  const document = {
    title: "Measurements against their models",
    simulated: result.comparisons.some(({ simulated }) => simulated),
    sections: [...result.comparisons.map((comparison) => comparisonSection(comparison)), { blocks: [notes] }],
  };
  if (!flags.json) console.log(terminalText(document));
  if (flags.plot !== undefined) await writePicture(flags.plot, document);
  const saved = flags.save === undefined ? undefined : await save(result, flags.save, flags.replace);
  if (flags.json) {
    const comparisons = result.comparisons.map(({ charts, ...comparison }) => comparison);
    printJson({ version: 1, comparisons, saved, warnings });
  } else if (saved) {
    console.log(
      `\n${saved.origin}\nSaved in ${saved.path}. A rig file uses it with: specimen: { catalogue: ${JSON.stringify(saved.name)} }`,
    );
    if (!process.env.RIGSCOPE_CATALOGUE)
      console.log(`Any command finds it with --data-dir ${dirname(resolve(saved.path))}`);
  }
}

export function define(command: Command): void {
  command
    .description("does the model hold? Residuals, a verdict and fitted values for a chain or bearing")
    .argument("<sources...>", "sessions, data folders or files from other instruments");
  addCampaignOptions(command)
    .option("--save <name>", "add the specimen, with its fitted values, to the data folder's catalogue")
    .option("--replace", "let --save replace an entry of that name")
    .option("--plot <file>", "draw the comparison to .svg, .png or .html")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(run);
}
