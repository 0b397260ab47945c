import type { Command } from "commander";
import { failed, type Check } from "../acquisition/doctor/check.ts";
import { examineDevice } from "../acquisition/doctor/examine-device.ts";
import { counted } from "../core/number-text.ts";
import { worded } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import type { Device } from "../rig/device-schema.ts";
import { deviceLabel } from "../rig/devices.ts";
import { devicesOf } from "../rig/rig-schema.ts";
import { jsonOption, positiveInteger, positiveNumber } from "./options.ts";
import { EXIT, printJson } from "./output.ts";
import { addLineOptions, rigWithFlags, type PortFlags } from "./port-options.ts";
import { AS_FLAGS } from "./wording.ts";

const HELP = `
It finds the baud rate, checks firmware against the protocol or reads its plain lines, and measures
the true rate. It commands the safe state and nothing else that moves the rig.
An instrument that a rig file polls or starts is sent those commands alone.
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
    .option("--rig <file>", "check each device of this rig file, with its settings and commands")
    .option("--seconds <s>", "how long to listen to the samples", positiveNumber, 5)
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(doctor);
}

/** Where there are several, a port that will not open is one failed check, and the other devices are still examined. */
async function* checksOf(device: Device, seconds: number, isAlone: boolean): AsyncGenerator<Check> {
  try {
    yield* examineDevice(device, seconds, { isAlone });
  } catch (error) {
    if (isAlone || !(error instanceof RigError)) throw error;
    yield failed("port", error.phrase);
    process.exitCode = EXIT.unusable;
  }
}

async function doctor(flags: PortFlags & { rig?: string; seconds: number; json?: boolean }): Promise<void> {
  const devices = devicesOf(rigWithFlags(flags.rig, flags));
  const isAlone = devices.length === 1;
  const checks: (Check & { device?: string })[] = [];
  for (const device of devices) {
    if (!isAlone && !flags.json) console.log(`${checks.length > 0 ? "\n" : ""}${deviceLabel(device)}`);
    // The flags are the first device's.
    const wording = { ...AS_FLAGS, hasAlternatives: device.name === undefined };
    for await (const found of checksOf(device, flags.seconds, isAlone)) {
      const check = { ...found, detail: worded(found.detail, wording), device: device.name };
      checks.push(check);
      if (!flags.json)
        console.log(`${MARKS[check.outcome].padEnd(6)}${check.name.padEnd(13)}${check.detail}`);
    }
  }
  const failures = checks.filter(({ outcome }) => outcome === "fail").length;
  if (flags.json) printJson({ passed: failures === 0, checks });
  else
    console.log(
      failures === 0
        ? `\nThe ${isAlone ? "device is" : "devices are"} fit to record.`
        : `\n${counted(failures, "check")} failed.`,
    );
  if (failures > 0) process.exitCode ??= EXIT.limitFailed;
}
