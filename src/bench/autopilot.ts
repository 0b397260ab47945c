import { codeOf } from "../core/rig-error.ts";
import type { ReadyStep } from "./plans/plan-steps.ts";
import { SILENT, StepDriver } from "./plans/step-driver.ts";
import type { RigBench } from "./rig-bench.ts";

const QUICK = { withinPercent: 2, forS: 0.1, timeoutS: 30 };
/** After the first round there is enough to look at, and time is left to look at it. */
const LEISURELY = { ...QUICK, forS: 1 };

/** A rig refuses a run while it is busy with one that someone else began, or that a new session cut in two. */
function unlessBusy(error: unknown): void {
  if (codeOf(error) !== "command-refused") throw error;
}

/**
 * Repeats steps on a simulated rig so that the demo has something to show.
 * It gives way for good when the rig is halted, or someone sets a force, disarms the trigger, refits the rig or starts a plan.
 */
export async function autopilot(bench: RigBench, steps: ReadyStep[]): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  const { controls } = bench;
  bench.once("takenOver", () => controller.abort());
  bench.onAutopilot = true;
  try {
    for (let settle = QUICK; ; settle = LEISURELY) {
      const driver = new StepDriver({ bench, controls, settle, voice: SILENT, signal });
      await driver.awaitSamples();
      for (const step of steps) {
        await driver
          .prepare(step)
          .then(() => driver.capture(step, step.name))
          .catch(unlessBusy);
      }
    }
  } catch {
    // It was taken over, or the bench can no longer record.
  } finally {
    bench.onAutopilot = false;
  }
}
