import { expect, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { expectWithin } from "../support/close-to.ts";

const BARE = { film: undefined, clearanceUm: 0, frameComplianceUmPerKn: 0 };
const FILM = { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 };
const deflectionUm = (heldLoadN, support = {}) =>
  1e6 * new BearingPlant({ heldLoadN, support: { ...BARE, ...support } }).displacementM;

test("with no clearance the balls deflect as Palmgren's law says for Stribeck's load on the most loaded ball", () => {
  for (const loadN of [1000, 14_700]) {
    const palmgrenUm = (0.436 * ((4.37 * loadN) / 9) ** (2 / 3)) / Math.cbrt(12.7);
    // Palmgren's constant is a mean over groove shapes.
    expectWithin(deflectionUm(loadN), palmgrenUm, 4);
  }
  expectWithin(deflectionUm(8000) / deflectionUm(1000), 4, 1e-6);
});

test("clearance adds half of itself as slack, and softens the bearing because fewer balls share the load", () => {
  expect(deflectionUm(1e-6, { clearanceUm: 20 })).toBeCloseTo(10, 3);
  expect(deflectionUm(1000, { clearanceUm: 20 }) - 10).toBeGreaterThan(1.1 * deflectionUm(1000));
});

test("the film and the frame give in series with the balls", () => {
  // Lamé's solution gives 0.676 µm, from which the thin layer differs by thickness over radius.
  expectWithin(deflectionUm(14_700, { film: FILM }) - deflectionUm(14_700), 0.676, 0.3);
  expect(deflectionUm(14_700, { frameComplianceUmPerKn: 2 }) - deflectionUm(14_700)).toBeCloseTo(29.4, 6);
});

test("a load cycle returns to its start, and loses the stated share of the work done on the film", () => {
  const cycle = { kind: "ramp", forceN: 14_700, seconds: 2 };
  const { displacementM, forceN } = samplePlant(new BearingPlant(), [cycle]).noiseFree;
  let lostJ = 0;
  for (let i = 1; i < forceN.length; i++) {
    lostJ += ((forceN[i] + forceN[i - 1]) / 2) * (displacementM[i] - displacementM[i - 1]);
  }
  expect(Math.max(...forceN)).toBeCloseTo(14_700, 3);
  expect(displacementM.at(-1)).toBe(0);
  expectWithin(lostJ, (0.3 * 14_700 * 0.676e-6) / 2, 0.3);
});

test("a tap rings at the frequency of the mass on the tangent stiffness", () => {
  const tangentNPerM = 1e6 / (deflectionUm(5000.5) - deflectionUm(4999.5));
  const plant = new BearingPlant({ heldLoadN: 5000, support: BARE });
  const { forceN } = samplePlant(plant, [{ kind: "pluck" }], { rateHz: 100_000, restS: 0 }).noiseFree;
  const halfPeriodS = forceN.findIndex((value, i) => i > 0 && value < 5000) / 100_000;
  // One sample is 0.4 % of the half period.
  expectWithin(0.5 / halfPeriodS, Math.sqrt(tangentNPerM / 120) / (2 * Math.PI), 0.5);
});

test("it refuses a tap with no load, a ramp during a ramp and a load beyond its range", () => {
  const plant = new BearingPlant();
  expect(plant.obey({ kind: "pluck" })).toMatch(/set a load/);
  expect(plant.obey({ kind: "set", forceN: 20_000 })).toBe("out of range");
  expect(plant.obey({ kind: "ramp", forceN: 1000, seconds: 1 })).toBeUndefined();
  expect(plant.obey({ kind: "ramp", forceN: 1000, seconds: 1 })).toBe("busy");
});
