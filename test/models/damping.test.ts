import { expect, test } from "vitest";
import {
  dampingMeasures,
  modalStiffnessNPerM,
  naturalFrequencyHz,
  qualityFactor,
} from "../../src/models/damping.ts";
import { expectWithin } from "../support/close-to.ts";

test("a viscous oscillator's decrement gives back its damping ratio and natural frequency", () => {
  const [ratio, naturalHz] = [0.2, 10];
  const dampedHz = naturalHz * Math.sqrt(1 - ratio ** 2);
  const { dampingRatio } = dampingMeasures({ value: (2 * Math.PI * ratio * naturalHz) / dampedHz, u: 0 });
  expect(dampingRatio.value).toBeCloseTo(ratio, 12);
  expect(naturalFrequencyHz({ value: dampedHz, u: 0 }, dampingRatio).value).toBeCloseTo(naturalHz, 12);
  expect(qualityFactor(dampingRatio).value).toBeCloseTo(2.5, 12);
});

test("a swing that falls fourfold in a cycle has ψ near 2.8 and loses 15/16 of its energy", () => {
  const { absorption, energyFractionLost } = dampingMeasures({ value: Math.log(4), u: 0 });
  expect(absorption.value).toBeCloseTo(2.773, 3);
  expect(energyFractionLost.value).toBeCloseTo(15 / 16, 12);
});

test("each measure's uncertainty is how far it moves when δ moves by its own", () => {
  const [at, moved] = [1.2, 1.2001].map((value) => dampingMeasures({ value, u: 0.0001 }));
  for (const name of Object.keys(at)) expectWithin(at[name].u, moved[name].value - at[name].value, 0.1, name);
});

test("modal stiffness counts the frequency's uncertainty twice", () => {
  const stiffness = modalStiffnessNPerM(
    { value: 2, u: 0.06 },
    { value: 10 / (2 * Math.PI), u: 0.2 / (2 * Math.PI) },
  );
  expect(stiffness.value).toBeCloseTo(200, 10);
  expect(stiffness.u).toBeCloseTo(200 * 0.05, 10);
});
