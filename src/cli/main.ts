#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { VERSION } from "../core/package-files.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import { addCatalogue } from "./catalogue-option.ts";
import { EXIT } from "./output.ts";
import { AS_FLAGS } from "./wording.ts";

/** Loaded on demand, so that `analyze` does not wait for the serial driver or the web server. */
const COMMANDS: Record<string, () => Promise<{ define: (command: Command) => void }>> = {
  demo: () => import("./demo.ts"),
  serve: () => import("./serve.ts"),
  ports: () => import("./ports.ts"),
  doctor: () => import("./doctor.ts"),
  record: () => import("./record.ts"),
  simulate: () => import("./simulate.ts"),
  replay: () => import("./replay.ts"),
  analyze: () => import("./analyze.ts"),
  spectrum: () => import("./spectrum.ts"),
  import: () => import("./import.ts"),
  export: () => import("./export.ts"),
  sync: () => import("./sync.ts"),
  model: () => import("./model.ts"),
  run: () => import("./run.ts"),
  compare: () => import("./compare.ts"),
  study: () => import("./study.ts"),
  report: () => import("./report.ts"),
  gear: () => import("./gear.ts"),
};

async function main(args: string[]): Promise<void> {
  const program = new Command("rigscope")
    .description("Damping and stiffness from test rigs and their files, with uncertainties.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Add --help to see the usage.");
  const names = Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS);
  for (const name of names) (await COMMANDS[name]()).define(program.command(name));
  program.commands.filter((command) => command.name() !== "ports").forEach(addCatalogue);
  await program.parseAsync(args, { from: "user" });
}

// `rigscope export … | head` closes the pipe early, which is no fault.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
  process.exit();
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.unusable;
  } else if (error instanceof RigError) {
    console.error(messageOf(error, AS_FLAGS));
    process.exitCode = EXIT.unusable;
  } else {
    console.error("rigscope met a fault of its own. Please report it with the lines below.\n", error);
    process.exitCode = EXIT.bug;
  }
}
