import { expect, test } from "vitest";
import { decrementOf, leastDecrementError, viscousDecay } from "../../../benchmarks/viscous-decay.ts";
import { Random } from "../../../simulators/parts/random.ts";
import { mean } from "../../../src/analysis/numerics/statistics.ts";
import { chainPluck } from "../../../simulators/chain/chain-pluck.ts";
import { expectWithin } from "../../support/close-to.ts";
import { codesOf, expectMeasures, onlyDecay, released, sampled, struck } from "./support.ts";

const decrementAt = ({ viscous = 0, coulomb = 0, quadratic = 0 }, amplitude) =>
  viscous + coulomb / amplitude + quadratic * amplitude;

test.for([
  ["viscous", { viscous: 0.1 }],
  ["coulomb", { coulomb: 0.05 }],
  ["quadratic", { quadratic: 0.2 }],
  ["mixed", { viscous: 0.06, coulomb: 0.02 }],
  ["mixed", { quadratic: 0.15, coulomb: 0.015 }],
])("a %s law is named, with its coefficients %j and its curve", ([law, parts]) => {
  const decay = onlyDecay(released(parts, { seconds: 5, noise: 0.001 }));
  expect(decay.law).toBe(law);
  expect(decay.lawParts.map(({ kind }) => kind).sort()).toEqual(Object.keys(parts).sort());
  // The energy balance that sizes the forces is itself good to about δ²/10.
  for (const { kind, coefficient } of decay.lawParts) expectWithin(coefficient.value, parts[kind], 2, kind);
  expect(decay.lawParts.reduce((total, { share }) => total + share, 0)).toBeCloseTo(1, 9);
  for (const { amplitude, absorption } of decay.curve.filter((point) => point.amplitude > 0.2))
    expectWithin(absorption.value, 2 * decrementAt(parts, amplitude), 2, `ψ at ${amplitude}`);
  expect(codesOf(decay)).toEqual(law === "viscous" ? [] : ["amplitude-dependent"]);
});

test("the mean ψ and frequency of a chain's decay do not depend on the sensor's noise", () => {
  const [quiet, noisy] = [0.1, 5].map((noise) => {
    const { timeS, displacementM } = chainPluck({ noise });
    return onlyDecay({ timeS, values: displacementM });
  });
  expectWithin(noisy.absorption.value, quiet.absorption.value, 2);
  expectMeasures(noisy.absorption, quiet.absorption.value, 20);
  expectWithin(noisy.frequencyHz.value, quiet.frequencyHz.value, 0.2);
});

test("one cycle of dry friction is not taken for a slower, heavily damped sine", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const pluck = chainPluck({ tensionN: 500, relativeAmplitude: 0.0041 + 1e-5 * seed, seed });
    const [release, , stop] = pluck.turningPoints;
    const decay = onlyDecay({ timeS: pluck.timeS, values: pluck.displacementM });
    expect(codesOf(decay)).toContain("few-cycles");
    expectWithin(decay.frequencyHz.value, 1 / (stop.timeS - release.timeS), 5, `seed ${seed}`);
  }
});

test.for([2.6, 3.2, 4])("the frequency of a pluck of only %d mm is right to its uncertainty", (mm) => {
  const covered = Array.from({ length: 50 }, (_, seed) => {
    const pluck = chainPluck({ tensionN: 1000, relativeAmplitude: mm / 609.6, seed: seed + 1 });
    const [release, , next] = pluck.turningPoints;
    const { value, u } = onlyDecay({ timeS: pluck.timeS, values: pluck.displacementM }).frequencyHz;
    return Number(Math.abs(value - 1 / (next.timeS - release.timeS)) < 2 * u);
  });
  expect(mean(covered)).toBeGreaterThanOrEqual(0.88);
});

test("dry friction that sticks off centre does not move the centre", () => {
  const signal = released({ coulomb: 0.3 }, { noise: 0.001 });
  // Each half cycle loses 0.15, which leaves the last swing stuck at −0.05.
  expect(Math.abs(signal.values.at(-1))).toBeCloseTo(0.05, 2);
  expect(onlyDecay(signal).centre).toBeCloseTo(0, 2);
});

test.for([0.026, 0.027, 0.028])(
  "where ψ quadruples within a cycle, from ȳ = %d, each half cycle is right to its uncertainty",
  (relativeAmplitude) => {
    const { timeS, displacementM, halfCycles } = chainPluck({ mode: "published", relativeAmplitude });
    const { points, modes } = onlyDecay({ timeS, values: displacementM });
    expect(modes).toHaveLength(1);
    for (const k of [0, 1, 2, 3]) expectMeasures(points[k].absorption, halfCycles[k].absorption, 20);
  },
);

test("a stiffening spring's frequency follows Duffing's backbone", () => {
  const { curve } = onlyDecay(released({ viscous: 0.05, cubic: 0.3 }, { seconds: 6 }));
  expect(curve.length).toBeGreaterThan(10);
  for (const { amplitude, frequencyHz } of curve)
    expectWithin(frequencyHz, 10 * Math.sqrt(1 + 0.75 * 0.3 * amplitude ** 2), 0.3, `f at ${amplitude}`);
});

test("the damping measures and the classical estimates all describe the same decay", () => {
  const decay = onlyDecay(sampled(struck({ decrement: 0.3 })));
  const dampingRatio = 0.3 / Math.hypot(2 * Math.PI, 0.3);
  expectMeasures(decay.absorption, 0.6, 1);
  expectMeasures(decay.dampingRatio, dampingRatio, 1);
  expectMeasures(decay.energyFractionLost, 1 - Math.exp(-0.6), 1);
  expectMeasures(decay.naturalFrequencyHz, 20 / Math.sqrt(1 - dampingRatio ** 2), 0.1);
  expectWithin(decay.crossChecks.peakDecrement.value, 0.3, 3);
  expectWithin(decay.crossChecks.halfPowerDecrement.value, 0.3, 5);
});

test("the clock's stated uncertainty enters the frequency and not the decrement", () => {
  const signal = sampled(struck());
  const decay = onlyDecay(signal, { clockRelativeU: 0.005 });
  expectWithin(decay.frequencyHz.u, 0.1, 1);
  expect(decay.logDecrement).toEqual(onlyDecay(signal).logDecrement);
});

const TRIALS = 100;
const seeds = Array.from({ length: TRIALS }, (_, seed) => seed);
const covered = (found, truth) => mean(found.map(({ value, u }) => Number(Math.abs(value - truth) <= 2 * u)));

test.for([0.02, 0.2])(
  "at ζ = %d the error is near the Cramér–Rao bound, and ±2u is honest",
  (dampingRatio) => {
    const found = seeds.map((seed) => onlyDecay(viscousDecay({ dampingRatio, seed })).logDecrement);
    const truth = decrementOf(dampingRatio);
    const error = Math.sqrt(mean(found.map(({ value }) => (value - truth) ** 2)));
    // A hundred trials know an RMS error to 7 %, and a coverage to 2.2 %.
    expect(error / leastDecrementError({ dampingRatio })).toBeLessThan(1.25);
    expect(covered(found, truth)).toBeGreaterThanOrEqual(0.88);
  },
);

test("±2u stays honest when a filter has correlated the noise", () => {
  const found = seeds.map((seed) => {
    const random = new Random(seed, 1);
    let noise = 0;
    const valueAt = (timeS) => struck()(timeS) + (noise = 0.9 * noise + 0.004 * random.normal());
    return onlyDecay(sampled(valueAt, { noise: 0 })).logDecrement;
  });
  expect(covered(found, 0.12)).toBeGreaterThanOrEqual(0.88);
});
