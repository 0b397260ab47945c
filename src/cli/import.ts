import { InvalidArgumentError, type Command } from "commander";
import { DATED_BY } from "../core/file-origin.ts";
import { localTimeText } from "../core/label-text.ts";
import { counted } from "../core/number-text.ts";
import { messageOf, RigError } from "../core/rig-error.ts";
import { label, parseValue } from "../core/yaml-text.ts";
import { dateIn } from "../formats/stated-date.ts";
import { importFile, type ImportOptions, type KeptFile } from "../results/archive/import-file.ts";
import type { AnalyseOptions } from "../results/sources/file-capture.ts";
import { reanalyse } from "../results/sources/reanalyse.ts";
import { importSession } from "../storage/import-session.ts";
import { isSessionFileName } from "../storage/session-file.ts";
import { openSession } from "../storage/session-reader.ts";
import { summariseSession } from "../storage/session-summary.ts";
import { addFileOptions, atOption, fileOptionsOf, testOption, type FileFlags } from "./file-options.ts";
import {
  addIdentificationOptions,
  identificationOf,
  type IdentificationFlags,
} from "./identification-options.ts";
import { dataDirOption, jsonOption, notNegativeNumber, positiveNumbers } from "./options.ts";
import { EXIT, printJson } from "./output.ts";
import { addMountingOptions, rigOf, type SpecimenFlags } from "./specimen-options.ts";
import { expandWildcards } from "./wildcards.ts";
import { AS_FLAGS } from "./wording.ts";

interface Flags
  extends FileFlags, SpecimenFlags, IdentificationFlags, Pick<AnalyseOptions, "test" | "frameCompliance"> {
  tension?: number[];
  at?: number;
  date?: Date;
  operator?: string;
  dataDir: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope import pluck.csv --rig chain.yaml --serial A17 --factor lubricant=oil
  rigscope import *.csv --specimen PR-12.7-1820-1 --joints 37 --tension 500 --date 2024-03-05
  rigscope import spring.txt --rate 100 --signal 2 --force 3 --signal-unit mm --force-unit N`;

function date(text: string): Date {
  const found = dateIn(text);
  if (found) return found;
  throw new InvalidArgumentError("Give a date from 1980 to today, such as 2024-03-05 or 2024-03-05T14:30.");
}

async function keep(path: string, dataDir: string, options: ImportOptions): Promise<KeptFile> {
  if (!isSessionFileName(path)) return importFile(path, dataDir, options);
  const { dir, wasHere, merged } = await importSession(path, dataDir, reanalyse);
  return { dir, outcome: merged ? "revised" : wasHere ? "already-here" : "imported" };
}

async function describe(source: string, { dir, outcome }: KeptFile, { date, operator }: Flags) {
  const session = await openSession(dir);
  const summary = await summariseSession(session);
  const { assumptions = [], warnings = [] } = (await session.revisions()).at(-1)?.reading ?? {};
  const isOtherwise =
    (date && date.toISOString() !== summary.startedAt) || (operator && operator !== summary.operator);
  const unchanged = {
    code: "option-unused",
    message:
      "Its date and operator stay as they were. To change them, delete its folder and import it again.",
  };
  const remarks = { assumptions, warnings: isOtherwise ? [...warnings, unchanged] : warnings };
  return { version: 1, source, outcome, session: dir, ...summary, ...remarks };
}

function textOf(described: Awaited<ReturnType<typeof describe>>): string {
  const { source, outcome, session, revision, runs, startedAt, original, assumptions, warnings } = described;
  const said = {
    imported: `Imported ${source} as ${session}`,
    revised: `${source} is already here, as ${session}, and is now at revision ${revision}`,
    "already-here": `${source} is already here, as ${session}, and is not added again`,
  };
  const dated = `dated ${localTimeText(startedAt)}${original ? `, ${DATED_BY[original.datedBy]}` : ""}`;
  return [
    said[outcome],
    `${counted(runs, described.simulated ? "simulated run" : "run")}, ${dated}.`,
    ...(outcome === "already-here" ? [] : assumptions),
    ...warnings.map(({ message }) => `Warning: ${message}`),
  ].join("\n  ");
}

async function run(named: string[], flags: Flags): Promise<void> {
  const paths = named.flatMap(expandWildcards);
  const { test, frameCompliance, date, operator, tension = [] } = flags;
  if (tension.length > 1 && tension.length !== paths.length) {
    const counts = `${tension.length} tensions do not match ${counted(paths.length, "file")}`;
    throw new RigError("tension-count", `${counts}. Give --tension once, or once for each file.`);
  }
  const options = {
    ...{ ...fileOptionsOf(flags), ...(await rigOf(flags)), ...identificationOf(flags) },
    ...{ test, frameCompliance, date, operator, referenceAmplitude: flags.at },
  };
  const documents: object[] = [];
  for (const [index, path] of paths.entries()) {
    try {
      const setPointN = tension.at(tension.length > 1 ? index : 0);
      const described = await describe(
        path,
        await keep(path, flags.dataDir, { ...options, setPointN }),
        flags,
      );
      documents.push(described);
      if (!flags.json) console.log(textOf(described));
    } catch (error) {
      // One bad file among many costs only itself.
      if (!(error instanceof RigError) || paths.length === 1) throw error;
      console.error(messageOf(error, AS_FLAGS));
      documents.push({ source: path, error: messageOf(error, AS_FLAGS) });
      process.exitCode = EXIT.unusable;
    }
  }
  if (flags.json) printJson(paths.length === 1 ? documents[0] : { version: 1, files: documents });
}

export function define(command: Command): void {
  command
    .description("keep another instrument's file as a session")
    .argument("<files...>", "any file that analyze reads, or a colleague's .rigscope file")
    .addOption(testOption("by default decay; stiffness with --force, or where the columns show a load test"))
    .option("--rig <file>", "the rig, with its specimen, that they were recorded on")
    .option("--specimen <name>", "a chain or bearing of the catalogue");
  addMountingOptions(command)
    .option("--tension <n>", "a chain's tension in N, with no gauge: once, or once a file", positiveNumbers)
    .addOption(atOption())
    .option(
      "--frame-compliance <number>",
      "the machine's own give, as displacement over force",
      notNegativeNumber,
    );
  addIdentificationOptions(command)
    .option(
      "--date <date>",
      "when it was measured; by default as the file states, or when it was changed",
      date,
    )
    .option("--operator <name>", "who ran the test", (name) => parseValue(name, label, "--operator"));
  addFileOptions(command)
    .addOption(dataDirOption())
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(run);
}
