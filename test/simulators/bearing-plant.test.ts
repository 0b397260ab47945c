import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { FaultScript } from "../../simulators/device/faults.ts";
import { Firmware } from "../../simulators/device/firmware.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { simulateBearing } from "../../simulators/simulate.ts";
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

/** Each channel's counts over so many seconds after a motion. */
function countsAfter(plant, motion, rateHz, seconds): number[][] {
  const firmware = new Firmware(plant, new FaultScript(), { rateHz });
  expect(plant.obey(motion)).toBeUndefined();
  const { counts, channelCount } = firmware.takeSamples(rateHz * seconds);
  return plant.sensors.map((_, channel) => [...counts].filter((_, at) => at % channelCount === channel));
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const centreOf = (values) => sum(values.map((value, i) => value * i)) / sum(values);
const BLANK_CYCLE = { kind: "ramp", forceN: 10_000, seconds: 4 };

test("on a blank, the mean of two tilted probes follows Hooke's law, and a 10 Hz load cell is 200 ms late", () => {
  const plant = new BearingPlant({ support: { blankNPerUm: 1000 }, probes: 2, loadRateHz: 10, noise: 0 });
  const [a, b, load] = countsAfter(plant, BLANK_CYCLE, 10, 5);
  // The blank and the frame give 10 µm each, and the tilt is 10 µm.
  expect([Math.max(...a), Math.max(...b)]).toEqual([3000, 1000]);
  expect((centreOf(load) - centreOf(a)) / 10).toBeCloseTo(0.2, 3);
  // The filter's gain at the cycle's frequency is sinc⁴(π·0.25 Hz / 10 Hz).
  const gain = (Math.sin(Math.PI / 40) / (Math.PI / 40)) ** 4;
  expectWithin(Math.max(...load), 10_000 * (1 + gain), 0.01);
});

test("faster samples repeat a slow load cell's reading, noise and zero included", () => {
  const plant = new BearingPlant({ loadRateHz: 10, loadZeroCount: 300 });
  const [, load] = countsAfter(plant, BLANK_CYCLE, 200, 5);
  expect(load).toEqual(load.map((_, i) => load[i - (i % 20)]));
  expect(Math.abs(load[0] - 300)).toBeLessThan(15);
});

test("a hit's response over its force is the receptance of the mass on the tangent stiffness", () => {
  const tangentNPerM = 1e6 / (deflectionUm(5000.5) - deflectionUm(4999.5));
  const plant = new BearingPlant({ heldLoadN: 5000, support: BARE, hammer: { hits: ["double"] }, noise: 0 });
  const [displacement, , hammer] = countsAfter(plant, { kind: "pluck" }, 8000, 1);
  const sizeAt = (values, radPerS) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        sum(values.map((value, i) => (value - values[0]) * wave((radPerS * i) / 8000))),
      ),
    );
  for (const ratio of [0.9, 1, 1.1]) {
    const radPerS = ratio * Math.sqrt(tangentNPerM / 120);
    const receptance = (sizeAt(displacement, radPerS) * 1e-8) / (sizeAt(hammer, radPerS) * 0.025);
    // A dozen samples give a pulse's area to about 1 %.
    expectWithin(1 / receptance, tangentNPerM * Math.hypot(1 - ratio ** 2, 2 * 0.02 * ratio), 2);
  }
});

test("hits differ, a double hit has two pulses and an overload saturates the hammer", () => {
  const hits = ["clean", "clean", "double", "overload"];
  const plant = new BearingPlant({ heldLoadN: 5000, hammer: { hits } });
  const forces = hits.map(() => countsAfter(plant, { kind: "pluck" }, 8000, 0.1)[2]);
  const pulses = forces.map((counts) => counts.filter((count, i) => count > 500 && counts[i - 1] <= 500));
  const peaks = forces.map((counts) => Math.max(...counts));
  expect(pulses.map(({ length }) => length)).toEqual([1, 1, 2, 1]);
  expect(peaks.map((peak) => peak === 32767)).toEqual([false, false, false, true]);
  expect(Math.abs(peaks[0] / peaks[1] - 1)).toBeGreaterThan(0.02);
});

test("a gauge answers each Q with its probes in micrometres, marked as simulated", async () => {
  const options = { support: { blankNPerUm: 1000 }, heldLoadN: 5000, probes: 2, gauge: true, noise: 0 };
  const device = simulateBearing(options);
  onTestFinished(() => device.close());
  expect(device.plant.sensors.map(({ name }) => name)).toEqual(["load"]);
  const stream = device.gauge.connect();
  stream.write("IDENTIFY\nQ\r\n");
  const { value } = await createInterface({ input: stream })[Symbol.asyncIterator]().next();
  expect([value, device.gauge.linesSent]).toEqual(["simulated_a:15.00,simulated_b:5.00", 1]);
});
