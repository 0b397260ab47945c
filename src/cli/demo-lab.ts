import { autopilot } from "../bench/autopilot.ts";
import type { OpenLab } from "../bench/lab.ts";
import type { ReadyStep } from "../bench/plans/plan-steps.ts";
import { simulatedBench, type SimulatedKind } from "./simulated-bench.ts";

const step = (test: ReadyStep["test"], forceN: number, more: Partial<ReadyStep>): ReadyStep => ({
  name: `${forceN} N`,
  test,
  forceN,
  repeats: 1,
  limits: [],
  ...more,
});

const STEPS: Record<SimulatedKind, ReadyStep[]> = {
  chain: [1000, 750, 500, 250].map((tensionN) => step("decay", tensionN, { amplitudeMm: 19 })),
  bearing: [14700, 10000, 5000].map((loadN) => step("stiffness", loadN, { rampS: 2 })),
};

/** A simulated chain rig and a simulated bearing rig, which run tests by themselves until someone takes over. */
export async function addDemoBenches(lab: OpenLab): Promise<void> {
  for (const kind of ["chain", "bearing"] as const) {
    void autopilot(await lab.addBench(simulatedBench(kind, { mode: "links" })), STEPS[kind]);
  }
}
