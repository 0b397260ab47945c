import { describe, expect, test } from "vitest";
import { allowableBending, allowableContact, loadCycles } from "../../../src/models/gears/allowable.ts";
import { formFactor } from "../../../src/models/gears/form-factor.ts";
import { involutePair } from "../../../src/models/gears/pair.ts";
import { pairing } from "../../../src/models/gears/pairing.ts";
import { STEELS, steelsOfGrade } from "../../../src/models/gears/steels.ts";
import { pairStrength } from "../../../src/models/gears/strength.ts";
import { expectWithin } from "../../support/close-to.ts";
import { faultsOf, loadOf } from "./drives.ts";

const steel = (grade, treatment) => steelsOfGrade(grade).find((each) => each.treatment === treatment);
const TEMPERED_45 = steel("45", "tempered");
const CARBURISED = steel("20Kh", "carburised");
const constant = (cycles) => [{ torque: 1, cycles }];

test("there are 13 steels, found by their Cyrillic grades too", () => {
  expect(STEELS).toHaveLength(13);
  const grades = ["40ХНМА", "25хгт", "35Л", "40X"].map((grade) => steelsOfGrade(grade)[0].grade);
  expect(grades).toEqual(["40KhNMA", "25KhGT", "35L", "40Kh"]);
});

describe("allowable stresses", () => {
  test("tempered steel 45 bears 815.4 and 343.2 MPa for 50 hours at 100 rev/min, and 454.5 for ever", () => {
    const steps = constant(loadCycles(100, 50));
    expect(allowableContact(TEMPERED_45, steps).stressMPa).toBeCloseTo(815.4, 1);
    expect(allowableBending(TEMPERED_45, steps).stressMPa).toBeCloseTo(343.2, 1);
    expect(allowableContact(TEMPERED_45, constant(1e10)).stressMPa).toBeCloseTo(454.5, 1);
  });

  test("a very short life lifts the stresses no further than the published caps", () => {
    expect(allowableContact(CARBURISED, constant(10)).stressMPa).toBeCloseTo((1350 * 2.4) / 1.2);
    expect(allowableBending(TEMPERED_45, constant(10)).lifeFactor).toBe(2);
    expect(allowableBending(CARBURISED, constant(10)).lifeFactor).toBe(1.6);
  });

  test("cycles at half the torque count 1/8 for contact, and 1/64 or 1/512 for bending", () => {
    const steps = [
      { torque: 1, cycles: 1e5 },
      { torque: 0.5, cycles: 512e4 },
    ];
    expect(allowableContact(TEMPERED_45, steps).equivalentCycles).toBe(74e4);
    expect(allowableBending(TEMPERED_45, steps).equivalentCycles).toBe(18e4);
    expect(allowableBending(CARBURISED, steps).equivalentCycles).toBe(11e4);
  });

  test("a casting takes the upper safety factor, and reversing load lowers the stress", () => {
    const allowable = allowableBending(steel("35L", "normalised"), constant(1e9), { reversalFactor: 0.7 });
    expect(allowable.stressMPa).toBeCloseTo((290 * 0.7) / 2.2);
  });
});

test.each([
  ["spur", [450, 200], [800, 450], 450],
  ["helical", [299, 200], [600, 450], 450],
  ["helical", [300, 200], [600, 450], 525],
  ["helical", [450, 200], [800, 400], 500],
  ["bevel", [450, 200], [800, 400], 460],
])("a %s pair of %j HB with %j MPa is allowed %d MPa", (form, hardnessHb, allowableMPa, expected) => {
  expect(pairing(form, hardnessHb, allowableMPa).allowableMPa).toBeCloseTo(expected);
});

describe("the tooth-form factor", () => {
  const factorOf = (teeth, shift = 0) => {
    const { rack, gears } = involutePair({ teeth: [teeth, 100], moduleMm: 4, shift: [shift, -shift] });
    return formFactor(rack, gears[0]);
  };

  test.each([
    [17, 2.97, 1.52],
    [20, 2.8, 1.55],
    [30, 2.52, 1.625],
    [50, 2.32, 1.7],
    [100, 2.18, 1.79],
    [200, 2.12, 1.865],
  ])("for %d teeth is the textbook table's", (teeth, bending, notch) => {
    // The table was read off charts.
    expectWithin(factorOf(teeth).bending, bending, 1);
    expectWithin(factorOf(teeth).notch, notch, 1);
  });

  test.each([
    [14, 0.5],
    [25, 0.8],
    [40, -0.4],
  ])("for %d teeth shifted by %d follows the standard's closed form", (z, x) => {
    const [alpha, rho] = [Math.PI / 9, 0.38];
    const E = Math.PI / 4 - 1.25 * Math.tan(alpha) - ((1 - Math.sin(alpha)) * rho) / Math.cos(alpha);
    const G = rho - 1.25 + x;
    const H = (2 / z) * (Math.PI / 2 - E) - Math.PI / 3;
    let theta = Math.PI / 6;
    for (let step = 0; step < 50; step++) theta = ((2 * G) / z) * Math.tan(theta) - H;
    const s = z * Math.sin(Math.PI / 3 - theta) + Math.sqrt(3) * (G / Math.cos(theta) - rho);
    const fillet = rho + (2 * G ** 2) / (Math.cos(theta) * (z * Math.cos(theta) ** 2 - 2 * G));
    const tip = Math.acos((z * Math.cos(alpha)) / (z + 2 + 2 * x));
    const force = Math.tan(tip) - (Math.PI / 2 + 2 * x * Math.tan(alpha)) / z - (Math.tan(alpha) - alpha);
    const h =
      (z / 2) * (Math.cos(alpha) / Math.cos(force) - Math.cos(Math.PI / 3 - theta)) +
      (rho - G / Math.cos(theta)) / 2;
    // The cutter's radius is 0.37995 before rounding.
    expectWithin(factorOf(z, x).bending, (6 * h * Math.cos(force)) / (s ** 2 * Math.cos(alpha)), 0.01);
    expectWithin(
      factorOf(z, x).notch,
      (1.2 + (0.13 * s) / h) * (s / (2 * fillet)) ** (1 / (1.21 + (2.3 * h) / s)),
      0.01,
    );
  });
});

describe("a pair's strength", () => {
  const strengthOf = ({
    teeth = [20, 60],
    steels = [TEMPERED_45, TEMPERED_45],
    torqueNm = 100,
    steps = constant(1e9),
  }) =>
    pairStrength(
      involutePair({ teeth, moduleMm: 4 }),
      loadOf(torqueNm, 50),
      steels.map((each) => ({ steel: each })),
      { steps, meshesPerTurn: [1, 1] },
    );

  test("acting stresses agree with the handbook forms", () => {
    const [pitting, pinionRoot] = strengthOf({}).failures;
    // Z_H·Z_E·√(F_t·(u + 1)/(b·d₁·u)), with Z_H = 2.4946 and Z_E = 191.65 √MPa. 0.418 has three digits.
    expectWithin(pitting.actingMPa, 2.4946 * 191.65 * Math.sqrt((2500 * 4) / (50 * 80 * 3)), 0.1);
    expectWithin(pinionRoot.actingMPa, (2500 / (50 * 4)) * 2.8 * 1.55, 1);
  });

  test("soft teeth pit first, and many fine carburised teeth break first", () => {
    expect(strengthOf({}).governing).toBe("pitting");
    expect(strengthOf({ teeth: [50, 100], steels: [CARBURISED, CARBURISED] }).governing).toMatch(
      /root fracture/,
    );
  });

  test("the allowable torque is where the check turns", () => {
    const { allowableTorqueNm } = strengthOf({}).failures[0];
    const under = strengthOf({ torqueNm: 0.999 * allowableTorqueNm });
    expect(faultsOf(under.checks)).toEqual({ "hardness-step": "warn" });
    expect(under.warnings.map(({ code }) => code)).toEqual(["single-pair-stress"]);
    expect(faultsOf(strengthOf({ torqueNm: 1.001 * allowableTorqueNm }).checks).pitting).toBe("fail");
  });

  test("an overload counts once it lasts 50,000 cycles, and the wheel sees fewer cycles by the gear ratio", () => {
    const overloaded = (cycles) => strengthOf({ steps: [{ torque: 2, cycles }, ...constant(3e6)] });
    expect(overloaded(49_000).torqueNm).toBe(100);
    expect(overloaded(49_000).gears[1].contact.equivalentCycles).toBeCloseTo(1e6);
    expect(overloaded(51_000).torqueNm).toBe(200);
    expect(overloaded(51_000).gears[0].contact.equivalentCycles).toBeCloseTo(51_000 + 3e6 / 8);
  });
});
