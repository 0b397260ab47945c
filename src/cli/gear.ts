import { Option, type Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { textTable } from "../documents/terminal-text.ts";
import { CALCULATIONS, type CalculationName } from "../gearbox/calculations.ts";
import { bendingRulesSchema } from "../gearbox/description.ts";
import { readExamples } from "../gearbox/examples.ts";
import { calculateSteels } from "../gearbox/steels.ts";
import { loadCycles } from "../models/gears/allowable.ts";
import { COATINGS } from "../models/gears/film-sweep.ts";
import { OUTLINE_PARTS } from "../models/gears/outline.ts";
import { SHIFT_GOALS } from "../models/gears/shifts.ts";
import { describe, type DescriptionFlags } from "./gear-describe.ts";
import { present, type OutputFlags } from "./gear-present.ts";
import {
  anyNumber,
  jsonOption,
  notNegativeNumber,
  numberPair,
  positiveInteger,
  positiveNumber,
  repeatable,
} from "./options.ts";

const FILE = "a YAML description, or the name of a shipped example";

function addPairOptions(command: Command): Command {
  return command
    .option("--teeth <z1,z2>", "teeth of the pinion and the wheel", numberPair)
    .option("--module <mm>", "module", positiveNumber)
    .option("--shift <x1,x2>", "profile shifts, which may be negative", numberPair)
    .addOption(
      new Option("--centre-distance <mm>", "choose the shifts for this centre distance")
        .argParser(positiveNumber)
        .conflicts("shift"),
    )
    .addOption(
      new Option(
        "--goal <goal>",
        "choose them for balanced sliding (default) or the least peak stress",
      ).choices(SHIFT_GOALS),
    )
    .option("--pressure-angle <deg>", "of the basic rack (default: 20)", positiveNumber);
}

function addLoadOptions(command: Command): Command {
  return command
    .option("--torque <N·m>", "torque on the pinion", positiveNumber)
    .addOption(
      new Option("--power <kW>", "power, with --speed").argParser(positiveNumber).conflicts("torque"),
    )
    .option("--speed <rpm>", "speed of the pinion", positiveNumber)
    .option("--width <mm>", "face width", positiveNumber)
    .option("--modulus <GPa>", "Young's modulus of both gears (default: 210)", positiveNumber);
}

function addProfileOptions(command: Command): Command {
  return command
    .option("--out <file>", "write the profiles to .csv, .svg or .dxf; repeat it for several", repeatable)
    .addOption(
      new Option("--part <part>", "write one part alone, about its own centre").choices(OUTLINE_PARTS),
    )
    .option("--european", "write CSV with semicolons and decimal commas");
}

const examplesHelp = (name: string, examples: string[]) =>
  `\nExamples:\n${examples.map((example) => `  rigscope gear ${name} ${example}`.trimEnd()).join("\n")}`;

/** Makes a subcommand run the calculation of its name. */
function finish(command: Command, examples: string[]): void {
  const name = command.name() as CalculationName;
  command
    .option("--plot <file>", "draw the charts to .svg, .png or .html")
    .addOption(jsonOption())
    .addHelpText("after", examplesHelp(name, examples))
    .action(async (file: string | undefined, flags: DescriptionFlags & OutputFlags) => {
      await present(await CALCULATIONS[name](describe(file, flags)), flags);
    });
}

function definePair(command: Command): void {
  command
    .description("geometry, checks, stress and sliding of an involute spur pair")
    .argument("[file]", FILE);
  finish(addProfileOptions(addLoadOptions(addPairOptions(command))), [
    "--teeth 13,32 --module 14 --shift 0.2578,1.0878",
    "--teeth 13,32 --module 14 --centre-distance 330 --goal stress",
    "excavator --plot pair.png",
  ]);
}

function defineStrength(command: Command): void {
  command.description("acting and allowable stresses, and the failure that governs").argument("<file>", FILE);
  finish(addLoadOptions(addPairOptions(command)), ["reducer", "reducer --width 60 --json"]);
}

function defineSupports(command: Command): void {
  addLoadOptions(command)
    .description("from the stiffness of the bearing supports to the life of the gears")
    .argument("<file>", FILE)
    .option("--stiffness <N/µm>", "the support's secant stiffness under its reaction", positiveNumber)
    .option("--uncertainty <N/µm>", "its standard uncertainty", notNegativeNumber)
    .option("--session <path>", "take both from a bearing session")
    .option("--run <number>", "one run of that session, in place of the mean", positiveInteger)
    .option("--film <mm>", "take the stiffness from the bearing model, with this film", notNegativeNumber)
    .addOption(
      new Option("--support <support>", "the support that these describe").choices(COATINGS).default("a"),
    );
  finish(command, ["restored-seat --plot film.png", "restored-seat --stiffness 120 --uncertainty 4"]);
}

function defineLife(command: Command): void {
  command
    .description("the life of each bearing and gear, and what would make the lives equal")
    .argument("<file>", FILE)
    .option("--distance <km>", "the planned distance", positiveNumber)
    .option(
      "--load <share>",
      "the load over the design load, such as 1.2 for 20 % more (default: 1)",
      positiveNumber,
    );
  finish(command, ["gaz-53", "gaz-53 --distance 300000 --load 1.2"]);
}

function defineSynthesis(command: Command): void {
  addLoadOptions(addPairOptions(command))
    .description("teeth from a line of action, composed or optimised toward equal strength")
    .argument("[file]", FILE)
    .option(
      "--stress-ratio <ratio>",
      "the greatest stress to aim for, over the pitch point's (default: 1)",
      positiveNumber,
    )
    .option(
      "--slope-at <mm>",
      "where to show the effect of the line's slope (default: first contact)",
      anyNumber,
    );
  finish(addProfileOptions(command), [
    "excavator-balanced --out teeth.dxf",
    "--teeth 20,60 --module 3 --stress-ratio 1.1",
  ]);
}

function defineSteels(command: Command): void {
  command
    .description("the gear steels and their allowable stresses")
    .option("--speed <rpm>", "with --hours, for a limited life (default: long service)", positiveNumber)
    .option("--hours <h>", "hours of service", positiveNumber)
    .option("--bending-safety <S_F>", "from 1.7 to 2.2 (default: 1.75, or 2.2 for castings)", positiveNumber)
    .option("--reversal-factor <K_FC>", "0.7 to 0.8 under reversing load (default: 1)", positiveNumber)
    .addOption(jsonOption())
    .addHelpText("after", examplesHelp("steels", ["", "--speed 100 --hours 50"]))
    .action(async (flags: OutputFlags & { speed?: number; hours?: number }) => {
      const { speed, hours } = flags;
      if ((speed === undefined) !== (hours === undefined)) {
        throw new RigError(
          "cycles-unknown",
          "Cycles are counted from --speed and --hours. Give both, or neither.",
        );
      }
      const rules = parseValue(flags, bendingRulesSchema, "Check the options");
      await present(calculateSteels(speed && hours && loadCycles(speed, hours), rules), flags);
    });
}

function defineExample(command: Command): void {
  command
    .description("list the shipped descriptions, or print one to start your own from")
    .argument("[name]")
    .addHelpText("after", examplesHelp("example", ["", "reducer > my-gearbox.yaml"]))
    .action((name?: string) => {
      const examples = readExamples();
      if (name === undefined) return console.log(textTable(examples.map((each) => [each.name, each.title])));
      const example = examples.find((each) => each.name === name);
      if (example) return console.log(example.text.trimEnd());
      const names = examples.map((each) => each.name).join(", ");
      throw new RigError("example-not-found", `There is no example "${name}". Choose from ${names}.`);
    });
}

export function define(command: Command): void {
  command.description("gearbox calculations: pairs, strength, supports, equal life and the line of action");
  definePair(command.command("pair"));
  defineStrength(command.command("strength"));
  defineSupports(command.command("supports"));
  defineLife(command.command("life"));
  defineSynthesis(command.command("synthesis"));
  defineSteels(command.command("steels"));
  defineExample(command.command("example"));
}
