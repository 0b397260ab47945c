import type { Bench, BenchStatus } from "./bench-types.ts";
import type { ReadyStep } from "./plans/plan-steps.ts";
import { StepDriver } from "./plans/step-driver.ts";

const SILENT = { doing() {}, ask() {}, askAndWait: () => Promise.resolve() };
const QUICK = { withinPercent: 1, forS: 0.1, timeoutS: 30 };
/** After the first round there is enough to look at, and time is left to look at it. */
const LEISURELY = { ...QUICK, forS: 1 };

/**
 * Repeats steps on a simulated rig so that the demo has something to show.
 * It gives way for good when someone stops the rig, sets a force, disarms the trigger or starts a plan.
 */
export async function autopilot(bench: Bench, steps: ReadyStep[]): Promise<void> {
  const controller = new AbortController();
  let ownSetPoints: (number | undefined)[] = [undefined];
  const giveWay = ({ plan, alarm, trigger, link, setPointN }: BenchStatus) => {
    const takenOver = plan || alarm || trigger === "disarmed" || !ownSetPoints.includes(setPointN);
    if (takenOver || link.kind === "closed") controller.abort();
  };
  bench.on("status", giveWay);
  try {
    for (let settle = QUICK; ; settle = LEISURELY) {
      const driver = new StepDriver(bench, settle, SILENT, controller.signal);
      await driver.awaitSamples();
      for (const step of steps) {
        const heldN = step.test === "stiffness" ? 0 : (step.forceN ?? 0);
        ownSetPoints.push(heldN);
        if (heldN === 0) await bench.setForce(0);
        await driver.prepare(step);
        ownSetPoints = [heldN];
        await driver.capture(step, step.name);
      }
    }
  } catch {
    // A refusal means that someone else is moving the rig.
  } finally {
    bench.off("status", giveWay);
  }
}
