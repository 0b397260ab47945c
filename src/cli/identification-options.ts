import { InvalidArgumentError, type Command } from "commander";
import type { Identification } from "../core/identification.ts";
import { label, parseValue } from "../core/yaml-text.ts";
import { identificationFields } from "../rig/identification-schema.ts";

export interface IdentificationFlags {
  serial?: string;
  factor?: Record<string, string>;
}

function factor(text: string, earlier: Record<string, string> = {}): Record<string, string> | undefined {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give a name and a value, such as lubricant=oil.");
  return parseValue({ ...earlier, [name.trim()]: value }, identificationFields.factors, "--factor");
}

export function addIdentificationOptions(command: Command): Command {
  return command
    .option("--serial <text>", "the specimen's serial number", (text) => parseValue(text, label, "--serial"))
    .option(
      "--factor <name=value>",
      "a condition of the test, such as lubricant=oil; may be repeated",
      factor,
    );
}

export const identificationOf = ({ serial, factor }: IdentificationFlags): Identification => ({
  serial,
  factors: factor,
});
