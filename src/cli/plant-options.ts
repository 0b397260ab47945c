/** Which simulated chain to run, and where it is plucked and sensed. */
import { Option, type Command } from "commander";
import { CHAIN_MODES, type ChainMode } from "../../simulators/simulate.ts";
import { RigError } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { between } from "./options.ts";

const SENSORS = ["displacement", "acceleration"] as const;
/** One count of the simulated accelerometer. */
const COUNT_M_PER_S2 = 0.1;

export interface PlantFlags {
  mode?: ChainMode;
  pluckPosition?: number;
  sensorPosition?: number;
  sensor?: (typeof SENSORS)[number];
}

export function addPlantOptions(command: Command): Command {
  const mode = new Option(
    "--mode <law>",
    "the chain swings as one sine, decays by the published formula, or moves link by link",
  );
  const share = between(0.1, 0.9);
  return command
    .addOption(mode.choices(CHAIN_MODES).default("physical"))
    .option("--pluck-position <share>", "with --mode links, where along the span (default: 0.5)", share)
    .option("--sensor-position <share>", "with --mode links, where along the span (default: 0.5)", share)
    .addOption(new Option("--sensor <kind>", "with --mode links, what senses the motion").choices(SENSORS));
}

export function plantOptions({ mode, pluckPosition, sensorPosition, sensor }: PlantFlags): PlantFlags {
  if (mode === "links" || (pluckPosition ?? sensorPosition ?? sensor) === undefined) {
    return { mode, pluckPosition, sensorPosition, sensor };
  }
  throw new RigError(
    "needs-links",
    "Only the link-by-link chain has a choice of pluck and sensor. Add --mode links.",
  );
}

/** The simulator's rig, with its first channel as the flags want it. */
export function withSensor(rig: Rig, { sensor, sensorPosition: position }: PlantFlags): Rig {
  const [usual, ...others] = rig.channels;
  const placed = { ...usual, ...(position !== undefined && { position }) };
  if (sensor !== "acceleration") return { ...rig, channels: [placed, ...others] };
  const calibration = usual.calibration && { ...usual.calibration, unitsPerCount: COUNT_M_PER_S2 };
  const accelerometer = {
    ...placed,
    name: "acceleration",
    role: "vibration",
    unit: "m/s2",
    calibration,
  } as const;
  return { ...rig, channels: [accelerometer, ...others], trigger: { ...rig.trigger, level: undefined } };
}
