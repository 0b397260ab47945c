import type { Command } from "commander";
import type { OpenLab } from "../bench/lab.ts";
import { RigError } from "../core/rig-error.ts";
import { savedRigFiles } from "../rig/rig-file.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { ACCESS_HELP, addDashboardOptions, type DashboardFlags } from "./dashboard-options.ts";
import { dataDirOption, repeatable } from "./options.ts";
import {
  addPortOptions,
  addSerialBench,
  rigWithFlags,
  sessionFlags,
  type PortFlags,
} from "./port-options.ts";
import { serveLab } from "./serve-lab.ts";

type ServeFlags = DashboardFlags & PortFlags & { rig?: string[]; dataDir: string };

const HELP = `
With no --rig or --port it starts the rigs that were connected in the dashboard before.
A port from a rig file may be absent at first: rigscope waits for it.
Each rig commands only its own device, and finds it if the rigs' ports have swapped.
${ACCESS_HELP}

Examples:
  rigscope serve
  rigscope serve --rig chain.yaml --port COM3
  rigscope serve --rig chain.yaml --rig bearing.yaml`;

export function define(command: Command): void {
  command
    .description("real rigs and the dashboard")
    .option("--rig <file>", "a rig file; repeat it for several rigs", repeatable);
  addDashboardOptions(addPortOptions(command))
    .addOption(dataDirOption())
    .addHelpText("after", HELP)
    .action(serve);
}

function rigsToServe(flags: ServeFlags): { rig: Rig; rigFile?: string }[] {
  const { rig: given, port, dataDir } = flags;
  if (port !== undefined && given && given.length > 1) {
    throw new RigError("one-port", "--port fits one rig only. Give each rig's port in its rig file.");
  }
  const files = given ?? (port === undefined ? savedRigFiles(dataDir) : [undefined]);
  return files.map((rigFile) => ({ rig: rigWithFlags(rigFile, flags), rigFile }));
}

async function serve(flags: ServeFlags): Promise<void> {
  const rigs = rigsToServe(flags);
  await serveLab(flags, async (lab: OpenLab) => {
    const setups = rigs.map((served) => ({ ...served, ...sessionFlags(flags) }));
    if (flags.port === undefined) await lab.addRigs(setups);
    else await addSerialBench(lab, setups[0]);
    if (rigs.length === 0) return 'No rig is set up yet: choose "Connect a rig" there.';
    return `It serves ${rigs.map(({ rig }) => `"${rig.name}"`).join(" and ")}.`;
  });
}
