import { expect, test } from "vitest";
import { fittedValues } from "../../../src/analysis/fitted-swings.ts";
import { mean, standardDeviation } from "../../../src/analysis/numerics/statistics.ts";
import { expectWithin } from "../../support/close-to.ts";
import { codesOf, expectMeasures, onlyDecay, sampled, struck, together } from "./support.ts";

/** 2,000 cycles, or 4,000 turning points. */
const LONG = { seconds: 100, rateHz: 250, noise: 0.01 };
const DECREMENT = 0.001;
const light = struck({ decrement: DECREMENT });

test("a long, light decay is pooled, and its points are still turning points and half cycles' ψ", () => {
  const decay = onlyDecay(sampled(light, LONG));
  expect(decay.turningPoints.length).toBeLessThan(1000);
  expect([decay.startS, decay.endS]).toEqual([expect.closeTo(0.31, 1), expect.closeTo(100, 0.5)]);
  expect([decay.law, ...codesOf(decay)]).toEqual(["viscous"]);
  expectMeasures(decay.logDecrement, DECREMENT, 0.5);
  expectMeasures(decay.frequencyHz, 20, 0.001);
  expectWithin(decay.crossChecks.peakDecrement.value, DECREMENT, 3);
  // A block of 44 samples leaves 0.003 on a value.
  for (const { timeS, value } of decay.turningPoints) expect(value).toBeCloseTo(light(timeS), 1.5);
  expectWithin(mean(decay.points.map(({ frequencyHz }) => frequencyHz)), 20, 0.01);
  const errors = decay.points.map(({ absorption: { value, u } }) => (value - 2 * DECREMENT) / u);
  // Some 570 errors know their own deviation to 4 %.
  expectWithin(standardDeviation(errors), 1, 15);
});

test("±2u of a pooled decay holds the truth", () => {
  const decays = Array.from({ length: 40 }, (_, seed) => onlyDecay(sampled(light, { ...LONG, seed })));
  for (const [figure, truth] of Object.entries({ logDecrement: DECREMENT, frequencyHz: 20 })) {
    const covered = decays.map((decay) =>
      Number(Math.abs(decay[figure].value - truth) < 2 * decay[figure].u),
    );
    // Forty trials know a coverage to 3.5 %.
    expect(mean(covered), figure).toBeGreaterThanOrEqual(0.85);
  }
});

test("a pooled decay keeps its law, and is drawn through every swing while its frequency falls", () => {
  // The amplitude falls in a straight line, as by dry friction, and the frequency is 20·(1 + 0.3·A²) Hz.
  const amplitudeAt = (timeS) => 1 - 0.004 * timeS;
  const cyclesAt = (timeS) => 20 * (timeS + (0.3 * (1 - amplitudeAt(timeS) ** 3)) / (3 * 0.004));
  const motion = (timeS) => amplitudeAt(timeS) * Math.cos(2 * Math.PI * cyclesAt(timeS));
  const signal = sampled(motion, { ...LONG, seconds: 200 });
  const decay = onlyDecay(signal);
  expect(decay.turningPoints.length).toBeLessThan(1000);
  for (const { amplitude, absorption, frequencyHz } of decay.curve)
    expectWithin(absorption.value, (2 * 0.004) / (frequencyHz * amplitude), 2, `ψ at ${amplitude}`);
  const errors = fittedValues(decay, signal.timeS).map((value, i) => value - motion(signal.timeS[i]));
  const drawn = errors.filter(Number.isFinite);
  expect(drawn.length).toBeGreaterThan(0.99 * errors.length);
  expect(standardDeviation(drawn)).toBeLessThan(LONG.noise);
});

test("a long decay that is more than one sine is followed swing by swing", () => {
  const twoModes = together(light, struck({ frequencyHz: 47, decrement: DECREMENT, amplitude: 0.015 }));
  const decay = onlyDecay(sampled(twoModes, { ...LONG, noise: 0.002 }));
  expect(decay.turningPoints.length).toBeGreaterThan(3900);
  expectMeasures(decay.logDecrement, DECREMENT, 0.5);
});
