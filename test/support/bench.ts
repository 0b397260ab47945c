import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";
import { openLab } from "../../src/bench/lab.ts";
import { benchOn, simulatorRig } from "../../src/cli/simulated-bench.ts";
import { scratchDir } from "./system.ts";

/** Adds a bench to a lab that closes with the test, and waits for its first samples. */
export async function streamingBench(lab, setup) {
  onTestFinished(() => lab.close());
  const bench = await lab.addBench(setup);
  await expect.poll(() => bench.status().link.kind).toBe("streaming");
  return bench;
}

/** A streaming bench on a simulated rig, closed when the test ends. `device` holds the simulator's options. */
export async function simulatedLab(
  kind,
  { device: options = {}, rig = {}, setup = {}, dataDir = scratchDir() } = {},
) {
  const device = (kind === "chain" ? simulateChain : simulateBearing)({ speed: 20, ...options });
  const lab = openLab({ dataDir });
  const bench = await streamingBench(lab, {
    ...benchOn(device, { ...simulatorRig(kind), ...rig }, 20),
    ...setup,
  });
  return { lab, bench, device, dataDir };
}

/** Carries out a command and gives the result that follows it. */
export async function resultOf(bench, command) {
  const [[result]] = await Promise.all([once(bench, "result"), command()]);
  return result;
}

export function statusOf(bench, pick) {
  return expect.poll(() => pick(bench.status()), { interval: 10 });
}
