import { expect, test } from "vitest";
import { baseRadiusMm, leastStiffness, supportStiffness, thickestFilm } from "../../src/models/bearing.ts";
import { specimenSchema } from "../../src/rig/specimen-schema.ts";

const POLYMER = { modulusMPa: 200, poisson: 0.4 };
const bearingWith = (thicknessMm) =>
  specimenSchema.parse({ catalogue: 6209, film: { thicknessMm, ...POLYMER } });

test("it gives the worked figures", () => {
  expect(supportStiffness(specimenSchema.parse({ catalogue: 6205 }), 1000).deflectionUm).toBeCloseTo(
    14.79,
    2,
  );
  const secants = [1000, 5000, 14_700].map((loadN) => supportStiffness(bearingWith(0.1), loadN).secantNPerUm);
  expect(secants.map((secant) => secant.toFixed(2))).toEqual(["78.77", "134.35", "191.96"]);
  expect(supportStiffness(bearingWith(0.1), 14_700).bearingDeflectionUm).toBeCloseTo(75.9, 2);
  expect(supportStiffness(bearingWith(0.1), 14_700).filmDeflectionUm).toBeCloseTo(0.676, 3);
  expect(supportStiffness(bearingWith(1), 14_700).secantNPerUm).toBeCloseTo(177.77, 2);
});

test("the tangent is the slope of the load against the deflection", () => {
  const bearing = { ...bearingWith(1), preloadFactor: 0.8 };
  const [below, above] = [4999.5, 5000.5].map((loadN) => supportStiffness(bearing, loadN).deflectionUm);
  expect(supportStiffness(bearing, 5000).tangentNPerUm).toBeCloseTo(1 / (above - below), 4);
});

test("the least stiffness follows from the gears", () => {
  const demand = { torqueNm: 1220, baseRadiusMm: 85, allowedGrowthUm: 140, pressureAngleDeg: 20 };
  expect(leastStiffness(demand).leastStiffnessNPerUm).toBeCloseTo(70.13, 2);
  // Gears of 100 and 300 mm pitch diameter stand 200 mm apart.
  expect(baseRadiusMm(200, 3, 20)).toBeCloseTo(50 * Math.cos(Math.PI / 9), 9);
});

test("the thickest film is the one at which the stiffness falls to the limit", () => {
  expect(thickestFilm(bearingWith(0), POLYMER, 14_700, 177.77).thicknessMm).toBeCloseTo(1, 2);
  expect(thickestFilm(bearingWith(0), POLYMER, 14_700, 200)).toEqual({ kind: "none" });
  expect(thickestFilm(bearingWith(0), POLYMER, 14_700, 10)).toEqual({ kind: "any" });
});

test("impossible input is refused", () => {
  const incompressible = { ...bearingWith(0.1), film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.5 } };
  expect(() => supportStiffness(incompressible, 1000)).toThrow(/Poisson's ratio/);
  expect(() => supportStiffness(bearingWith(0.1), -1)).toThrow(/load must be above zero/);
  const square = { torqueNm: 1, baseRadiusMm: 1, allowedGrowthUm: 1, pressureAngleDeg: 90 };
  expect(() => leastStiffness(square)).toThrow(/pressure angle/);
});
