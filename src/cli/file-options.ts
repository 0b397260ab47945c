import { InvalidArgumentError, Option, type Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import { DECIMAL_MARKS, SEPARATORS, TIME_UNITS, type ReadOptions } from "../formats/table/table.ts";
import type { FileOptions } from "../results/sources/file-capture.ts";
import { TEST_IDS } from "../runs/kinds.ts";
import { anyNumber, numberPair, positiveNumber } from "./options.ts";
import { AS_FLAGS } from "./wording.ts";

/** The flags as commander hands them over. */
export interface FileFlags
  extends
    Omit<ReadOptions, "rateHz" | "wording">,
    Pick<FileOptions, "signal" | "force" | "signalUnit" | "forceUnit"> {
  rate?: number;
  from?: number;
  to?: number;
  band?: [number, number];
}

export function band(text: string): [number, number] {
  const [low, high] = numberPair(text);
  if (low < 0 || high <= low) throw new InvalidArgumentError("Give the lower frequency first, such as 4,10.");
  return [low, high];
}

/** How to read another instrument's file. */
export function addReadOptions(command: Command): Command {
  const choice = (flags: string, description: string, values: readonly string[]) =>
    new Option(flags, description).choices(values);
  return command
    .optionsGroup("Reading a file (all worked out unless given):")
    .option("--time <col>", "the time column, by name or by number from 1")
    .addOption(choice("--time-unit <unit>", "the unit of the time column", TIME_UNITS))
    .option("--rate <hz>", "samples a second, in place of a time column", positiveNumber)
    .addOption(choice("--separator <name>", "what parts the columns", Object.keys(SEPARATORS)))
    .addOption(choice("--decimal <mark>", "the decimal mark", Object.keys(DECIMAL_MARKS)))
    .option("--encoding <name>", "the code page, such as windows-1251 or gbk")
    .option("--sheet <name>", "a workbook's sheet, by name or by number from 1")
    .optionsGroup("Options:");
}

export function addWindowOptions(command: Command): Command {
  return command
    .option("--from <s>", "the start, in seconds from the first sample", anyNumber)
    .option("--to <s>", "the end, in seconds from the first sample", anyNumber);
}

/** Which part of a file to analyse, and how to read it. */
export function addFileOptions(command: Command): Command {
  command
    .option(
      "--signal <col>",
      "the column that vibrates; for stiffness, the displacement; for a response, one or several",
      (name, before?: string | string[]) => (before === undefined ? name : [before, name].flat()),
    )
    .option("--force <col>", "the column of load, or of a chain's tension")
    .option("--signal-unit <unit>", "the signal's unit, such as mm, where the file gives none")
    .option("--force-unit <unit>", "the force's unit, such as N, where the file gives none");
  addWindowOptions(command).option("--band <lo,hi>", "picks the mode between two frequencies, in Hz", band);
  return addReadOptions(command);
}

export function fileOptionsOf(flags: FileFlags): FileOptions {
  const { time, timeUnit, separator, decimal, encoding, sheet, signal, force, signalUnit, forceUnit } = flags;
  if (flags.from !== undefined && flags.to !== undefined && flags.to <= flags.from) {
    throw new RigError(
      "empty-window",
      `--to ${flags.to} is not after --from ${flags.from}. Give the earlier time first.`,
    );
  }
  return {
    ...{ time, timeUnit, separator, decimal, encoding, sheet, signal, force, signalUnit, forceUnit },
    rateHz: flags.rate,
    fromS: flags.from,
    toS: flags.to,
    bandHz: flags.band,
    wording: AS_FLAGS,
  };
}

export const testOption = (description: string) => new Option("--test <kind>", description).choices(TEST_IDS);

function relativeAmplitude(text: string): number {
  if (positiveNumber(text) <= 0.1) return positiveNumber(text);
  throw new InvalidArgumentError("Give the amplitude divided by the span, such as 0.01 for 6 mm on 600 mm.");
}

export const atOption = () =>
  new Option(
    "--at <ȳ>",
    "the relative amplitude at which a chain's ψ is stated (default: the rig file's, or 0.01)",
  ).argParser(relativeAmplitude);
