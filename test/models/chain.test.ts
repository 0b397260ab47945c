import { expect, test } from "vitest";
import { predictChain } from "../../src/models/chain-table.ts";
import { absorptionInRange, CHAIN_MODELS, modalMassKg } from "../../src/models/chain.ts";
import { publishedChain } from "../support/campaign.ts";
import { runCliJson } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";

/** The reference table, at ȳ = 0.015, 0.020, 0.025 and 0.030. */
const TABLE = [
  [250, [0.9769, 0.3856, 0.1896, 0.1068], [0.2553, 0.1333, 0.0761, 0.0467], 16.09],
  [500, [1.7667, 0.7113, 0.3546, 0.2017], [0.326, 0.1887, 0.1163, 0.0756], 22.75],
  [750, [2.3594, 0.9768, 0.4953, 0.285], [0.3567, 0.2179, 0.1407, 0.0948], 27.86],
  [1000, [2.7741, 1.186, 0.6129, 0.3571], [0.3723, 0.2351, 0.1565, 0.1083], 32.17],
];

test("`model chain` with no flags gives the reference table within 0.3 %", async () => {
  const { points, warnings, provenance } = await runCliJson(["model", "chain"]);
  expect(points).toHaveLength(16);
  TABLE.forEach(([tensionN, published, energyBalance, frequencyHz], row) => {
    points.slice(4 * row, 4 * row + 4).forEach((point, column) => {
      expect(point.tensionN).toBe(tensionN);
      expectWithin(point.absorption.published, published[column], 0.3);
      expectWithin(point.absorption.energyBalance, energyBalance[column], 0.3);
      expectWithin(point.frequencyHz, frequencyHz, 0.3);
    });
  });
  expect(warnings).toEqual([]);
  expect(provenance.published).toMatch(/published.*restored/);
  expect(provenance.energyBalance).toMatch(/derived/);
});

test("`model chain` gives one state's values at the top, and takes a decimal comma", async () => {
  const { stdout } = await runInThisProcess("model", [
    "chain",
    "--tension",
    1000,
    "--amplitude",
    "0,015",
    "--json",
  ]);
  const { absorption } = JSON.parse(stdout);
  expectWithin(absorption.published, 2.7741, 0.3);
  expectWithin(absorption.energyBalance, 0.3723, 0.3);
});

test("`model chain` marks a value outside the range and says why", async () => {
  const { status, stdout } = await runInThisProcess("model", [
    "chain",
    "--tension",
    2000,
    "--amplitude",
    0.02,
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\d \*/);
  expect(stdout).toMatch(/outside its range and is extrapolated.*250 to 1000 N/);
});

test("a chain with no fit of its dynamic load has no ψ until that load is measured", () => {
  const chain = publishedChain({ catalogue: "10B-1" });
  const state = { tensionN: 800, relativeAmplitude: 0.01 };
  expect(predictChain(chain, state).absorption).toEqual({});
  // 32 × 0.1 × 5.08 × 800 / (π × 762 × 0.01 × 1000)
  const { absorption, inRange } = predictChain(chain, { ...state, dynamicLoadN: 200 });
  expectWithin(absorption.energyBalance, 0.54325, 0.01);
  expect(inRange).toEqual({ published: false, energyBalance: true, linkByLink: true });
});

test.for([
  [248, 0.02, true],
  [240, 0.02, false],
  [1015, 0.02, true],
  [500, 0.0149, false],
  [500, 0.0301, false],
])(
  "a point measured at %d N and ȳ = %d is in the published range: %s",
  ([tensionN, relativeAmplitude, holds]) => {
    const value = absorptionInRange(CHAIN_MODELS.published, publishedChain(), {
      tensionN,
      relativeAmplitude,
    });
    expect(value !== undefined).toBe(holds);
  },
);

test("the rig's own loss adds to both models", () => {
  const { absorption } = predictChain(publishedChain({ rigAbsorption: 0.05 }), {
    tensionN: 500,
    relativeAmplitude: 0.02,
  });
  expect(absorption.published).toBeCloseTo(0.7613, 3);
  expect(absorption.energyBalance).toBeCloseTo(0.2387, 3);
});

test("the modal mass is half that of the span", () => {
  expect(modalMassKg(publishedChain())).toBeCloseTo((0.65 * 0.6096) / 2, 10);
});
