import type { Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import type { StudyQuestion } from "../results/study/study.ts";
import { anyNumber, repeatable } from "./options.ts";

/** The flags that `study` and `report` share. */
export interface StudyFlags {
  by?: string[];
  quantity?: string;
  limit?: number;
  using?: string;
}

export function addStudyOptions(command: Command): Command {
  return command
    .option(
      "--by <factor>",
      "a factor, or serial, specimen, operator, date, tension or load; may be repeated",
      repeatable,
    )
    .option(
      "--quantity <name>",
      "what to study: absorption, frequency, secant, … or a fitted friction or modulus",
    )
    .option(
      "--limit <value>",
      "when does the trend cross this? (default: the specimen's own limit)",
      anyNumber,
    )
    .option(
      "--using <model>",
      "the model to fit with (default: one given by --model, or a chain's linkByLink)",
    );
}

export function questionOf({ by, quantity, limit, using }: StudyFlags): StudyQuestion {
  if (by && quantity !== undefined) return { by, quantity, limit, using };
  throw new RigError(
    "incomplete-study",
    "A study needs both --by and --quantity, such as --by lubricant --quantity friction.",
  );
}
