import { InvalidArgumentError, type Command } from "commander";
import { DEFAULT_TOLERANCE } from "../analysis/validation/compare-model.ts";
import { counted } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import type { CampaignOptions } from "../kinds/theory.ts";
import { readOwnModel } from "../results/compare/own-models.ts";
import { expandFolders, readSources } from "../results/sources/read-sources.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { specimenSchema } from "../rig/specimen-schema.ts";
import { SPECIMENS, type TestId } from "../runs/kinds.ts";
import { isSession } from "../storage/session-reader.ts";
import { addFileOptions, atOption, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { notNegativeNumber, numberPair, positiveNumbers, repeatable } from "./options.ts";

/** The flags that `compare` and `report` share. */
export interface CampaignFlags extends FileFlags {
  rig?: string;
  specimen?: string;
  tension?: number[];
  test?: TestId;
  model?: string[];
  fit?: string;
  tolerance?: number;
  amplitude?: [least: number, greatest: number];
  at?: number;
}

const BUILT_IN_PARAMETERS = SPECIMENS.flatMap(({ theory }) => theory?.parameters ?? []);

function percent(text: string): number {
  const value = notNegativeNumber(text.replace(/\s*%$/, ""));
  if (value > 50) throw new InvalidArgumentError("Give a percentage of at most 50.");
  return value / 100;
}

function amplitudeRange(text: string): [number, number] {
  const [least, greatest] = numberPair(text);
  if (least >= 0 && least < greatest && least < 0.1) return [least, greatest];
  throw new InvalidArgumentError("Give two amplitudes over the span, the smaller first, such as 0.005,0.02.");
}

export function addCampaignOptions(command: Command): Command {
  command
    .option("--rig <file>", "the rig, with its specimen, that files were recorded on")
    .option("--specimen <name>", "a chain or bearing of the catalogue, in place of each source's own")
    .option(
      "--tension <n>",
      "a chain's tension in N in files with no gauge: once, or once a file",
      positiveNumbers,
    )
    .option("--model <file>", "a model of your own, as a table or a .mjs module; may be repeated", repeatable)
    .option("--fit <names>", `what to fit: none, or some of ${BUILT_IN_PARAMETERS.join(",")} (default: all)`)
    .option("--amplitude <lo,hi>", "judges a chain only between two relative amplitudes ȳ", amplitudeRange)
    .addOption(atOption())
    .option(
      "--tolerance <percent>",
      `the misfit allowed to a model (default: ${100 * DEFAULT_TOLERANCE})`,
      percent,
    );
  return addFileOptions(command);
}

export async function campaignOptionsOf({
  model = [],
  fit,
  tolerance,
  amplitude,
}: CampaignFlags): Promise<CampaignOptions> {
  const ownModels = await Promise.all(model.map(readOwnModel));
  const known = [
    ...BUILT_IN_PARAMETERS,
    ...ownModels.flatMap(({ parameters = {} }) => Object.keys(parameters)),
  ];
  const names = fit === "none" ? [] : fit?.split(",").map((name) => name.trim());
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new RigError(
      "unknown-parameter",
      `No model has a parameter "${unknown}". Give --fit none, or some of ${known.join(",")}.`,
    );
  }
  return { ownModels, fit: names, tolerance, amplitudeRange: amplitude };
}

export async function sourcesOf(givenPaths: string[], flags: CampaignFlags) {
  const { tension = [], test } = flags;
  const rig = flags.rig === undefined ? undefined : readRigFile(flags.rig);
  const specimen =
    flags.specimen === undefined
      ? undefined
      : parseValue({ catalogue: flags.specimen }, specimenSchema, "--specimen");
  const paths = await expandFolders(givenPaths);
  const files = paths.filter((path) => !isSession(path));
  if (tension.length > 1 && tension.length !== files.length) {
    const counts = `${tension.length} tensions do not match ${counted(files.length, "file")}`;
    throw new RigError("tension-count", `${counts}. Give --tension once, or once for each file.`);
  }
  const requests = paths.map((path) => ({
    path,
    setPointN: tension[tension.length > 1 ? files.indexOf(path) : 0],
  }));
  return readSources(requests, {
    ...fileOptionsOf(flags),
    test,
    rig,
    specimen,
    referenceAmplitude: flags.at,
  });
}
