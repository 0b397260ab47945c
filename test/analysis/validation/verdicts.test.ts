import { expect, test } from "vitest";
import { fittedDynamicLoadN } from "../../../src/models/chain.ts";
import { campaignsOf } from "../../../src/results/compare/pooling.ts";
import {
  bearingSet,
  chainSet,
  compared,
  estimateOf,
  exampleBearing,
  publishedChain,
} from "../../support/campaign.ts";
import { expectWithin } from "../../support/close-to.ts";

const CASES = [
  { seed: 1, friction: 0.1 },
  { seed: 2, friction: 0.07 },
  { seed: 3, friction: 0.14 },
];

test.for(CASES)(
  "on the physical plant with f = $friction, only the energy balance is accepted",
  ({ seed, friction }) => {
    const { published, energyBalance } = compared([chainSet({ seed, plant: { span: { friction } } })]);
    expect([published.verdict, energyBalance.verdict]).toEqual(["disagrees", "agrees"]);
    const { fitted, low, high } = estimateOf(energyBalance, "friction");
    expectWithin(fitted.value, friction, 5, "friction");
    expect(low <= friction && friction <= high).toBe(true);
    expect(energyBalance.asGiven.verdict).toBe(friction === 0.1 ? "agrees" : "disagrees");
  },
);

test.for(CASES)(
  "in the published mode with f = $friction, only the published model is accepted",
  ({ seed, friction }) => {
    const { published, energyBalance } = compared([
      chainSet({ seed, plant: { mode: "published", span: { friction } } }),
    ]);
    expect([published.verdict, energyBalance.verdict]).toEqual(["agrees", "disagrees"]);
    expectWithin(estimateOf(published, "friction").fitted.value, friction, 5, "friction");
    expect(published.pointsOutsideRange).toBeGreaterThan(0);
    for (const { at } of published.fitted.residuals) expect(at).toBeGreaterThanOrEqual(0.015);
  },
);

const byHand = (mode) => (index) => ({ mode, relativeAmplitude: [0.028, 0.026, 0.027][index] });

test("three plucks at 1000 N alone tell the models apart, both ways", () => {
  const verdicts = (mode) => {
    const { models } = compared([chainSet({ tensionsN: [1000, 1000, 1000], plant: byHand(mode) })]);
    return models.map(({ verdict }) => verdict);
  };
  expect(verdicts("physical")).toEqual(["disagrees", "agrees", "disagrees"]);
  expect(verdicts("published")).toEqual(["agrees", "disagrees", "disagrees"]);
});

test("where a narrow campaign lets both models fit, the one with a far-fetched friction loses", () => {
  const narrow = chainSet({ tensionsN: [250, 250, 250], plant: { relativeAmplitude: 0.021 } });
  const { published, energyBalance } = compared([narrow]);
  expect([published.fitted.verdict, energyBalance.verdict]).toEqual(["agrees", "agrees"]);
  expect(published).toMatchObject({
    verdict: "disagrees",
    summary: expect.stringMatching(/far from the 0.1 given/),
  });

  // From a given friction midway between the two fits, neither is far-fetched.
  const { warnings } = compared([{ ...narrow, specimen: publishedChain({ friction: 0.045 }) }]);
  expect(warnings.map(({ code }) => code)).toContain("undecided");
});

test("the only model that fits is accepted, however wrong the friction that was given", () => {
  const { energyBalance } = compared([
    chainSet({ tensionsN: [500, 750, 1000], specimen: publishedChain({ friction: 0.02 }) }),
  ]);
  expect(energyBalance.verdict).toBe("agrees");
  expectWithin(estimateOf(energyBalance, "friction").fitted.value, 0.1, 5, "friction");
});

test("the rig's own loss is told from the friction", () => {
  const { energyBalance } = compared([chainSet({ plant: { span: { rigLossNsPerM: 0.1 } } })]);
  expect(energyBalance.verdict).toBe("agrees");
  expectWithin(estimateOf(energyBalance, "friction").fitted.value, 0.1, 5, "friction");
  // A viscous loss gives ψ = c/(m·f): 0.011 to 0.019 from 47 down to 26 Hz, over the swings that weigh most.
  const { low, high } = estimateOf(energyBalance, "rigAbsorption");
  expect(low).toBeGreaterThan(0.008);
  expect(high).toBeLessThan(0.019);
});

test("k₁…k₆ come back from the peak tensions", () => {
  const { dynamicLoad } = compared([chainSet({ plant: { mode: "published" } })]);
  [32.55, -8276, 0.904, 1.374e6, 10.2, 5.7e-5].forEach((truth, index) => {
    const { name, fitted } = dynamicLoad.estimates[index];
    expect(Math.abs(fitted.value - truth), name).toBeLessThan(3 * fitted.u);
  });
  expect(dynamicLoad.estimates[3].fitted.u).toBeLessThan(0.03 * 1.374e6);
});

test("a chain with no k₁…k₆ is judged with its own, which follow the stretch of the plant", () => {
  const specimen = publishedChain({ catalogue: "08B-1" });
  const { dynamicLoad, published, warnings } = compared([
    chainSet({ specimen, plant: { span: { massKgPerM: 0.7 } } }),
  ]);
  const fittedN = fittedDynamicLoadN(
    { dynamicLoadFit: dynamicLoad.fit },
    { tensionN: 600, relativeAmplitude: 0.02 },
  );
  // The gauge's noise is 0.1 % of this load.
  expectWithin(fittedN, (5.6e5 * (Math.PI * 0.02) ** 2) / 4, 0.5);
  expect(published.verdict).toBe("disagrees");
  expect(warnings.map(({ code }) => code)).toContain("own-dynamic-load");
});

const withFilm = (thicknessMm, modulusMPa) => ({ film: { thicknessMm, modulusMPa, poisson: 0.4 } });

test.for([1, 2])(
  "a series of films gives their modulus, though the specimen states another (seed %d)",
  (seed) => {
    const sets = [0.1, 0.5, 1].map((thicknessMm, index) =>
      bearingSet({
        specimen: exampleBearing(withFilm(thicknessMm, 200)),
        support: { ...withFilm(thicknessMm, 100), clearanceUm: 0 },
        seed: 10 * seed + index,
      }),
    );
    const { published } = compared(sets);
    expect(published.verdict).toBe("agrees");
    // The simulated film has hysteresis, and the thickest makes only a sixth of the deflection.
    expectWithin(estimateOf(published, "modulusMPa").fitted.value, 100, 15, "modulus");
  },
);

test("a thin film alone leaves its modulus open, and a bearing unlike its specimen is rejected", () => {
  const { published } = compared([bearingSet({ support: { clearanceUm: 0, balls: 14 } })]);
  expect(estimateOf(published, "modulusMPa").high).toBeUndefined();
  expect(published.asGiven.verdict).toBe("disagrees");
  expect(published.asGiven.bias.value).toBeGreaterThan(0.2);
});

test("other specimens, and real and simulated runs, are never pooled", () => {
  const simulated = chainSet({ tensionsN: [1000] });
  const real = {
    ...simulated,
    results: simulated.results.map((result) => ({ ...result, simulated: false })),
  };
  const otherChain = { ...simulated, specimen: publishedChain({ catalogue: "10B-1" }) };
  const shorterSpan = { ...simulated, specimen: publishedChain({ joints: 41 }) };
  expect(campaignsOf([simulated, real, otherChain, shorterSpan]).map(({ length }) => length)).toEqual([
    2, 1, 1,
  ]);
});
