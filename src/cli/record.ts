import type { Command } from "commander";
import {
  addPortOptions,
  addSerialBench,
  rigWithFlags,
  sessionFlags,
  type PortFlags,
} from "./port-options.ts";
import { addRecordOptions, recordBench, type RecordFlags } from "./record-bench.ts";

const HELP = `
It records until a limit is reached or you press Ctrl-C, and reconnects by itself.
With no rig file, plain numeric lines at --rate become the channels ch1, ch2, …

Examples:
  rigscope record --port /dev/ttyACM0 --rate 1000 --seconds 30 --out pendulum
  rigscope record --rig chain.yaml --port COM3 --out monday`;

export function define(command: Command): void {
  command
    .description("record a session without a browser")
    .requiredOption("--out <session>", "a new folder for the session")
    .option("--rig <file>", "the rig file, with channels, calibration and specimen");
  addRecordOptions(addPortOptions(command)).addHelpText("after", HELP).action(record);
}

async function record(flags: RecordFlags & PortFlags & { rig?: string }): Promise<void> {
  const rig = rigWithFlags(flags.rig, flags);
  await recordBench(flags, (lab, session) =>
    addSerialBench(lab, { ...session, rig, rigFile: flags.rig, ...sessionFlags(flags) }),
  );
}
