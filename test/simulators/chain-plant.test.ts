import { expect, test } from "vitest";
import { ChainPlant } from "../../simulators/chain/chain-plant.ts";
import { chainPluck, trueAbsorptionAt } from "../../simulators/chain/chain-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { standardDeviation } from "../../src/analysis/numerics/statistics.ts";
import { expectWithin } from "../support/close-to.ts";

const SPAN_M = 0.6096;
const MODAL_MASS_KG = (0.65 * SPAN_M) / 2;
const stiffnessNPerM = (tensionN) => (Math.PI ** 2 * tensionN) / (2 * SPAN_M);
const frictionN = (tensionN) => (2 * Math.PI * 0.1 * tensionN * 0.00445) / SPAN_M;
const stretchN = (displacementM) => (5.6e5 * ((Math.PI * displacementM) / SPAN_M) ** 2) / 4;
const pairs = (items) => items.slice(1).map((item, index) => [items[index], item]);

test.each([250, 1000])("at %i N each half cycle loses exactly the work of friction", (tensionN) => {
  const storedJ = (y) => (stiffnessNPerM(tensionN) / 2 + stiffnessNPerM(stretchN(y)) / 4) * y ** 2;
  const turns = chainPluck({ tensionN }).turningPoints.map(({ displacementM }) => displacementM);
  expect(turns.length).toBeGreaterThan(20);
  for (const [from, to] of pairs(turns)) {
    // Runge–Kutta's error at this step is a few parts in 10⁷ of the loss.
    expectWithin(storedJ(from) - storedJ(to), frictionN(tensionN) * Math.abs(from - to), 0.001);
  }
});

test("the span sticks off centre at the first turn where friction holds it", () => {
  const { turningPoints, noiseFree } = chainPluck();
  const springN = ({ displacementM }) =>
    Math.abs(stiffnessNPerM(1000 + stretchN(displacementM)) * displacementM);
  expect(springN(turningPoints.at(-1))).toBeLessThan(frictionN(1000));
  expect(springN(turningPoints.at(-2))).toBeGreaterThan(frictionN(1000));
  expect(noiseFree.displacementM.at(-1)).toBe(turningPoints.at(-1).displacementM);
  expect(noiseFree.displacementM.at(-1)).not.toBe(0);
});

test("small swings with viscous loss alone have the taut string's frequency and the textbook decrement", () => {
  const span = { friction: 0, rigLossNsPerM: 0.8 };
  const [first] = chainPluck({ span, relativeAmplitude: 1e-4 }).halfCycles;
  const dampingRatio = 0.8 / (2 * Math.sqrt(stiffnessNPerM(1000) * MODAL_MASS_KG));
  expectWithin(first.frequencyHz, Math.sqrt(1000 / 0.65) / (2 * SPAN_M), 0.01);
  expectWithin(first.absorption, 4 * Math.PI * dampingRatio, 0.01);
});

test("the turning points do not depend on the sample rate", () => {
  const [slow, fast] = [100, 10_000].map((rateHz) => chainPluck({ rateHz }).turningPoints);
  expect(slow).toHaveLength(fast.length);
  slow.forEach((point, index) => expect(point.displacementM).toBeCloseTo(fast[index].displacementM, 8));
});

test("the gauge reads the static tension plus the stretch, and the sensors add their stated noise", () => {
  const { displacementM, forceN, noiseFree } = chainPluck({ tensionN: 500 });
  noiseFree.forceN.forEach((tensionN, i) =>
    expect(tensionN).toBeCloseTo(500 + stretchN(noiseFree.displacementM[i]), 6),
  );
  // About 3000 samples fix a deviation to 1.3 %.
  expectWithin(
    standardDeviation(displacementM.map((value, i) => value - noiseFree.displacementM[i])),
    10e-6,
    5,
  );
  expectWithin(standardDeviation(forceN.map((value, i) => value - noiseFree.forceN[i])), 0.5, 5);
});

test("a seed repeats its noise and another does not", () => {
  expect(chainPluck({ seed: 4 }).forceN).toEqual(chainPluck({ seed: 4 }).forceN);
  expect(chainPluck({ seed: 4 }).forceN).not.toEqual(chainPluck({ seed: 5 }).forceN);
});

test.each([
  [250, 0.02, 0.3856],
  [500, 0.025, 0.3546],
  [1000, 0.025, 0.6129],
])("the published mode at %i N and ȳ = %f has the published ψ", (tensionN, relativeAmplitude, published) => {
  // The half cycles fall between the table's amplitudes, and interpolation costs a little.
  expectWithin(
    trueAbsorptionAt(chainPluck({ mode: "published", tensionN }), relativeAmplitude),
    published,
    0.3,
  );
});

test("the published mode rises to ψ = 2.8 and no further, with the published dynamic load on its gauge", () => {
  const { halfCycles, noiseFree } = chainPluck({ mode: "published" });
  expect(Math.max(...halfCycles.map(({ absorption }) => absorption))).toBeCloseTo(2.8, 9);
  // ψ = 18.9·f·d₂·F₀/(ȳ·a·Fₐ), solved for Fₐ with the published 0.3571 at ȳ = 0.03.
  expectWithin(
    Math.max(...noiseFree.forceN) - 1000,
    (18.9 * 0.1 * 0.00445 * 1000) / (0.03 * SPAN_M * 0.3571),
    0.05,
  );
});

test("a set-point takes a moment to settle, and the safe state slackens the chain", () => {
  const motions = [{ kind: "set", forceN: 250 }, { kind: "safe" }];
  const { forceN } = samplePlant(new ChainPlant(), motions, { rateHz: 100, restS: 0.5 }).noiseFree;
  expect(forceN[75]).toBeCloseTo(625);
  expect(forceN[120]).toBe(250);
  expect(forceN.at(-1)).toBe(0);
});

test("the safe state during a pluck eases the span back instead of letting it fly", () => {
  const plant = new ChainPlant();
  plant.obey({ kind: "pluck" });
  for (let step = 0; step < 400; step++) plant.advance(0.001);
  const { displacementM } = samplePlant(plant, [{ kind: "safe" }], { restS: 0 }).noiseFree;
  expect(displacementM[0]).toBeCloseTo(0.03 * SPAN_M, 9);
  expect(pairs([...displacementM]).every(([from, to]) => to <= from && to >= 0)).toBe(true);
});
