import { type Command } from "commander";
import { messageOf, RigError } from "../core/rig-error.ts";
import { terminalText } from "../documents/terminal-text.ts";
import { analysisJson } from "../results/analysis-json.ts";
import type { Analysis } from "../results/analysis.ts";
import { filesSummary, summary } from "../results/report/summary.ts";
import { fileCapture, type AnalyseOptions } from "../results/sources/file-capture.ts";
import { analysePath } from "../results/sources/file-or-session.ts";
import { addFileOptions, atOption, fileOptionsOf, testOption, type FileFlags } from "./file-options.ts";
import { jsonOption, notNegativeNumber, positiveInteger, positiveNumber } from "./options.ts";
import { EXIT, printJson } from "./output.ts";
import { addMountingOptions, rigOf, type SpecimenFlags } from "./specimen-options.ts";
import { expandWildcards } from "./wildcards.ts";
import { AS_FLAGS } from "./wording.ts";

interface Flags extends FileFlags, SpecimenFlags, Pick<AnalyseOptions, "test" | "frameCompliance"> {
  tension?: number;
  at?: number;
  reference?: string;
  run?: number;
  plot?: string;
  out?: string;
  curves?: string;
  european?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope analyze pluck.csv --plot pluck.png
  rigscope analyze beam.lvm --band 4,10 --from 5 --to 20 --json
  rigscope analyze spring.csv --test stiffness --signal Extension --force Load
  rigscope analyze hits.csv --test response --force hammer --signal a1,a2 --out frf.uff
  rigscope analyze pluck.csv --rig chain.yaml --tension 500
  rigscope analyze *.csv --out results.csv`;

async function optionsOf(flags: Flags): Promise<AnalyseOptions> {
  const { test, frameCompliance, tension: setPointN } = flags;
  const options = {
    ...fileOptionsOf(flags),
    test,
    frameCompliance,
    setPointN,
    ...(await rigOf(flags)),
    referenceAmplitude: flags.at,
  };
  if (flags.reference === undefined) return options;
  const whole = { ...options, test: "stiffness", fromS: undefined, toS: undefined } as const;
  return { ...options, reference: (await fileCapture(flags.reference, whole)).capture };
}

type Outcome = Analysis | { source: string; error: RigError };

async function outcomeOf(source: string, options: AnalyseOptions): Promise<Outcome> {
  try {
    return await analysePath(source, options);
  } catch (error) {
    if (error instanceof RigError) return { source, error };
    throw error;
  }
}

/** One bad file among many costs only its own row. */
async function analyseEach(paths: string[], options: AnalyseOptions): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const [index, source] of paths.entries()) {
    console.error(`[${index + 1}/${paths.length}] ${source}`);
    const outcome = await outcomeOf(source, options);
    outcomes.push("error" in outcome ? outcome : { ...outcome, capture: undefined });
    if (!("error" in outcome)) continue;
    console.error(messageOf(outcome.error, AS_FLAGS));
    process.exitCode = EXIT.unusable;
  }
  return outcomes;
}

/** Nobody reads so many half cycles by eye, and indenting them would double the output. */
const LONG_DOCUMENT_POINTS = 2000;

function printDocument(document: object, analyses: Analysis[]): void {
  const points = analyses
    .flatMap(({ results }) => results)
    .reduce((sum, { decay }) => sum + (decay?.points.length ?? 0), 0);
  if (points > LONG_DOCUMENT_POINTS) console.log(JSON.stringify(document));
  else printJson(document);
}

async function run(named: string[], flags: Flags): Promise<void> {
  const paths = named.flatMap(expandWildcards);
  const files =
    (flags.plot ?? flags.out ?? flags.curves) === undefined ? undefined : await import("./analyze-files.ts");
  files?.checkNames(flags, paths);
  const options = await optionsOf(flags);
  const outcomes =
    paths.length === 1 ? [await outcomeOf(paths[0], options)] : await analyseEach(paths, options);
  const analyses = outcomes.filter((outcome) => "results" in outcome);
  const [first] = outcomes;
  if (analyses.length === 0 && "error" in first) {
    await files?.drawRefusal(flags, first, options);
    if (paths.length === 1) throw first.error;
  }

  const documents = () =>
    outcomes.map((outcome) =>
      "results" in outcome
        ? analysisJson(outcome)
        : { source: outcome.source, error: messageOf(outcome.error, AS_FLAGS) },
    );
  const document = () => (paths.length === 1 ? documents()[0] : { version: 1, files: documents() });
  const text = () =>
    paths.length === 1 ? summary(analyses[0], flags.run, AS_FLAGS) : filesSummary(analyses);
  if (analyses.length > 0) await files?.writeFiles(flags, analyses, { json: document, text });
  if (flags.json) printDocument(document(), analyses);
  else if (analyses.length > 0) console.log(terminalText(text()));
}

export function define(command: Command): void {
  command
    .description("find damping or stiffness, with uncertainties, in files or sessions")
    .argument(
      "<files...>",
      "text, serial logs, .xlsx, .mat, .npy, .npz, TDMS, .lvm, WAV, UFF 58, or sessions",
    )
    .addOption(testOption("by default decay; stiffness with --force, or where the columns show a load test"));
  addFileOptions(command)
    .option("--rig <file>", "adds the results for this rig's chain or bearing")
    .option("--specimen <name>", "or for a chain or bearing of the catalogue");
  addMountingOptions(command)
    .option("--tension <n>", "a chain's static tension in N, where no gauge recorded it", positiveNumber)
    .addOption(atOption())
    .option(
      "--frame-compliance <number>",
      "the machine's own give, as displacement over force",
      notNegativeNumber,
    )
    .option("--reference <file>", "a load test on a solid blank, which shows that give")
    .option("--run <n>", "the run to show in full and to draw; by default the longest decay", positiveInteger)
    .option("--plot <file>", "draw the result to .svg, .png or .html")
    .option("--out <file>", "write the results to .csv, .json or .uff")
    .option("--curves <file>", "write the curves to .csv, one row a point")
    .option("--european", "CSV with semicolons and decimal commas")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(run);
}
