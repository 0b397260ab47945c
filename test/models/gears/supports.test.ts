import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { filmSweep, modelledNPerUm } from "../../../src/models/gears/film-sweep.ts";
import { alignmentOn } from "../../../src/models/gears/misalignment.ts";
import { involutePair } from "../../../src/models/gears/pair.ts";
import { exact, supportCase, supportLife } from "../../../src/models/gears/supports.ts";
import { specimenSchema } from "../../../src/rig/specimen-schema.ts";
import { expectWithin } from "../../support/close-to.ts";
import { faultsOf, loadOf } from "./drives.ts";

/** d₁ = 100 mm and b = 50 mm under a tooth force of 10 kN, so q = 200 N/mm. */
function gearOn(shaft = {}, changes = {}) {
  return {
    pair: involutePair({ teeth: [25, 50], moduleMm: 4 }),
    load: loadOf(500 * Math.cos(Math.PI / 9), 50),
    shaft: { spanMm: 200, gearFromAMm: 100, misalignmentMrad: 0, meshStiffnessNPerMmUm: 14, ...shaft },
    allowedGrowthUm: 140,
    asBuiltNPerUm: { a: 200, b: 200 },
    fatigue: { exponent: 4.65 },
    ...changes,
  };
}

const stiffness = (a, b, u = 0) => ({ a: { value: a, u }, b: exact(b) });

test("a support that gives twice as much tilts the shaft and shortens life, as worked by hand", () => {
  const { fitted, asBuilt } = supportLife(gearOn(), stiffness(100, 200));
  // 50 µm against 25 µm over 200 mm.
  expect(fitted.misalignmentMrad.value).toBeCloseTo(0.125, 9);
  expect(asBuilt.concentrationFactor.value).toBeCloseTo(1.025, 9);
  // 1 + 0.4·50·14000·0.000125/200 + 0.1·0.5²
  expect(fitted.concentrationFactor.value).toBeCloseTo(1.2, 9);
  expect(fitted.lifeRatio.value).toBeCloseTo((1.025 / 1.2) ** (4.65 / 2), 9);
  expect(fitted.lifeCycles).toBeUndefined();
});

test("equal soft supports let the teeth pull a built-in misalignment straight, and rigid ones do not", () => {
  const gear = gearOn({ misalignmentMrad: 0.5 });
  expect(alignmentOn(gear, { a: Infinity, b: Infinity }).misalignmentMrad).toBe(0.5);
  // The mesh's 14000·50³/12 N·mm/rad works against the supports' 200²·20000/2.
  expect(alignmentOn(gear, { a: 20, b: 20 }).misalignmentMrad).toBeCloseTo(0.5 / (1 + 1.458333e8 / 4e8), 6);
});

test("an overhung gear pulls its far support the other way", () => {
  const life = supportLife(gearOn({ gearFromAMm: -50 }), stiffness(200, 200));
  expect([life.reactionsN.a, life.reactionsN.b].map(Math.round)).toEqual([12_500, -2500]);
  expect(life.fitted.misalignmentMrad.value).toBeCloseTo((62.5 + 12.5) / 200, 9);
});

test("the uncertainty of the life is the scatter of lives over scattered stiffnesses", () => {
  const [gear, random] = [gearOn(), new Random(3)];
  const lives = Array.from(
    { length: 4000 },
    () => supportCase(gear, stiffness(120 + 4 * random.normal(), 200)).lifeRatio.value,
  );
  const { value, u } = supportCase(gear, stiffness(120, 200, 4)).lifeRatio;
  // 4000 draws know a deviation to 1.1 %, and the larger one-sided effect is 2 % above the mean one.
  expectWithin(u, Math.sqrt(lives.reduce((sum, life) => sum + (life - value) ** 2, 0) / lives.length), 6);
});

test("at perfect alignment an uncertain stiffness still leaves the life uncertain", () => {
  expect(supportCase(gearOn(), stiffness(200, 200, 5)).lifeRatio.u).toBeGreaterThan(0.005);
});

test("a support passes, fails or is too close to call against [C]", () => {
  const verdictOn = (value, u) => supportLife(gearOn(), stiffness(value, 200, u));
  // 10 kN over 140/(2·sin 20°) µm.
  expect(verdictOn(60, 1).leastStiffnessNPerUm).toBeCloseTo(48.86, 2);
  const statuses = [
    [52, 1],
    [50, 1],
    [46, 1],
  ].map(([value, u]) => faultsOf(verdictOn(value, u).checks)["support-a"]);
  expect(statuses).toEqual([undefined, "warn", "fail"]);
  expect(() => verdictOn(50, 30)).toThrow(/cannot be told from zero/);
});

test("a given constant gives an absolute life, and accepted damage moves the curve", () => {
  const fatigue = {
    exponent: 4,
    constant: 1e19,
    damage: { degree: 2, exponentRate: 0.25, constantRate: 1e19 },
  };
  const { lifeCycles, stressMPa } = supportCase(gearOn({}, { fatigue }), stiffness(100, 200));
  expectWithin(stressMPa.value ** 4.5 * lifeCycles.value, 3e19, 1e-9);
});

test("the film sweep passes through the worked stiffnesses of a coated 6209", () => {
  const bearing = specimenSchema.parse({ catalogue: "6209" });
  const shaft = gearOn({}, { load: loadOf(1470 * Math.cos(Math.PI / 9), 50) });
  const gear = { ...shaft, asBuiltNPerUm: modelledNPerUm(shaft, bearing) };
  const sweep = filmSweep(gear, bearing, { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 });
  const leastNPerUm = (29_400 * 2 * Math.sin(Math.PI / 9)) / 140;
  expect(sweep[0].lifeRatio).toEqual({ a: 1, b: 1, both: 1 });
  expect(sweep[5].margin.a * leastNPerUm).toBeCloseTo(191.96, 1);
  expect(sweep[50].margin.a * leastNPerUm).toBeCloseTo(177.77, 1);
  // On a symmetrical shaft one coated seat tilts it, and two do not.
  expect(sweep[50].lifeRatio.a).toBeLessThan(0.98);
  expect(sweep[50].lifeRatio.both).toBeCloseTo(1, 9);
});
