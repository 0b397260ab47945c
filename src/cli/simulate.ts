import { Option, type Command } from "commander";
import { MAX_LOAD_N, RAMP_S } from "../../simulators/bearing/bearing-plant.ts";
import { USUAL_BLANK_N_PER_UM } from "../../simulators/bearing/support.ts";
import { MAX_TENSION_N, MIN_PLUCK_TENSION_N } from "../../simulators/chain/chain-plant.ts";
import { FAULT_TYPES, parseFault, type Fault } from "../../simulators/device/faults.ts";
import { RATE_HZ } from "../../simulators/device/firmware.ts";
import { LINE_STYLES, type LineStyle } from "../../simulators/device/sample-text.ts";
import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";
import type { DeviceOptions, VirtualDevice } from "../../simulators/virtual-device.ts";
import { textTable } from "../documents/terminal-text.ts";
import type { Bearing, Chain } from "../models/specimen.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { atOption } from "./file-options.ts";
import {
  addInstrumentOptions,
  instrumentOptions,
  rigWithInstruments,
  type InstrumentFlags,
} from "./instrument-options.ts";
import { between, dataDirOption, positiveInteger, positiveNumber, speedOption } from "./options.ts";
import { addPlantOptions, plantOptions, withSensor, type PlantFlags } from "./plant-options.ts";
import { addRecordOptions, recordBench, type RecordFlags } from "./record-bench.ts";
import { runOnPorts, type OnPort } from "./simulate-on-port.ts";
import { benchOn, simulatorRig } from "./simulated-bench.ts";

interface DeviceFlags extends RecordFlags {
  port?: string;
  baud?: number;
  speed: number;
  seed: number;
  rate?: number;
  noise: number;
  rest: number;
  manual?: boolean;
  lines?: LineStyle;
  fault?: Fault[];
}

interface ChainFlags extends DeviceFlags, PlantFlags {
  at?: number;
  tension: number;
  amplitude: number;
  friction: number;
  viscousLoss: number;
}

interface BearingFlags extends DeviceFlags, InstrumentFlags {
  load?: number;
  blank?: boolean;
  cycle: number;
  film: number;
  modulus: number;
  clearance: number;
}

/** Leaves the swings of a hit well within the rig's limit. */
const HAMMER_LOAD_N = 5000;
const BRAKE_EVERY_MS = 5;

const HELP = `
Without --port it is recorded in this process, until a limit or Ctrl-C. With --port it is a device
on that port, for \`record\` or \`serve\` at the other end of the cable.

A fault is KIND[=AMOUNT][@START[+SECONDS]], in the device's seconds. The device:
${textTable(Object.entries(FAULT_TYPES).map(([kind, { does }]) => [`  ${kind}`, does]))}

Examples:
  rigscope simulate chain --runs 3 --tension 500 --speed max
  rigscope simulate chain --mode links --runs 3 --pluck-position 0.33 --speed max
  rigscope simulate bearing --runs 1 --film 1
  rigscope simulate bearing --runs 1 --load-rate 10 --probes 2 --cycle 10 --speed max
  rigscope simulate chain --port /dev/ttyUSB1 --fault drop-lines=0.01 --fault reboot@10`;

function addDeviceOptions(command: Command): Command {
  const faults = (text: string, earlier: Fault[] = []) => [...earlier, parseFault(text)];
  const port = new Option("--port <path>", "acts as a device on this serial port").conflicts([
    "out",
    "httpPort",
  ]);
  command
    .addOption(port)
    .option("--baud <rate>", "that port's baud rate (default: 1000000)", positiveInteger)
    .addOption(speedOption(1))
    .option("--seed <n>", "the same seed gives the same samples", between(0, 2 ** 31), 1)
    .option(
      "--rate <hz>",
      `samples a second (default: ${RATE_HZ.usual}, or what suits the instruments)`,
      between(RATE_HZ.least, RATE_HZ.greatest),
    )
    .option("--noise <factor>", "multiplies the sensors' noise", between(0, 1000), 1)
    .option("--rest <s>", "stillness between one run and the next", positiveNumber, 2)
    .option("--manual", "moves only when the host commands it")
    .addOption(
      new Option("--lines <style>", "what it sends (default: blocks only at high rates)").choices(
        LINE_STYLES,
      ),
    )
    .option("--fault <script>", "misbehaves as below; repeat it for several", faults)
    .option("--out <session>", "a new folder for the session")
    .addOption(dataDirOption());
  return addRecordOptions(command).addHelpText("after", HELP);
}

function deviceOptions(flags: DeviceFlags): DeviceOptions & { noise: number } {
  const { speed, seed, noise, lines } = flags;
  return {
    speed,
    seed,
    noise,
    lines,
    rateHz: flags.rate,
    faults: flags.fault,
    automatic: !flags.manual && { restS: flags.rest, runs: flags.runs },
    // In this process the recording keeps the limits.
    ...(flags.port !== undefined && { sampleLimit: flags.samples, secondsLimit: flags.seconds }),
  };
}

async function run(
  device: VirtualDevice,
  specimen: Chain | Bearing,
  rig: Rig,
  flags: DeviceFlags,
  others: OnPort[] = [],
): Promise<void> {
  if (flags.port !== undefined) {
    const port = { path: flags.port, baudRate: flags.baud ?? rig.port.baudRate };
    return runOnPorts(device, [{ port, plug: device }, ...others], flags);
  }
  // While the last run is analysed, a fast device would fill the session with hours of stillness.
  const brake = setInterval(() => {
    if (device.routineDone) device.speed = Math.min(1, device.speed);
  }, BRAKE_EVERY_MS);
  const setup = benchOn(device, { ...rig, specimen, rateHz: flags.rate ?? rig.rateHz }, flags.speed);
  try {
    await recordBench(flags, (lab, session) => lab.addBench({ ...setup, ...session }), flags.speed);
  } finally {
    clearInterval(brake);
  }
}

function runChain(flags: ChainFlags): Promise<void> {
  const { friction } = flags;
  const rig = withSensor(simulatorRig("chain"), flags);
  const device = simulateChain({
    ...deviceOptions(flags),
    ...plantOptions(flags),
    tensionN: flags.tension,
    relativeAmplitude: flags.amplitude,
    span: { friction, rigLossNsPerM: flags.viscousLoss },
  });
  return run(
    device,
    { ...(rig.specimen as Chain), friction, ...(flags.at && { referenceAmplitude: flags.at }) },
    rig,
    flags,
  );
}

function runBearing(flags: BearingFlags): Promise<void> {
  const rig = flags.gaugePort ? simulatorRig("bearing-two-ports") : rigWithInstruments(flags);
  const film = { thicknessMm: flags.film, modulusMPa: flags.modulus, poisson: 0.4 };
  const device = simulateBearing({
    ...deviceOptions(flags),
    ...instrumentOptions(flags),
    cycleLoadN: flags.load ?? (flags.hammer ? HAMMER_LOAD_N : undefined),
    cycleS: flags.cycle,
    support: {
      film,
      clearanceUm: flags.clearance,
      blankNPerUm: flags.blank ? USUAL_BLANK_N_PER_UM : undefined,
    },
  });
  const { gauge } = device;
  const others = gauge ? [{ port: { ...rig.port, path: flags.gaugePort }, plug: gauge }] : [];
  return run(device, { ...(rig.specimen as Bearing), film }, rig, flags, others);
}

export function define(command: Command): void {
  command
    .description("run a virtual chain or bearing rig, in this process or on a serial port")
    .addHelpText("after", HELP);

  const chain = command
    .command("chain")
    .description("a taut chain that is plucked again and again, with the sensors of examples/rigs/chain.yaml")
    .option("--tension <N>", "static tension", between(MIN_PLUCK_TENSION_N, MAX_TENSION_N), 1000)
    .option("--amplitude <ȳ>", "of the largest pluck, over the span", between(0.001, 0.049), 0.03)
    .option("--friction <f>", "coefficient of friction in the joints", between(0, 2), 0.1)
    .option("--viscous-loss <N·s/m>", "the rig's own loss, but for the published mode", between(0, 50), 0);
  addDeviceOptions(addPlantOptions(chain).addOption(atOption())).action(runChain);

  const bearing = command
    .command("bearing")
    .description(
      "a ball bearing that is loaded again and again, with the sensors of examples/rigs/bearing.yaml",
    )
    .option(
      "--load <N>",
      `greatest load of a cycle (default: 14700, or ${HAMMER_LOAD_N} with --hammer)`,
      between(1, MAX_LOAD_N),
    )
    .option("--cycle <s>", "length of a cycle", between(RAMP_S.least, RAMP_S.greatest), 2)
    .option("--film <mm>", "thickness of the polymer film", between(0, 10), 0.1)
    .option("--modulus <MPa>", "Young's modulus of the film", positiveNumber, 200)
    .option("--clearance <µm>", "radial internal clearance, across the diameter", between(0, 200), 10)
    .option("--blank", `an elastic blank of ${USUAL_BLANK_N_PER_UM} N/µm stands in for the bearing`);
  addDeviceOptions(addInstrumentOptions(bearing)).action(runBearing);
}
