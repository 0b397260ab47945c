import { InvalidArgumentError, type Command } from "commander";
import { DEFAULT_TOLERANCE } from "../analysis/validation/compare-model.ts";
import { BUILT_IN_PARAMETERS, MAX_TOLERANCE, type CampaignRequest } from "../results/campaign/campaign.ts";
import type { TestId } from "../runs/kinds.ts";
import { addFileOptions, atOption, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { notNegativeNumber, numberPair, positiveNumbers, repeatable } from "./options.ts";
import { addMountingOptions, mountingOf, type SpecimenFlags } from "./specimen-options.ts";

/** The flags that `compare` and `report` share. */
export interface CampaignFlags extends FileFlags, SpecimenFlags {
  tension?: number[];
  test?: TestId;
  model?: string[];
  fit?: string;
  tolerance?: number;
  amplitude?: [least: number, greatest: number];
  at?: number;
}

function percent(text: string): number {
  const value = notNegativeNumber(text.replace(/\s*%$/, ""));
  if (value > 100 * MAX_TOLERANCE)
    throw new InvalidArgumentError(`Give a percentage of at most ${100 * MAX_TOLERANCE}.`);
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
    .option("--specimen <name>", "a chain or bearing of the catalogue, in place of each source's own");
  addMountingOptions(command)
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

export function requestOf(flags: CampaignFlags): CampaignRequest {
  const { rig, specimen, test, fit, tolerance } = flags;
  return {
    ...fileOptionsOf(flags),
    ...{ rig, specimen, test, tolerance },
    ...mountingOf(flags),
    setPointN: flags.tension,
    models: flags.model,
    fit: fit === "none" ? [] : fit?.split(",").map((name) => name.trim()),
    amplitudeRange: flags.amplitude,
    referenceAmplitude: flags.at,
  };
}
