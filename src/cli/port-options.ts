import { Option, type Command } from "commander";
import { once } from "node:events";
import type { Connect, Connection } from "../acquisition/connection.ts";
import { serialConnector } from "../acquisition/serial-port.ts";
import type { OpenLab, RigSetup } from "../bench/lab.ts";
import type { RigBench } from "../bench/rig-bench.ts";
import { RigError } from "../core/rig-error.ts";
import { label, parseValue } from "../core/yaml-text.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { bareRig, devicesOf, rigSchema, type Rig } from "../rig/rig-schema.ts";
import { discardSession } from "../storage/session-writer.ts";
import {
  addIdentificationOptions,
  identificationOf,
  type IdentificationFlags,
} from "./identification-options.ts";
import { positiveInteger, positiveNumber } from "./options.ts";

export interface PortFlags extends IdentificationFlags {
  port?: string;
  baud?: number;
  dataBits?: string;
  parity?: string;
  stopBits?: string;
  dtr?: string;
  rts?: string;
  rate?: number;
  operator?: string;
}

const choice = (flags: string, about: string, usual: string, others: string[]) =>
  new Option(flags, `${about} (default: the rig file's, or ${usual})`).choices([usual, ...others]);

export function addLineOptions(command: Command): Command {
  return command
    .addOption(choice("--data-bits <n>", "data bits", "8", ["7", "6", "5"]))
    .addOption(choice("--parity <kind>", "parity", "none", ["even", "odd"]))
    .addOption(choice("--stop-bits <n>", "stop bits", "1", ["2"]))
    .addOption(choice("--dtr <state>", "the DTR line", "on", ["off"]))
    .addOption(choice("--rts <state>", "the RTS line", "on", ["off"]));
}

function lineSettingsOf({ dataBits, parity, stopBits, dtr, rts }: PortFlags): object {
  return {
    ...(dataBits && { dataBits: Number(dataBits) }),
    ...(parity && { parity }),
    ...(stopBits && { stopBits: Number(stopBits) }),
    ...(dtr && { dtr: dtr === "on" }),
    ...(rts && { rts: rts === "on" }),
  };
}

export function addPortOptions(command: Command): Command {
  command
    .option("--port <path>", "the serial port, such as COM3 or /dev/ttyACM0; see rigscope ports")
    .option("--baud <rate>", "the baud rate (default: the rig file's, or 115200)", positiveInteger);
  addLineOptions(command)
    .option(
      "--rate <hz>",
      "samples a second: asked of the device, or taken on trust for plain lines",
      positiveNumber,
    )
    .option("--operator <name>", "who runs the test", (name) => parseValue(name, label, "--operator"));
  return addIdentificationOptions(command);
}

/** Who tests what, for a session. */
export const sessionFlags = (flags: PortFlags) => ({ operator: flags.operator, ...identificationOf(flags) });

/** The rig file's rig, or a generic one, with the flags over its first device's settings. */
export function rigWithFlags(rigFile: string | undefined, flags: PortFlags): Rig {
  const { port, baud, rate } = flags;
  const rig = rigFile === undefined ? bareRig("Rig") : readRigFile(rigFile);
  const path = port ?? rig.port.path;
  if (path === undefined && !rig.port.usb) {
    const cause =
      rigFile === undefined
        ? "No serial port is named. Give"
        : `${rigFile} names no port. Set port.path there, or give`;
    throw new RigError("no-port", `${cause} --port; rigscope ports lists them.`);
  }
  // A port that the user names outranks the adapter that the rig file knows.
  const usb = port === undefined ? rig.port.usb : undefined;
  const changed = {
    ...rig,
    rateHz: rate ?? rig.rateHz,
    port: { ...rig.port, ...lineSettingsOf(flags), path, usb, baudRate: baud ?? rig.port.baudRate },
  };
  return parseValue(changed, rigSchema, "The options");
}

/** A rig that knows its device stays `connecting` until one has answered, or has had its time to. */
async function refuseOtherDevice(bench: RigBench): Promise<void> {
  while (bench.status().link.kind === "connecting") await once(bench, "status");
  const { link } = bench.status();
  if (link.kind !== "lost" || link.code !== "other-device") return;
  await bench.close();
  await discardSession(bench.sessionDir);
  throw new RigError(link.code, link.reason);
}

/** Opens the ports before the session, so that a wrong one is refused at once and leaves no empty session. */
export async function addSerialBench(lab: OpenLab, setup: RigSetup): Promise<RigBench> {
  const unused: Connection[][] = [];
  const connect: Connect[] = [];
  let bench;
  try {
    for (const { port } of devicesOf(setup.rig)) {
      const reconnect = serialConnector(port);
      const opened: Connection[] = [await reconnect()];
      unused.push(opened);
      connect.push(async () => opened.pop() ?? reconnect());
    }
    bench = await lab.addBench({ ...setup, connect });
  } catch (error) {
    for (const { stream } of unused.flat()) stream.destroy();
    throw error;
  }
  await refuseOtherDevice(bench);
  return bench;
}
