import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { codesOf, RATE_HZ, sampled, struck } from "./support.ts";

const sine = (frequencyHz, timeS) => Math.sin(2 * Math.PI * frequencyHz * timeS);

test.for([
  ["white noise", () => 0, "noise"],
  ["a steady vibration", (timeS) => sine(20, timeS), "steady"],
  ["a growing one", (timeS) => Math.exp(timeS) * sine(20, timeS), "steady"],
  ["two steady tones that beat", (timeS) => sine(20, timeS) + 0.9 * sine(21.5, timeS), "beats"],
  ["an overdamped return", (timeS) => (timeS < 1 ? 1 : Math.exp(8 - 8 * timeS)), "overdamped"],
  ["a load that rises and falls", (timeS) => 1.5 - Math.abs(timeS - 1.5), "overdamped"],
])("the refusal of %s names its cause", ([, valueAt, code]) => {
  const analysis = analyseDecays(sampled(valueAt));
  expect(analysis.decays).toEqual([]);
  expect(codesOf(analysis)[0]).toBe(code);
});

test("a dead sensor, a handful of samples and an empty band each say so", () => {
  expect(codesOf(analyseDecays(sampled(() => 512, { noise: 0 })))).toEqual(["flat"]);
  expect(codesOf(analyseDecays(sampled(struck(), { seconds: 0.002 })))).toEqual(["too-short"]);
  expect(codesOf(analyseDecays(sampled(struck()), { bandHz: [200, 300] }))).toEqual(["empty-band"]);
});

/** Noise through a filter with this much memory of its last two outputs. */
function filteredNoise([last, beforeLast], seed) {
  const random = new Random(seed, 1);
  let past = [0, 0];
  return sampled(() => (past = [last * past[0] + beforeLast * past[1] + random.normal(), past[0]])[0]);
}

test.for([
  ["white noise", [0, 0]],
  ["low-passed noise", [0.95, 0]],
  ["a random walk", [1, 0]],
  ["a resonance driven at random", [2 * 0.998 * Math.cos((2 * Math.PI * 20) / RATE_HZ), -(0.998 ** 2)]],
])("%s never gives a decay without a warning", ([, memory]) => {
  for (let seed = 0; seed < 8; seed++) {
    const { decays } = analyseDecays(filteredNoise(memory, seed));
    expect(decays.map(codesOf), `seed ${seed}`).not.toContainEqual([]);
  }
});

test("no data makes it throw, or give a number that is not finite", () => {
  const step = fc.oneof(
    fc.constantFrom(0, 0.001, 0.001, 0.001, 5),
    fc.double({ min: 0, max: 0.01, noNaN: true }),
  );
  const blot = fc.oneof(fc.constantFrom(0, 0, 0, NaN, 1e12), fc.double({ min: -1, max: 1, noNaN: true }));
  const repeated = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 40, size: "max" });
  fc.assert(
    fc.property(repeated(step), repeated(blot), fc.nat(1500), (steps, blots, length) => {
      let nowS = 0;
      const timeS = Float64Array.from({ length }, (_, i) => (nowS += steps[i % steps.length]));
      const values = timeS.map((atS, i) => struck({ startS: 0 })(atS) + (blots[i % 200] ?? 0));
      const analysis = analyseDecays({ timeS, values });
      expect(analysis.decays.length + analysis.warnings.length).toBeGreaterThan(0);
      expect(JSON.stringify(analysis)).not.toMatch(/null|NaN/);
    }),
    { seed: 1, numRuns: 80 },
  );
});
