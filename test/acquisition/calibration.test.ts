import { expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { proposeCalibration } from "../../src/acquisition/calibrating.ts";
import { checkShunt, fitCalibration } from "../../src/acquisition/calibration-fit.ts";
import { Calibrator } from "../../src/acquisition/calibrator.ts";
import { expiredCalibrations, signalHints } from "../../src/acquisition/signal-hints.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";

const channelsOf = (...channels) => rigSchema.parse({ name: "Rig", kind: "generic", channels }).channels;
const BRIDGE = { type: "bridge", gaugeFactor: 2.1, excitationV: 5, gain: 100, voltsPerCount: 1e-5 };

function calibrate(calibrator, timeS, ...raw) {
  const samples = { timeS: Float64Array.from(timeS), raw: raw.map((counts) => Float64Array.from(counts)) };
  return calibrator.calibrate(samples).map(({ values }) => [...values]);
}

function calibratorOf(channels, names = ["ch1"]) {
  const calibrator = new Calibrator(channelsOf(...channels), { removesSkew: true });
  calibrator.useDeviceNames({ names });
  return calibrator;
}

/** Two voltage dividers, each arm strained by its own multiple of the strain. */
function bridgeCounts(arms, strain) {
  const [r1, r2, r3, r4] = arms.map((multiple) => 350 * (1 + BRIDGE.gaugeFactor * multiple * strain));
  return ((r1 / (r1 + r2) - r4 / (r3 + r4)) * BRIDGE.excitationV * BRIDGE.gain) / BRIDGE.voltsPerCount;
}

test.each([
  ["quarter", [1, 0, 0, 0]],
  ["half-poisson", [1, -0.3, 0, 0]],
  ["half", [1, -1, 0, 0]],
  ["full-poisson", [1, -0.3, 1, -0.3]],
  ["full", [1, -1, 1, -1]],
])("a %s bridge gives back the strain that its four resistors were given", (bridge, arms) => {
  const calibrator = calibratorOf([{ name: "gauge", calibration: { ...BRIDGE, bridge } }]);
  const [[tension, compression]] = calibrate(
    calibrator,
    [0, 1],
    [bridgeCounts(arms, 0.01), bridgeCounts(arms, -0.002)],
  );
  expect(tension).toBeCloseTo(10_000, 5);
  expect(compression).toBeCloseTo(-2000, 5);
});

test("strain becomes tension through E·A, in the channel's unit", () => {
  const calibration = { ...BRIDGE, bridge: "full", newtonsPerStrain: 4e6 };
  const calibrator = calibratorOf([{ name: "tension", unit: "kN", calibration }]);
  expect(calibrate(calibrator, [0], [bridgeCounts([1, -1, 1, -1], 250e-6)])[0][0]).toBeCloseTo(1, 9);
});

test("a tare replaces the zero, and moves the clipping levels with it", () => {
  const calibration = { type: "linear", unitsPerCount: -0.5, zero: 100 };
  const calibrator = calibratorOf([{ name: "y", calibration, rawRange: [0, 1023] }]);
  expect(calibrate(calibrator, [0], [110])).toEqual([[-5]]);
  calibrator.tare({ y: 500 });
  expect(calibrate(calibrator, [1], [110])).toEqual([[195]]);
  expect(calibrator.clipAt("y")).toEqual([-261.5, 250]);
});

test("a declared skew closes the loop that a multiplexer fakes", () => {
  const timeS = Array.from({ length: 1000 }, (_, i) => i / 1000);
  const wave = (atS) => 1000 * Math.sin(2 * Math.PI * 2 * atS);
  const calibrator = calibratorOf([{ name: "early" }, { name: "late", skewUs: 400 }], ["ch1", "ch2"]);
  const [early, late] = calibrate(
    calibrator,
    timeS,
    timeS.map(wave),
    timeS.map((atS) => wave(atS + 400e-6)),
  );
  // Uncorrected they differ by up to 5; a straight line between samples leaves 0.02.
  expect(Math.max(...early.slice(1).map((value, i) => Math.abs(value - late[i + 1])))).toBeLessThan(0.03);
});

test("a channel that the device lacks is absent, never zero, and is named", () => {
  const calibrator = calibratorOf(
    [
      { name: "b", source: "two" },
      { name: "c", source: "three" },
    ],
    ["one", "two"],
  );
  expect(calibrate(calibrator, [0], [1], [2])).toEqual([[2], [NaN]]);
  expect(calibrator.warnings()[0].message).toMatch(/nothing for "c"; it has one, two/);
});

test("the uncertainty of a fitted sensitivity covers the truth", () => {
  const random = new Random(5);
  const covered = Array.from({ length: 400 }, () => {
    const points = Array.from({ length: 30 }, (_, i) => ({
      reference: 10 * i,
      raw: 512 + 40 * i + 3 * random.normal(),
    }));
    const { unitsPerCount, relativeU } = fitCalibration(points);
    return Math.abs(unitsPerCount / 0.25 - 1) < 2 * relativeU;
  }).filter(Boolean);
  // Student's t with 28 degrees of freedom puts 94.5 % within 2u; 400 trials scatter by 1.1 %.
  expect(covered.length / 400).toBeGreaterThan(0.91);
  expect(covered.length / 400).toBeLessThan(0.98);
});

test("readings that ignore the references are refused", () => {
  const points = [0, 10, 20].map((reference, i) => ({ reference, raw: [500, 501, 500][i], rawU: 1 }));
  expect(() => fitCalibration(points)).toThrow(/do not follow the references/);
});

test("weights on a quarter bridge give its true E·A, with the bridge's curvature taken out", () => {
  const calibration = { ...BRIDGE, bridge: "quarter", newtonsPerStrain: 1e6 };
  const [channel] = channelsOf({ name: "tension", unit: "N", calibration });
  const points = [0, 2000, 4000, 6000].map((forceN) => ({
    reference: forceN,
    raw: 70 + bridgeCounts([1, 0, 0, 0], forceN / 1.2e6),
  }));
  const proposed = proposeCalibration(
    channel,
    { points, referenceRelativeU: 0.001, validDays: 90 },
    new Date(2026, 2, 31),
  );
  expect(proposed.calibration).toMatchObject({ type: "bridge", date: "2026-03-31", validDays: 90 });
  // A straight line through the raw readings would be 0.5 % off.
  expect(proposed.calibration.newtonsPerStrain / 1.2e6).toBeCloseTo(1, 4);
  expect(proposed.calibration.relativeU).toBeCloseTo(0.001, 5);
});

test("a shunt check passes a sound bridge and fails one whose gain is 3 % off", () => {
  const [{ calibration }] = channelsOf({ name: "gauge", calibration: { ...BRIDGE, bridge: "full" } });
  const shuntedOhms = 1 / (1 / 350 + 1 / 100_000);
  const counts = ((shuntedOhms / (shuntedOhms + 350) - 0.5) * 5 * 100) / 1e-5;
  const check = (gain) =>
    checkShunt(calibration, {
      gaugeOhms: 350,
      shuntOhms: 100_000,
      open: { value: 9, u: 1 },
      shunted: { value: 9 + gain * counts, u: 1 },
    });
  expect(check(1).deviation).toBeCloseTo(0, 9);
  expect([check(1).passed, check(1.03).passed]).toEqual([true, false]);
});

test("a calibration holds through its last day and warns after it", () => {
  const channels = channelsOf({
    name: "y",
    calibration: { type: "linear", unitsPerCount: 1, date: "2026-01-01", validDays: 30 },
  });
  expect(expiredCalibrations(channels, new Date("2026-01-31T23:00Z"))).toEqual([]);
  expect(expiredCalibrations(channels, new Date("2026-02-01T01:00Z"))[0].message).toMatch(
    /"y" expired on 2026-01-31/,
  );
});

test("hints tell a clipped and a dead sensor from a sound one", () => {
  const codes = (...values) =>
    signalHints({ name: "y", values: Float64Array.from(values) }, [-5, 5]).map(({ code }) => code);
  expect([codes(0, 1, -1), codes(0, 5, 1), codes(2, 2, 2)]).toEqual([[], ["clipping"], ["dead-sensor"]]);
});
