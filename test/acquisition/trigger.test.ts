import { expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { Trigger } from "../../src/acquisition/trigger.ts";

const SETTINGS = { preS: 0.2, maxS: 120 };

function sampled(seconds, shape, { rateHz = 1000, noise = 0.01 } = {}) {
  const random = new Random(3);
  const timeS = Float64Array.from({ length: seconds * rateHz }, (_, i) => i / rateHz);
  return { timeS, values: timeS.map((atS) => shape(atS) + noise * random.normal()) };
}

function caughtIn({ timeS, values }, { batch = 1e9, settings = {}, loadCycles = false } = {}) {
  const trigger = new Trigger({ ...SETTINGS, ...settings }, { loadCycles });
  const caught = [];
  for (let i = 0; i < timeS.length; i += batch) {
    caught.push(...trigger.push(timeS.subarray(i, i + batch), values.subarray(i, i + batch)));
  }
  return [...caught, ...trigger.interrupt()];
}

const strike = (atS, fromS, hz = 20, rate = 4) =>
  atS < fromS ? 0 : 10 * Math.exp(-rate * (atS - fromS)) * Math.sin(2 * Math.PI * hz * (atS - fromS));
const triangle = (atS, fromS, seconds) => Math.max(0, 1 - Math.abs((2 * (atS - fromS)) / seconds - 1));

test("each strike is caught with its lead-in and its tail, and the trigger arms again", () => {
  const caught = caughtIn(sampled(10, (atS) => 500 + strike(atS, 1) + strike(atS, 5)));
  expect(caught.map(({ fromS }) => Number(fromS.toFixed(2)))).toEqual([0.8, 4.8]);
  // The swings fall to 1 % after 1.15 s, and into the noise after 1.7 s.
  for (const { fromS, toS } of caught) expect(toS - fromS - 0.2).toBeCloseTo(1.5, 0);
});

test("the runs do not depend on how the samples are batched", () => {
  const signal = sampled(10, (atS) => strike(atS, 1) + strike(atS, 5));
  for (const batch of [1, 7, 333]) expect(caughtIn(signal, { batch })).toEqual(caughtIn(signal));
});

test.each([
  ["noise", () => 0],
  ["mains hum", (atS) => 0.1 * Math.sin(2 * Math.PI * 50 * atS)],
  ["drift", (atS) => 0.005 * atS],
  ["lone spikes", (atS) => (Math.round(1000 * atS) % 2500 === 1200 ? 50 : 0)],
  ["a new set-point", (atS) => 100 * Math.min(1, Math.max(0, atS - 3))],
])("%s is no run", (_, shape) => {
  expect(caughtIn(sampled(60, shape))).toEqual([]);
});

test("a signal that only flickers by one count is no run", () => {
  const { timeS, values } = sampled(60, () => 0, { noise: 0.16 });
  expect(caughtIn({ timeS, values: values.map(Math.round) })).toEqual([]);
});

test("a chain that is held aside for seconds gives one run, which begins before it is let go", () => {
  const shape = (atS) =>
    atS < 5
      ? 10 * Math.min(1, Math.max(0, atS - 1))
      : 10 * Math.exp(-4 * (atS - 5)) * Math.cos(120 * (atS - 5));
  const caught = caughtIn(sampled(10, shape));
  expect(caught).toHaveLength(1);
  expect(caught[0].fromS).toBeCloseTo(4.8, 1);
});

test("a slow pendulum is not taken to be still at its turning points", () => {
  const caught = caughtIn(sampled(100, (atS) => strike(atS, 2, 0.4, 0.1), { rateHz: 50 }));
  expect(caught).toHaveLength(1);
  expect(caught[0].toS).toBeGreaterThan(40);
});

test("a decay that is under way at the start is caught from its first sample to its last", () => {
  const [caught] = caughtIn(sampled(3, (atS) => strike(atS, -0.1, 2, 0.3)));
  expect(caught).toMatchObject({ fromS: 0, toS: 2.999 });
});

test("vibration that never ends is cut into runs of the longest length", () => {
  const caught = caughtIn(
    sampled(10, (atS) => strike(atS, 1, 20, 0)),
    { settings: { maxS: 4, level: 1 } },
  );
  // The last is ended by the samples.
  expect(caught.map(({ isTooLong }) => isTooLong)).toEqual([true, true, false]);
});

test("a load cycle stays whole through a pause under load", () => {
  const shape = (atS) => Math.min(70, 200 * triangle(atS, 1, 6));
  const caught = caughtIn(sampled(10, shape), { loadCycles: true });
  expect(caught).toHaveLength(1);
  expect(caught[0].toS).toBeCloseTo(7.1, 1);
});

test("load cycles that follow without a rest are parted at the troughs", () => {
  const shape = (atS) => 70 * (triangle(atS, 1, 2) + triangle(atS, 3, 2) + triangle(atS, 5, 2));
  const caught = caughtIn(sampled(10, shape), { loadCycles: true });
  expect(caught.map(({ toS }) => Number(toS.toFixed(1)))).toEqual([3, 5, 7.1]);
});

test("a disarmed trigger catches nothing", () => {
  const { timeS, values } = sampled(4, (atS) => strike(atS, 1));
  const trigger = new Trigger(SETTINGS);
  trigger.arm(false);
  expect([...trigger.push(timeS, values), ...trigger.interrupt()]).toEqual([]);
});
