import { expect, test } from "vitest";
import { readPlanFile } from "../../src/bench/plans/plan-files.ts";
import { readySteps } from "../../src/bench/plans/plan-steps.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { packageFile } from "../../src/core/package-files.ts";
import { analyseSession } from "../../src/results/sources/analyse-session.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";
import { card, expectAccessible, expectText, openPage, screenshot } from "../support/browser.ts";
import { expectWithin } from "../support/close-to.ts";
import { serveLab } from "../support/dashboard.ts";

const PLAN = readPlanFile(packageFile("examples", "plans", "hammer-series.yaml"));

const hammerLab = (hits) =>
  simulatedLab("bearing", {
    device: { speed: 2, hammer: { hits, mishitShare: 0 } },
    rig: simulatorRig("bearing-hammer"),
  });

/** The plant's own spring, less the frame's 1 µm/kN. */
const trueNPerUm = ({ plant }) => 1 / (1e6 / plant.oscillator.stiffnessNPerM - 1e-3);

test("a plan strikes again after a bad hit, and the Bench shows each hit as the average builds", async (context) => {
  const { lab, bench, device } = await hammerLab(["clean", "double", "overload", "clean"]);
  let truth;
  bench.on("result", () => (truth = trueNPerUm(device)));
  await bench.startPlan({ ...PLAN, repeats: 2, steps: [PLAN.steps[1]] });
  expect(bench.status().plan.outcome).toBe("pass");

  const page = await openPage(context, `${await serveLab(lab)}/bench`);
  const result = card(page, "Result of run 4");
  await expectText(card(page, "Average so far"), /Taken.*Rejected.*Rejected.*Taken/s);
  await expectText(result, /Model's tangent at 5000 N/);
  await card(page, "Frequency response, from 2 hits").waitFor();
  await screenshot(page, "bench-hammer");
  await expectAccessible(page);

  await bench.close();
  const { results } = await analyseSession(bench.sessionDir);
  expect(results.map(({ hits }) => hits[0].fault)).toEqual([undefined, "double-hit", "overload", undefined]);
  for (const { dynamicStiffnessNPerUm, modelTangent } of [results[0], results[3]]) {
    expectWithin(dynamicStiffnessNPerUm.value, truth, 2, "dynamic stiffness");
    // The plant is made of single balls, and the model is a formula for the whole bearing.
    expectWithin(modelTangent.nPerUm, truth, 10, "the model's tangent");
  }
});

test("a rig with a hammer still runs load cycles, and one without is refused a hammer's plan", async () => {
  const { bench } = await hammerLab([]);
  await statusOf(bench, ({ health }) => health.samples).toBeGreaterThan(8000);
  const { test: kind, repeatBecause } = await resultOf(bench, () => bench.ramp(9000, 1));
  expect([kind, repeatBecause]).toEqual(["stiffness", undefined]);
  expect(() => readySteps(PLAN, simulatorRig("bearing"))).toThrow(/role excitation/);
});
