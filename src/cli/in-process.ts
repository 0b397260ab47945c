import type { Command } from "commander";
import type { VirtualDevice } from "../../simulators/virtual-device.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { dataDirOption } from "./options.ts";
import { addRecordOptions, recordBench, type RecordFlags } from "./record-bench.ts";
import { benchOn } from "./simulated-bench.ts";

export function addInProcessOptions(command: Command): Command {
  command.option("--out <session>", "a new folder for the session").addOption(dataDirOption());
  return addRecordOptions(command);
}

/** Records a virtual device in this process, and closes it afterwards. */
export function runInProcess(
  device: VirtualDevice,
  rig: Rig,
  flags: RecordFlags & { speed: number },
): Promise<void> {
  return recordBench(
    flags,
    (lab, session) => lab.addBench({ ...benchOn(device, rig, flags.speed), ...session }),
    flags.speed,
  );
}
