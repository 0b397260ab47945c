import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { engagementOf } from "../../../src/models/gears/engagement.ts";
import { pitchLoading, torqueOfPowerNm } from "../../../src/models/gears/load.ts";
import { degrees } from "../../../src/models/gears/numerics.ts";
import { checkPair } from "../../../src/models/gears/pair-checks.ts";
import { involutePair } from "../../../src/models/gears/pair.ts";
import { involuteProfiles } from "../../../src/models/gears/profiles.ts";
import { chooseShifts, shiftSumFor } from "../../../src/models/gears/shifts.ts";
import { expectWithin } from "../../support/close-to.ts";
import { EXCAVATOR, excavatorAsBuilt, excavatorBalanced, faultsOf, loadOf } from "./drives.ts";

const faults = (design) => faultsOf(checkPair(involutePair({ moduleMm: 2, ...design })));

describe("the excavator's final drive", () => {
  test("has the published centre distance and working angle", () => {
    const pair = excavatorAsBuilt();
    expect(Math.abs(pair.centreDistanceMm - 331.153)).toBeLessThan(0.001);
    expect(degrees(pair.workingAngleRad)).toBeCloseTo(26.64, 2);
    expect(pair.contactRatio).toBeCloseTo(1.208, 3);
    expect(engagementOf(pair).pitchPoint.reducedRadiusMm).toBeCloseTo(30.5, 2);
  });

  test("has the published stress under the tangential load, and 8 % more under the normal load", () => {
    const load = loadOf(torqueOfPowerNm(50, 22.94), 85);
    const { tangential } = pitchLoading(excavatorAsBuilt(), { ...load, modulusGPa: [200, 200] });
    // The publication's inputs have three or four digits.
    expectWithin(tangential.lineLoadNPerMm, 2562, 0.1);
    expectWithin(tangential.stressMPa, 1715.58, 0.2);
    const normal = pitchLoading(excavatorAsBuilt(), load);
    expectWithin(normal.lineLoadNPerMm, 2864, 0.05);
    expectWithin(normal.stressMPa, 1857, 0.1);
  });

  test("at 330 mm with balanced sliding has the published stress ratios", () => {
    const pair = excavatorBalanced();
    const { firstContact, lastContact, singlePair } = engagementOf(pair);
    expect(pair.centreDistanceMm).toBeCloseTo(330, 9);
    expect(pair.gears.map(({ shift }) => shift.toFixed(4))).toEqual(["0.6104", "0.6280"]);
    expect(firstContact.specificSliding[0]).toBeCloseTo(-1.34, 3);
    expect(lastContact.specificSliding[1]).toBeCloseTo(-1.34, 3);
    // The published centre distance is illegible, and 330 mm is a round reading of it.
    expectWithin(singlePair.start.stressRatio, 1.128, 0.4);
    expectWithin(firstContact.stressRatio, 1.284, 0.7);
  });
});

describe("geometry", () => {
  test("an unshifted pair has the textbook dimensions", () => {
    const { gears, centreDistanceMm, contactRatio } = involutePair({ teeth: [20, 40], moduleMm: 2 });
    expect(centreDistanceMm).toBe(60);
    expect(gears.map(({ tipRadiusMm, rootRadiusMm }) => [tipRadiusMm, rootRadiusMm])).toEqual([
      [22, 17.5],
      [42, 37.5],
    ]);
    // (√(22² − 18.794²) + √(42² − 37.588²) − 60·sin 20°)/(2π·cos 20°)
    expect(contactRatio).toBeCloseTo(1.635, 3);
  });

  test("any shifts, negative too, leave no backlash and keep the clearance", () => {
    const shift = fc.double({ min: -0.5, max: 0.9, noNaN: true });
    const teeth = fc.integer({ min: 28, max: 150 });
    const property = fc.property(teeth, teeth, shift, shift, (z1, z2, x1, x2) => {
      const pair = involutePair({ teeth: [z1, z2], moduleMm: 3, shift: [x1, x2] });
      const [rack, working] = [Math.PI / 9, pair.workingAngleRad];
      const inv = (angle) => Math.tan(angle) - angle;
      const thickness = (z, x, radius) =>
        2 * radius * ((Math.PI / 2 + 2 * x * Math.tan(rack)) / z + inv(rack) - inv(working));
      const radius = (z) => (pair.centreDistanceMm * z) / (z1 + z2);
      expect(thickness(z1, x1, radius(z1)) + thickness(z2, x2, radius(z2))).toBeCloseTo(
        (2 * Math.PI * radius(z1)) / z1,
        9,
      );
      expect(pair.centreDistanceMm - pair.gears[0].tipRadiusMm - pair.gears[1].rootRadiusMm).toBeCloseTo(
        0.75,
        9,
      );
      expect(shiftSumFor({ teeth: [z1, z2], moduleMm: 3 }, pair.centreDistanceMm)).toBeCloseTo(x1 + x2, 9);
    });
    fc.assert(property, { seed: 1 });
  });

  test("an undercut tooth is what a rack leaves when it is rolled past the blank", () => {
    const pair = involutePair({ teeth: [10, 40], moduleMm: 1 });
    const [sine, cosine] = [Math.sin(Math.PI / 9), Math.cos(Math.PI / 9)];
    // The standard cutter: a trapezium shrunk by its tip radius, and all that lies within that radius of it.
    const corner = { x: Math.PI / 4 + (0.87 * sine + 0.38) / cosine, y: -0.87 };
    const gapToCutter = (x, y) => {
      const alongFlank = (y - corner.y) * cosine - (x - corner.x) * sine;
      if (alongFlank > 0) return (corner.x - x) * cosine + (corner.y - y) * sine - 0.38;
      return (
        Math.hypot(Math.min(0, x - corner.x), Math.min(y - corner.y, x > corner.x ? 0 : Infinity)) - 0.38
      );
    };
    for (const { radiusMm, halfAngleRad } of involuteProfiles(pair).teeth[0]) {
      let least = Infinity;
      for (let turn = -1; turn < 0.8; turn += 0.0005) {
        const angle = halfAngleRad + turn;
        least = Math.min(
          least,
          gapToCutter(radiusMm * Math.sin(angle) - 5 * turn, radiusMm * Math.cos(angle) - 5),
        );
      }
      // Every point is touched by the cutter, and none is cut into.
      expect(Math.abs(least)).toBeLessThan(1e-4);
    }
    expect(pair.usableContactRatio).toBeLessThan(pair.contactRatio - 0.3);
  });

  test("with a contact ratio over 2 no pair of teeth is ever alone", () => {
    const pair = involutePair({ teeth: [60, 90], moduleMm: 2, pressureAngleDeg: 14.5 });
    expect(pair.contactRatio).toBeGreaterThan(2);
    expect(engagementOf(pair).singlePair).toBeUndefined();
  });
});

describe("checks", () => {
  test("undercut begins below 2/sin²α = 17.1 teeth, and a shift cures it", () => {
    expect(faults({ teeth: [18, 40] })).toEqual({});
    expect(faults({ teeth: [17, 40] })).toEqual({ "pinion-undercut": "warn" });
    expect(faults({ teeth: [14, 40], shift: [0.19, 0] })).toEqual({});
  });

  test("ten teeth come to a point at a shift of 0.7", () => {
    const shifted = (shift) => faults({ teeth: [10, 80], shift: [shift, -shift] })["pinion-tip"];
    expect([0.42, 0.68, 0.72].map(shifted)).toEqual([undefined, "warn", "fail"]);
  });

  test("stub teeth lose contact", () => {
    expect(faults({ teeth: [20, 20], addendum: 0.55 })).toEqual({ "contact-ratio": "fail" });
  });

  test("an undercut leaves room for the mate's tips, unless a negative shift sum swings them wider", () => {
    expect(faults({ teeth: [12, 100] }).interference).toBeUndefined();
    expect(faults({ teeth: [25, 9], shift: [-0.86, 0.42] }).interference).toBe("fail");
  });

  test("tips that are not shortened strike the roots at a large shift sum", () => {
    expect(faults({ teeth: [20, 20], shift: [0.9, 0.9], shortenTips: false }).interference).toBe("fail");
  });

  test.each([
    [{ teeth: [13, 32], shift: [-1, -1] }, /shift sum of -2 .* above -0.9214/],
    [{ teeth: [13, 32], shift: [-2, 2] }, /shift of -2 the pinion has no involute flank/],
    [{ teeth: [3, 60], shift: [-0.5, 0] }, /pinion's root .* teeth/],
    [{ teeth: [13, 32], pressureAngleDeg: 40 }, /pressure angle of 40°/],
    [{ teeth: [13.5, 32] }, /teeth must be whole/],
    [{ teeth: [13, 32], moduleMm: 0 }, /module must be above zero/],
  ])("impossible geometry names its parameter: %j", (design, message) => {
    expect(() => faults(design)).toThrow(message);
  });
});

describe("shifts for a centre distance", () => {
  test("equal gears share the sum equally, for either goal", () => {
    for (const goal of ["sliding", "stress"]) {
      const { shift, warnings } = chooseShifts({ teeth: [30, 30], moduleMm: 2 }, 59.5, goal);
      expect(shift[0]).toBeLessThan(0);
      expect(shift[0]).toBeCloseTo(shift[1], 6);
      expect(warnings).toEqual([]);
    }
  });

  test("the least stress lies at the thinnest tip allowed, and says so", () => {
    const { shift, warnings } = chooseShifts(EXCAVATOR, 330, "stress");
    const pair = involutePair({ ...EXCAVATOR, shift });
    expect(pair.gears[0].tipThicknessMm).toBeCloseTo(0.25 * 14, 5);
    expect(engagementOf(pair).peak.stressRatio).toBeLessThan(
      engagementOf(excavatorBalanced()).peak.stressRatio,
    );
    expect(warnings[0].message).toMatch(/pinion tip/);
  });

  test("a centre distance that no shifts can serve is refused by name", () => {
    expect(() => chooseShifts(EXCAVATOR, 290, "sliding")).toThrow(/centre distance of 290 mm .* over 296 mm/);
    expect(() => chooseShifts(EXCAVATOR, 350, "sliding")).toThrow(
      /centre distance of 350 mm .*contact ratio/,
    );
  });
});
