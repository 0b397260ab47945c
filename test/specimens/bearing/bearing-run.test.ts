import { expect, test } from "vitest";
import { BearingPlant } from "../../../simulators/bearing/bearing-plant.ts";
import { samplePlant } from "../../../simulators/parts/plant.ts";
import { simulatorRig } from "../../../src/cli/simulated-bench.ts";
import { RIG_UNITS } from "../../../src/kinds/run.ts";
import { analyse } from "../../../src/results/analyse.ts";
import { bearingChart } from "../../../src/specimens/bearing/charts.ts";
import { stiffnessVerdict } from "../../../src/specimens/bearing/verdict.ts";
import { loopChart } from "../../../src/test-kinds/stiffness/charts.ts";
import { expectWithin } from "../../support/close-to.ts";

const { specimen: BEARING, frame: FRAME } = simulatorRig("bearing");
const CYCLE = { kind: "ramp", forceN: 14_700, seconds: 2 };

function captureOf(motions, options = {}) {
  const { timeS, displacementM, forceN } = samplePlant(new BearingPlant(options), motions);
  return {
    timeS,
    displacement: {
      name: "displacement",
      unit: "mm",
      values: displacementM.map((metres) => 1000 * metres),
      relativeU: 0,
    },
    force: { name: "load", unit: "kN", values: forceN.map((newtons) => newtons / 1000), relativeU: 0 },
  };
}

/** The plant's own deflection from the first touch, with no frame and no noise. */
const deflectionUm = (heldLoadN) =>
  1e6 * new BearingPlant({ heldLoadN, support: { frameComplianceUmPerKn: 0 } }).displacementM - 5;
const tangentAt = (loadN) => 1 / (deflectionUm(loadN + 0.5) - deflectionUm(loadN - 0.5));

const analyseBearingRun = (capture, specimen, frame) => analyse(capture, { specimen, frame });

const [CYCLED] = analyseBearingRun(captureOf([CYCLE]), BEARING, FRAME);

test("a simulated load cycle gives the plant's stiffness, clearance and loss, in N and µm", () => {
  const { secant, tangent, exponent, clearance, energyLost, warnings } = CYCLED.stiffness;
  expectWithin(secant.value, 14_700 / deflectionUm(14_700), 1);
  expectWithin(tangent.value, tangentAt(14_700), 2);
  expectWithin(exponent.value, 2 / 3, 1);
  expect(Math.abs(clearance.value - 5)).toBeLessThan(2 * clearance.u);
  expect(Math.abs(energyLost.value - (0.3 * 14_700 * 0.676) / 2)).toBeLessThan(3 * energyLost.u);
  expect([...warnings, ...CYCLED.warnings]).toEqual([]);
  expect(CYCLED.repeatBecause).toBeUndefined();
});

test("a cycle from a held load is not mistaken for an offset", () => {
  const [{ stiffness }] = analyseBearingRun(captureOf([CYCLE], { heldLoadN: 2000 }), BEARING, FRAME);
  expectWithin(stiffness.greatestLoad.value, 14_700, 0.1);
  expect(Math.abs(stiffness.secant.value - 14_700 / deflectionUm(14_700))).toBeLessThan(
    2 * stiffness.secant.u,
  );
});

test.each([1000, 5000, 14_000])(
  "a tap under %i N gives the tangent stiffness there, less the frame",
  (heldLoadN) => {
    const findings = analyseBearingRun(captureOf([{ kind: "pluck" }], { heldLoadN }), BEARING, FRAME);
    expect(findings).toMatchObject([{ test: "tap" }]);
    const { value, u } = findings[0].dynamicStiffnessNPerUm;
    // The mass is exact here, though the rig file allows it 0.5 %.
    expectWithin(value, tangentAt(heldLoadN), 0.5);
    expect(u / value).toBeGreaterThan(0.005);
  },
);

test("a tap with no known mass keeps its decay and says what is missing", () => {
  const tap = captureOf([{ kind: "pluck" }], { heldLoadN: 5000 });
  const [finding] = analyseBearingRun(tap, { ...BEARING, tapMassKg: undefined }, FRAME);
  expect(finding.dynamicStiffnessNPerUm).toBeUndefined();
  expectWithin(finding.decay.dampingRatio.value, 0.02, 3);
  expect(finding.warnings.map(({ code }) => code)).toContain("no-tap-mass");
});

test("a saturated sensor, or no loading at all, asks for a repeat and gets no verdict", () => {
  const capture = captureOf([CYCLE]);
  const force = {
    ...capture.force,
    values: capture.force.values.map((value) => Math.min(value, 10)),
    clipAt: [-10, 10],
  };
  const [clipped] = analyseBearingRun({ ...capture, force }, BEARING, FRAME);
  expect(clipped.repeatBecause).toMatch(/load sensor ran out of range/);
  expect(stiffnessVerdict(clipped, BEARING)).toBeUndefined();
  expect(analyseBearingRun(captureOf([]), BEARING, FRAME)[0].repeatBecause).toMatch(/never rises/);
});

test("the verdict passes, fails, or is marginal where the uncertainty straddles [C]", () => {
  const { value, u } = CYCLED.stiffness.secant;
  const outcomes = [-3, -1, 1, 3].map(
    (steps) => stiffnessVerdict(CYCLED, { ...BEARING, leastStiffnessNPerUm: value + steps * u }).outcome,
  );
  expect(outcomes).toEqual(["pass", "marginal", "marginal", "fail"]);
});

test("the charts show the loop, and the measurement over the model and the limit with the verdict", () => {
  const result = { ...CYCLED, simulated: true };
  const chart = bearingChart([result], BEARING);
  expect(chart).toMatchObject({ title: "Stiffness of bearing 6209: pass", simulated: true });
  const byLabel = Object.fromEntries(chart.series.map((series) => [series.label, series]));
  expect(byLabel["Secant F/δ"].y.at(-1)).toBe(CYCLED.stiffness.secant.value);
  expectWithin(byLabel["Model secant"].y.at(-1), 191.96, 0.05);
  expect(byLabel["Least secant [C] = 70.13 N/µm"].y).toEqual([70.13, 70.13]);

  const [loading, unloading] = loopChart(result, { units: RIG_UNITS }).series;
  expectWithin(loading.y.at(-1), 14_700, 0.1);
  expect(Math.abs(unloading.y.at(-1))).toBeLessThan(10);
});
