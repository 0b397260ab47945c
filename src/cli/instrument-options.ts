/** Which instruments the simulated bearing rig has. */
import { Option, type Command } from "commander";
import { USUAL_MISHIT_SHARE } from "../../simulators/bearing/hammer.ts";
import type { SimulatedBearingOptions } from "../../simulators/virtual-bearing.ts";
import { converterDelayS } from "../../simulators/parts/past.ts";
import { RigError } from "../core/rig-error.ts";
import type { Rig, RigChannel } from "../rig/rig-schema.ts";
import { between } from "./options.ts";
import { simulatorRig } from "./simulated-bench.ts";

export interface InstrumentFlags {
  port?: string;
  loadRate?: number;
  probes?: "1" | "2";
  gaugePort?: string;
  gaugeRate?: number;
  gaugeClock?: number;
  hammer?: boolean;
  mishits?: number;
}

export function addInstrumentOptions(command: Command): Command {
  const probes = new Option("--probes <n>", "with 2, probes a and b on a shaft that tilts");
  const mishits = new Option(
    "--mishits <share>",
    `of the hammer's hits, double hits and overloads (default: ${USUAL_MISHIT_SHARE})`,
  );
  return command
    .option("--load-rate <hz>", "a slow load cell, whose reading is two periods late", between(1, 1000))
    .addOption(probes.choices(["1", "2"]))
    .option("--gauge-port <path>", 'with --port, the probes are a gauge on this port that answers "Q"')
    .option("--gauge-rate <hz>", "the gauge speaks unasked, at this rate", between(1, 200))
    .option("--gauge-clock <factor>", "the gauge prints its clock, which runs so fast", between(0.5, 2))
    .option("--hammer", "an instrumented hammer strikes at the held --load, in place of load cycles")
    .addOption(mishits.argParser(between(0, 1)).implies({ hammer: true }));
}

export function instrumentOptions(flags: InstrumentFlags): SimulatedBearingOptions {
  const { port, gaugePort, gaugeRate: rateHz, gaugeClock: clockRate } = flags;
  if ((gaugePort ?? rateHz ?? clockRate) !== undefined && !(port && gaugePort && port !== gaugePort)) {
    throw new RigError(
      "needs-two-ports",
      "A gauge needs a port of its own beside the rig's. Give --port and another --gauge-port.",
    );
  }
  return {
    loadRateHz: flags.loadRate,
    probes: flags.probes === "2" ? 2 : 1,
    gauge: gaugePort ? { rateHz, clockRate } : undefined,
    hammer: flags.hammer ? { mishitShare: flags.mishits } : undefined,
  };
}

/** The rig file that fits those instruments, when one device sends them all. */
export function rigWithInstruments({ hammer, probes, loadRate }: InstrumentFlags): Rig {
  const rig = simulatorRig(hammer ? "bearing-hammer" : "bearing");
  const [probe, loadCell, ...others] = rig.channels;
  const load = loadRate ? { ...loadCell, delayMs: 1000 * converterDelayS(loadRate) } : loadCell;
  if (probes !== "2") return { ...rig, channels: [probe, load, ...others] };
  const pair = ["a", "b"].map((name): RigChannel => ({ ...probe, name, role: "other" }));
  const mean = { ...probe, calibration: undefined, formula: "(a + b) / 2" };
  return { ...rig, channels: [...pair, load, ...others, mean] };
}
