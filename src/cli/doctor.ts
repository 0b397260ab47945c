import type { Command } from "commander";
import type { Check } from "../acquisition/doctor/check.ts";
import { examineDevice } from "../acquisition/doctor/examine-device.ts";
import { counted } from "../core/number-text.ts";
import { worded } from "../core/phrase.ts";
import { jsonOption, positiveInteger, positiveNumber } from "./options.ts";
import { EXIT, printJson } from "./output.ts";
import { addLineOptions, rigWithFlags, type PortFlags } from "./port-options.ts";
import { AS_FLAGS } from "./wording.ts";

const HELP = `
It finds the baud rate, checks firmware against the protocol or reads its plain lines, and measures
the true rate. It commands the safe state and nothing else that moves the rig.
The exit status is 1 if a check fails, and 2 if the port cannot be opened.

Examples:
  rigscope doctor --port /dev/ttyACM0
  rigscope doctor --port COM3 --rate 80 --seconds 30
  rigscope doctor --rig chain.yaml --json`;

const MARKS: Record<Check["outcome"], string> = { pass: "ok", warn: "note", fail: "FAIL" };

export function define(command: Command): void {
  command
    .description("check a device's port, firmware, link speed and true rate")
    .option("--port <path>", "the port to check; see rigscope ports")
    .option(
      "--baud <rate>",
      "the baud rate to try first (default: the rig file's, or 115200)",
      positiveInteger,
    );
  addLineOptions(command)
    .option("--rate <hz>", "the sample rate to ask for, or that plain lines should have", positiveNumber)
    .option("--rig <file>", "take the port, baud rate and sample rate from this rig file")
    .option("--seconds <s>", "how long to listen to the samples", positiveNumber, 5)
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(doctor);
}

async function doctor(flags: PortFlags & { rig?: string; seconds: number; json?: boolean }): Promise<void> {
  const checks: Check[] = [];
  for await (const found of examineDevice(rigWithFlags(flags.rig, flags), flags.seconds)) {
    const check = { ...found, detail: worded(found.detail, AS_FLAGS) };
    checks.push(check);
    if (!flags.json) console.log(`${MARKS[check.outcome].padEnd(6)}${check.name.padEnd(13)}${check.detail}`);
  }
  const failures = checks.filter(({ outcome }) => outcome === "fail").length;
  if (flags.json) printJson({ passed: failures === 0, checks });
  else
    console.log(
      failures === 0 ? "\nThe device is fit to record." : `\n${counted(failures, "check")} failed.`,
    );
  if (failures > 0) process.exitCode = EXIT.limitFailed;
}
