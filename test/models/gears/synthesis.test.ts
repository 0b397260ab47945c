import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { contactAt } from "../../../src/models/gears/contact.ts";
import { engagementOf, linePointAt } from "../../../src/models/gears/engagement.ts";
import { equalStrengthMesh } from "../../../src/models/gears/equal-strength.ts";
import { overlapMm } from "../../../src/models/gears/interference.ts";
import { involutePair } from "../../../src/models/gears/pair.ts";
import { poseAlong } from "../../../src/models/gears/segments.ts";
import { slopeSweep, synthesise } from "../../../src/models/gears/synthesis.ts";
import { EXCAVATOR, excavatorBalanced, faultsOf } from "./drives.ts";
import { curvatureNear, flanksOf, rolled } from "./rolling.ts";

const pair = excavatorBalanced();
const arc = (radiusMm, lengthMm?) => ({ type: "arc", radiusMm, lengthMm });
const composed = {
  approach: [
    { type: "straight", lengthMm: 3 },
    { type: "involute", radiusMm: 200, endRadiusMm: 90, lengthMm: 8 },
    arc(120),
  ],
  recess: [arc(-400, 10), { type: "straight", turnDeg: 4 }],
};

describe("a straight line", () => {
  const mesh = synthesise(pair, { approach: [], recess: [{ type: "straight", lengthMm: 7 }] });

  test("gives the involute's contact ratio, stresses and tips", () => {
    expect(mesh.engagement.contactRatio).toBeCloseTo(pair.contactRatio, 9);
    expect(mesh.engagement.firstContact.stressRatio).toBeCloseTo(1.277, 3);
    expect(mesh.engagement.singlePair.start.stressRatio).toBeCloseTo(1.125, 3);
    for (const side of [0, 1])
      expect(mesh.tipThicknessMm[side]).toBeCloseTo(pair.gears[side].tipThicknessMm, 9);
  });

  test("gives radii of curvature that are the tangents to the base circles", () => {
    const [toPinion, toWheel] = pair.gears.map(
      ({ baseRadiusMm }) => baseRadiusMm * Math.tan(pair.workingAngleRad),
    );
    for (const { distanceMm, curvaturePerMm, rackCurvaturePerMm, specificSliding } of mesh.engagement.along) {
      expect(1 / curvaturePerMm[0]).toBeCloseTo(toPinion + distanceMm, 8);
      expect(1 / curvaturePerMm[1]).toBeCloseTo(toWheel - distanceMm, 8);
      expect(rackCurvaturePerMm).toBeCloseTo(0, 12);
      expect(specificSliding[0]).toBeCloseTo(
        1 - (13 * (toWheel - distanceMm)) / (32 * (toPinion + distanceMm)),
        9,
      );
    }
  });

  test("gives involute flanks", () => {
    for (const [side, flank] of flanksOf(mesh).entries()) {
      const unwound = flank.map(({ radiusMm, halfAngleRad }) => {
        const angle = Math.acos(pair.gears[side].baseRadiusMm / radiusMm);
        return halfAngleRad + Math.tan(angle) - angle;
      });
      expect(Math.max(...unwound) - Math.min(...unwound)).toBeLessThan(1e-12);
    }
  });
});

describe("a circle of radius 30 that touches the pitch line", () => {
  const mesh = synthesise(involutePair(EXCAVATOR), {
    pitchAngleDeg: 0,
    approach: [arc(30)],
    recess: [arc(30)],
  });

  test("gives an epicycloid, a hypocycloid and a cycloid", () => {
    // The point of a circle of radius 30 that has rolled an arc `s` round a circle of radius `R`: inside if negative.
    const cycloidal = (R, s) => {
      const [centre, own] = [s / R, s / R + s / 30];
      return Math.hypot(
        (R + 30) * Math.cos(centre) - 30 * Math.cos(own),
        (R + 30) * Math.sin(centre) - 30 * Math.sin(own),
      );
    };
    const angleOf = (R, s) => s / R - Math.atan((30 * Math.sin(s / 30)) / (R + 30 - 30 * Math.cos(s / 30)));
    const [pinion, wheel] = flanksOf(mesh);
    const recess = mesh.line.filter(({ distanceMm }) => distanceMm > 0).toReversed();
    expect(recess.length).toBeGreaterThan(50);
    for (const [fromEnd, { angleRad }] of recess.entries()) {
      const s = 60 * angleRad;
      expect(pinion.at(-1 - fromEnd).radiusMm).toBeCloseTo(cycloidal(91, s), 6);
      expect(pinion.at(-1 - fromEnd).halfAngleRad).toBeCloseTo(Math.PI / 26 - angleOf(91, s), 8);
      expect(wheel[fromEnd].radiusMm).toBeCloseTo(cycloidal(-224, s), 6);
      expect(wheel[fromEnd].halfAngleRad).toBeCloseTo(Math.PI / 64 - angleOf(-224, s), 8);
      const rack = mesh.profiles.rack.at(-1 - fromEnd);
      expect(rack.xMm).toBeCloseTo(30 * Math.sin(s / 30) - s, 6);
      expect(rack.yMm).toBeCloseTo(30 * (1 - Math.cos(s / 30)), 6);
    }
  });

  test("has the cycloids' radii of curvature at 25°", () => {
    const point = linePointAt(mesh.line, "distanceMm", 60 * Math.sin((25 * Math.PI) / 180));
    const { rackCurvaturePerMm, curvaturePerMm } = contactAt(involutePair(EXCAVATOR), point);
    // 4a·sin α·(R ± a)/(R ± 2a), read between points 0.28 mm apart.
    expect(1 / rackCurvaturePerMm).toBeCloseTo(50.714, 2);
    expect(1 / curvaturePerMm[0]).toBeCloseTo(40.639, 2);
    expect(1 / curvaturePerMm[1]).toBeCloseTo(-59.991, 2);
  });

  test("warns that its stress has no bound at the pitch point", () => {
    expect(faultsOf(mesh.checks)).toEqual({ "pitch-point": "warn" });
  });
});

test("an involute segment is the path of the end of a thread unwound from a circle", () => {
  const thread = (turn) => ({
    xMm: 20 * (Math.cos(turn) + turn * Math.sin(turn)),
    yMm: 20 * (Math.sin(turn) - turn * Math.cos(turn)),
    headingRad: turn,
  });
  const segment = { type: "involute", radiusMm: 20, endRadiusMm: 60, lengthMm: 10 * (3 ** 2 - 1) };
  const reached = poseAlong(thread(1), segment, 10 * (2 ** 2 - 1));
  for (const [key, value] of Object.entries(thread(2))) expect(reached[key]).toBeCloseTo(value, 9);
});

describe.each([
  ["a composed line", synthesise(pair, composed)],
  ["the equal-strength line", equalStrengthMesh(pair)],
])("the profiles of %s", (_, mesh) => {
  const flanks = flanksOf(mesh);
  const [firstMm, lastMm] = [mesh.line[0].travelMm, mesh.line.at(-1).travelMm];
  const travelsMm = Array.from(
    { length: 40 },
    (_, step) => firstMm + ((step + 0.5) / 40) * (lastMm - firstMm),
  );

  test("rolled together, keep the ratio constant and touch on the line", () => {
    for (const travelMm of travelsMm) {
      const { wheelTurnRad, touch } = rolled(pair, flanks, travelMm / pair.gears[0].pitchRadiusMm);
      // Chords of 0.3 mm lie within 0.3 µm of a flank of 40 mm radius.
      expect(Math.abs(wheelTurnRad * pair.gears[1].pitchRadiusMm - travelMm)).toBeLessThan(0.001);
      const { distanceMm, angleRad } = linePointAt(mesh.line, "travelMm", travelMm);
      // The touch is found to the nearest corner of those chords.
      expect(
        Math.hypot(touch.x - distanceMm * Math.cos(angleRad), touch.y - distanceMm * Math.sin(angleRad)),
      ).toBeLessThan(0.5);
    }
  });

  test("have the curvatures that the line predicts", () => {
    const isSmooth = (index) =>
      new Set(mesh.line.slice(index - 2, index + 3).map(({ travelMm }) => travelMm.toFixed(8))).size === 5;
    const points = mesh.line.filter((_, index) => index > 1 && isSmooth(index));
    expect(points.length).toBeGreaterThan(100);
    for (const point of points) {
      const { distanceMm, angleRad } = point;
      const predicted = contactAt(pair, point).curvaturePerMm;
      const radiiMm = [1, -1].map((sign, side) =>
        Math.hypot(
          distanceMm * Math.cos(angleRad),
          pair.gears[side].pitchRadiusMm + sign * distanceMm * Math.sin(angleRad),
        ),
      );
      // A circle through three points 0.3 mm apart is right to a thousandth of the flanks' usual 1/40 mm⁻¹.
      for (const side of [0, 1]) {
        expect(Math.abs(curvatureNear(flanks[side], radiiMm[side]) - predicted[side])).toBeLessThan(2.5e-5);
      }
    }
  });
});

describe("equal strength", () => {
  test("cuts the excavator's stress from 1.28 to the pitch point's, with a contact ratio over 1.1", () => {
    const { engagement, checks, warnings } = equalStrengthMesh(pair);
    expect(engagement.pitchPoint.stressRatio).toBeCloseTo(1, 9);
    expect(engagement.peak.stressRatio).toBeLessThan(1.001);
    expect(engagement.contactRatio).toBeGreaterThan(1.1);
    expect([faultsOf(checks), warnings]).toEqual([{}, []]);
  });

  test("bends no further than the aim asks", () => {
    const { engagement } = equalStrengthMesh(pair, 1.1);
    expect(engagement.firstContact.stressRatio).toBeCloseTo(1.1, 2);
    expect(engagement.contactRatio).toBeGreaterThan(equalStrengthMesh(pair).engagement.contactRatio);
    expect(equalStrengthMesh(pair, 1.3).design).toEqual({ approach: [], recess: [] });
  });

  test("stops at a limit and says so", () => {
    const { engagement, warnings } = equalStrengthMesh(pair, 1, {
      leastContactRatio: 1.22,
      leastTipThickness: 0.25,
    });
    expect(engagement.contactRatio).toBeCloseTo(1.22, 2);
    expect(warnings[0].message).toMatch(/stop the stress ratio at 1\.0/);
    expect(() => equalStrengthMesh(pair, 1, { leastContactRatio: 2, leastTipThickness: 0.25 })).toThrow(
      /leastContactRatio/,
    );
  });

  test("gives sound teeth with no more stress than the involute's on any ordinary pair", () => {
    const property = fc.property(
      fc.integer({ min: 14, max: 60 }),
      fc.integer({ min: 20, max: 150 }),
      (z1, z2) => {
        const prototype = involutePair({ teeth: [z1, z2], moduleMm: 2.5, shift: [0.3, 0] });
        const mesh = equalStrengthMesh(prototype);
        expect(faultsOf(mesh.checks)).toEqual({});
        expect(mesh.engagement.peak.stressRatio).toBeLessThanOrEqual(
          Math.min(1.002, engagementOf(prototype).peak.stressRatio + 1e-9),
        );
      },
    );
    fc.assert(property, { seed: 2, numRuns: 12 });
  });
});

test("a steeper line lowers the stress at a point as Euler–Savary says", () => {
  const { line } = synthesise(pair, { approach: [], recess: [] });
  const alpha = pair.workingAngleRad;
  const [R1, R2] = pair.gears.map(({ pitchRadiusMm }) => pitchRadiusMm * Math.sin(alpha));
  for (const { slopeDeg, stressRatio } of slopeSweep(pair, line, -15).filter((each) => each.slopeDeg > 0)) {
    const l0 = (15 * Math.tan(alpha)) / Math.tan((slopeDeg * Math.PI) / 180);
    const [rho1, rho2] = [-15 - 1 / (1 / l0 - 1 / R1), 1 / (1 / l0 + 1 / R2) + 15];
    expect(stressRatio).toBeCloseTo(Math.sqrt((1 / rho1 + 1 / rho2) / (1 / R1 + 1 / R2)), 9);
  }
  expect(() => slopeSweep(pair, line, -40)).toThrow(/slopeAtMm/);
});

describe("checks", () => {
  test("a line bent too sharply loses contact and sharpens the tips", () => {
    const { checks } = synthesise(pair, { pitchAngleDeg: 35, approach: [arc(40)], recess: [arc(40)] });
    expect(faultsOf(checks)).toMatchObject({ "contact-ratio": "fail", "pinion-tip": "fail" });
  });

  test("a tooth made 0.1 mm thicker overlaps its mate by that much", () => {
    const [pinion, wheel] = synthesise(pair, composed).profiles.teeth;
    const thicker = pinion.map((point) => ({
      ...point,
      halfAngleRad: point.halfAngleRad + 0.1 / point.radiusMm,
    }));
    expect(overlapMm(pair, [pinion, wheel], 0)).toBeLessThan(0.001);
    expect(overlapMm(pair, [thicker, wheel], 0)).toBeCloseTo(0.1, 2);
  });

  test.each([
    [{ approach: [arc(-40)] }, /^approach\[1\] undercuts the pinion's flank/],
    [{ recess: [{ type: "straight", lengthMm: 2 }, arc(3)] }, /^recess\[2\] is too steep/],
    [{ recess: [{ type: "straight", lengthMm: 9 }, arc(1)] }, /^recess\[2\] turns back/],
    [{ recess: [arc(0)] }, /^recess\[1\] has a radius under/],
    [{ recess: [{ type: "straight", turnDeg: 5 }] }, /^recess\[1\] has a turnDeg/],
    [{ pitchAngleDeg: 0 }, /crosses the pitch line/],
  ])("a line that no flanks can follow is refused by its segment: %j", (design, message) => {
    expect(() => synthesise(pair, { approach: [], recess: [], ...design })).toThrow(message);
  });
});
