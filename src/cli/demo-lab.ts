import { autopilot } from "../bench/autopilot.ts";
import { openLab, type LabOptions, type OpenLab } from "../bench/lab.ts";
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
  chain: [1000, 750, 500, 250].map((tensionN) => step("decay", tensionN, { amplitudeMm: 18 })),
  bearing: [14700, 10000, 5000].map((loadN) => step("stiffness", loadN, { rampS: 2 })),
};

interface DemoOptions {
  speed?: number;
  /** Whether the rigs run tests by themselves until someone takes over. */
  automatic?: boolean;
}

export async function addDemoBenches(
  lab: OpenLab,
  { speed, automatic = true }: DemoOptions = {},
): Promise<void> {
  for (const kind of ["chain", "bearing"] as const) {
    const bench = await lab.addBench(simulatedBench(kind, { speed }));
    if (automatic) void autopilot(bench, STEPS[kind]);
  }
}

/** A lab with a simulated chain rig and a simulated bearing rig. */
export async function openDemoLab(options: LabOptions & DemoOptions): Promise<OpenLab> {
  const lab = openLab(options);
  await addDemoBenches(lab, options);
  return lab;
}
