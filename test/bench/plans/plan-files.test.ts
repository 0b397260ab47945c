import { join } from "node:path";
import { expect, test } from "vitest";
import { judgeStep } from "../../../src/bench/plans/judge.ts";
import { planPath, readPlanFile } from "../../../src/bench/plans/plan-files.ts";
import { planSchema } from "../../../src/bench/plans/plan-schema.ts";
import { readySteps } from "../../../src/bench/plans/plan-steps.ts";
import { parseYaml } from "../../../src/core/yaml-text.ts";
import { junitXml } from "../../../src/formats/junit.ts";
import { readRigFile } from "../../../src/rig/rig-file.ts";
import { ROOT } from "../../support/system.ts";

const fixture = (path) => join(ROOT, "test/fixtures", path);
const planOf = (kind, step) =>
  parseYaml(`name: Trial\nkind: ${kind}\nsteps:\n  - ${step}\n`, planSchema, "trial.yaml");

test("version 1 of the plan and of the rig file still open", () => {
  const steps = readySteps(
    readPlanFile(fixture("plan-v1/plan.yaml")),
    readRigFile(fixture("rig-v1/chain.yaml")),
  );
  expect(steps).toMatchObject([
    {
      name: "slack",
      forceN: 500,
      amplitudeMm: 20,
      repeats: 1,
      limits: { length: 1 },
    },
    { name: "taut", forceN: 1000, amplitudeMm: 18, repeats: 2, limits: { length: 2 } },
  ]);
  expect(readRigFile(fixture("rig-v1/bearing.yaml")).specimen.film.thicknessMm).toBe(0.1);
});

test.each([
  ["bearing", "{ loadN: -5 }", /line 4: steps\[1\].loadN must be above 0, not -5/],
  [
    "bearing",
    "{ loadN: 5, film: { thicknessMm: 1, modulusMPa: 9, poisson: 0.5 } }",
    /poisson must be below 0.5/,
  ],
  ["bearing", "{ test: tap }", /loadN is missing/],
  ["chain", "{ tension: 500 }", /tension is not a known setting/],
  ["chain", "{ loadN: 500 }", /loadN does not apply to a chain rig/],
  ["chain", "{ limits: [{ quantity: secantNPerUm, min: 1 }] }", /is not measured by this test/],
  ["chain", "{ limits: [{ quantity: absorption }] }", /needs a min or a max/],
  ["chain", "{ limits: [{ quantity: absorption, min: 2, max: 1 }] }", /min above its max/],
])("a %s plan with the step %s is refused", (kind, step, message) => {
  expect(() => planOf(kind, step)).toThrow(message);
});

test("a plan is refused whole when it is beyond the rig, or for another rig", () => {
  const rig = readRigFile(fixture("rig-v1/chain.yaml"));
  expect(() => readySteps(planOf("chain", "{ tensionN: 500 }\n  - { tensionN: 5000 }"), rig)).toThrow(
    /Step 2 .*limit of 3000 N/,
  );
  expect(() => readySteps(planOf("chain", "{ relativeAmplitude: 0.05 }"), rig)).toThrow(/limit of 20 mm/);
  expect(() => readySteps(planOf("bearing", "{ loadN: 5 }"), rig)).toThrow(/is for a bearing rig/);
});

test("a plan's name cannot lead out of its folder", () => {
  for (const file of ["../a.yaml", "/a.yaml", "a\\b.yaml", "a.txt"])
    expect(() => planPath("data", { file })).toThrow(/Rename it/);
});

test.each([
  [7.9, "fail"],
  [9, "marginal"],
  [11, "marginal"],
  [12, "pass"],
  [18.5, "marginal"],
  [22.1, "fail"],
])("%s ± 1 against limits of 10 and 20 is %s", (value, outcome) => {
  const results = [{ test: "decay", decay: { frequencyHz: { value, u: 1 } } }];
  expect(judgeStep([{ quantity: "frequencyHz", min: 10, max: 20 }], results).outcome).toBe(outcome);
});

test("what was not measured never passes", () => {
  const limits = [{ quantity: "peakTensionN", max: 5000 }];
  const measured = { test: "decay", chain: { peakTensionN: { value: 2000, u: 5 } } };
  const outcomes = [[measured], [measured, { test: "decay", chain: {} }], [{ test: "decay" }], []].map(
    (results) => judgeStep(limits, results).outcome,
  );
  expect(outcomes).toEqual(["pass", "error", "error", "error"]);
});

test("JUnit counts a marginal step as a failure, and keeps names as text", () => {
  const steps = ["pass", "marginal", "fail", "error", "aborted"].map((outcome) => ({
    name: "a<b",
    outcome,
    detail: '"&"',
  }));
  const xml = junitXml("Plan", steps);
  expect(xml).toContain('tests="5" failures="2" errors="2"');
  expect(xml).not.toMatch(/a<b|"&"/);
});
