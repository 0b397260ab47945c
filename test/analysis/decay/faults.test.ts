import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { expectWithin } from "../../support/close-to.ts";
import { codesOf, expectMeasures, RATE_HZ, sampled, struck } from "./support.ts";

const withValues = (change) => (signal) => ({
  ...signal,
  values: signal.values.map((value, i) => change(value, signal.timeS[i], i)),
});
const withTimes = (change) => (signal) => ({ ...signal, timeS: signal.timeS.map(change) });
const without = (isLost) => (signal) => ({
  timeS: signal.timeS.filter((atS) => !isLost(atS)),
  values: signal.values.filter((_, i) => !isLost(signal.timeS[i])),
});

function atUnevenTimes() {
  const random = new Random(3);
  const timeS = sampled(() => 0).timeS.map((atS) => atS + random.between(0, 0.8) / RATE_HZ);
  return { timeS, values: timeS.map((atS) => struck()(atS) + 0.002 * random.normal()) };
}

/** Each with the warning that it must give, if any. */
const FAULTS = {
  "a large offset": [withValues((value) => value + 1e5)],
  "a drift as large as the first swing": [withValues((value, atS) => value + atS / 3)],
  "clipping on both sides": [withValues((value) => Math.max(-0.5, Math.min(value, 0.5))), "clipped"],
  "clipping on one side": [withValues((value) => Math.min(value, 0.6)), "clipped"],
  "an amplifier's limit, with noise after it": [
    withValues((value, _, i) => Math.min(value, 0.5) + 0.001 * Math.sin(i * i)),
    "clipped",
  ],
  spikes: [withValues((value, _, i) => (i % 397 === 200 ? value + 5 * (-1) ** i : value)), "spikes"],
  "twenty counts to the first swing": [withValues((value) => Math.round(20 * value) / 20)],
  "hum at 50 Hz": [withValues((value, atS) => value + 0.1 * Math.sin(2 * Math.PI * 50 * atS)), "hum"],
  "hum at 60.03 Hz": [withValues((value, atS) => value + 0.1 * Math.sin(2 * Math.PI * 60.03 * atS)), "hum"],
  "a gap of two cycles": [without((atS) => atS > 0.6 && atS < 0.7), "gaps"],
  "empty cells": [withValues((value, _, i) => (i % 50 === 7 ? NaN : value))],
  "uneven times": [atUnevenTimes],
  "times stamped in bursts of 16 ms": [withTimes((atS) => 0.016 * Math.ceil(atS / 0.016 + 1e-9))],
  "times rounded to the millisecond": [withTimes((atS) => Math.floor(1000 * atS + 1e-6) / 1000)],
};

test.for(Object.keys(FAULTS))("the decrement survives %s", (name) => {
  const [spoil, code] = FAULTS[name];
  const analysis = analyseDecays(spoil(sampled(struck())));
  expect(analysis.decays).toHaveLength(1);
  const [decay] = analysis.decays;
  expectMeasures(decay.logDecrement, 0.12, 3);
  // Bursts of 16 ms leave the rate of a 3 s recording open by a few parts in a thousand.
  expectMeasures(decay.frequencyHz, 20, 1);
  if (code) expect([...codesOf(analysis), ...codesOf(decay)]).toContain(code);
  else expect(codesOf(decay)).toEqual([]);
});

test("clipped swings are left out of the curve", () => {
  const [decay] = analyseDecays(FAULTS["clipping on both sides"][0](sampled(struck()))).decays;
  for (const { amplitude } of [...decay.points, ...decay.curve]) expect(amplitude).toBeLessThan(0.5);
});

test("six samples a cycle are enough", () => {
  const [decay] = analyseDecays(sampled(struck(), { rateHz: 123 })).decays;
  expectMeasures(decay.logDecrement, 0.12, 3);
});

test.for([3, 4, 12])(
  "stamps in whole seconds over %d s give the rate from their ticks, with a warning",
  (seconds) => {
    const signal = sampled(struck({ decrement: 0.03 }), { seconds, rateHz: 500 });
    const analysis = analyseDecays(withTimes((atS) => Math.floor(atS + 0.37))(signal));
    expect(codesOf(analysis)).toEqual(["batched-time"]);
    expectWithin(analysis.decays[0].frequencyHz.value, 20, 1);
  },
);

test("clipping is seen in a light decay with coarse counts, where many sound peaks come near the rail", () => {
  const coarse = withValues((value) => Math.round(30 * Math.max(-0.55, Math.min(value, 0.55))) / 30);
  const signal = coarse(sampled(struck({ decrement: 0.03 }), { seconds: 7, rateHz: 410, noise: 0.015 }));
  const [decay] = analyseDecays(signal).decays;
  expect(codesOf(decay)).toContain("clipped");
  expectMeasures(decay.logDecrement, 0.03, 5);
});

test.for([0.1, 0.15, 0.2])("a light decay cut off early is no hum, after a lead-in of %d s", (startS) => {
  const signal = sampled(struck({ decrement: 0.035, startS }), { seconds: 2, noise: 0.01 });
  const analysis = analyseDecays(signal);
  expect(codesOf(analysis)).toEqual([]);
  expectMeasures(analysis.decays[0].logDecrement, 0.035, 3);
});
