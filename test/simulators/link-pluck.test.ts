import { expect, test } from "vitest";
import { linkPluck } from "../../simulators/links/link-pluck.ts";
import { absorptionAt } from "../../simulators/links/true-cycles.ts";
import { expectWithin } from "../support/close-to.ts";

// The reference figures come from a simulation that shares no code with this one. It sets the tension before the
// chain sags, so its 250 N is 255.4 N at rest. The draws are those that its displacement sensor shows.
const SPAN_M = 0.6096;
const slack = linkPluck({ tensionN: 255.4, relativeAmplitude: 0.029 });
const taut = linkPluck({ tensionN: 1000.35, relativeAmplitude: 0.02824 });
const offCentre = linkPluck({ tensionN: 501.4, relativeAmplitude: 0.0248, pluckPosition: 1 / 3 });
const FIRST_CLEAN_SWING = 5;

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const during = (pluck, values, fromS, toS) =>
  values.filter((_, index) => pluck.timeS[index] >= fromS && pluck.timeS[index] < toS);

test.each([
  [
    "at mid-span at 250 N",
    slack,
    0.3,
    [
      [0.01701, 0.2352],
      [0.01271, 0.3604],
      [0.00765, 0.7043],
      [0.00339, 1.6387],
    ],
  ],
  [
    "at mid-span at 1000 N",
    taut,
    0.3,
    [
      [0.01502, 0.3785],
      [0.01057, 0.5745],
      [0.00423, 1.4192],
    ],
  ],
  // Higher modes outlive an off-centre pluck, and their phase depends on the exact draw.
  [
    "at a third at 500 N",
    offCentre,
    1,
    [
      [0.01233, 0.4174],
      [0.00814, 0.7224],
      [0.00346, 1.6635],
    ],
  ],
])("plucked %s, it has the independent simulation's ψ", (_, pluck, percent, reference) => {
  for (const [relativeAmplitude, absorption] of reference) {
    expectWithin(absorptionAt(pluck.midSpan.cycles, relativeAmplitude), absorption, percent);
  }
});

test("ψ follows the tabulated shape factor S(η)", () => {
  const table = [
    [0.05, 0.897],
    [0.07, 0.884],
    [0.1, 0.865],
    [0.14, 0.85],
  ];
  const { cycles } = taut.midSpan;
  for (const [eta, shapeFactor] of table) {
    const relativeAmplitude = (0.1 * 0.00445) / (SPAN_M * eta);
    const below = cycles.find((cycle) => cycle.relativeAmplitude < relativeAmplitude);
    const dynamicLoadN = below.dynamicLoadN * (relativeAmplitude / below.relativeAmplitude) ** 2;
    const sine = ((32 / Math.PI) * eta * (1000 + dynamicLoadN / 3)) / (1000 + dynamicLoadN);
    // The table's own uncertainty.
    expect(Math.abs(absorptionAt(cycles, relativeAmplitude) / sine - shapeFactor)).toBeLessThan(0.015);
  }
});

test.each([
  [0.5, taut, 0.02824],
  [1 / 3, offCentre, 0.0248],
])("a finger at %f of the span leaves the first mode its share of a triangle", (position, pluck, draw) => {
  const share = (2 * Math.sin(Math.PI * position)) / (Math.PI ** 2 * position * (1 - position));
  // 8/π² at mid-span. Friction rounds the corners, and the stretch lifts some of the sag.
  expectWithin(pluck.firstModeAmplitudeM, share * draw * SPAN_M, 1);
});

test("the kink spoils the first ψ at mid-span, but not that of the first mode", () => {
  expect(slack.midSpan.cycles[0].absorption / slack.firstMode.cycles[0].absorption).toBeGreaterThan(1.6);
  const absorptions = slack.firstMode.cycles.map(({ absorption }) => absorption);
  expect(absorptions).toEqual(absorptions.toSorted((left, right) => left - right));
});

test("the tension while held is that of a stretched triangle, and no free swing reaches it", () => {
  const [held, ...free] = taut.midSpan.turningPoints;
  // The independent simulation's gauge, which resolves 3 N.
  expectWithin(taut.staticTensionN + held.tensionRiseN, 1862, 0.2);
  expect(Math.max(...free.map(({ tensionRiseN }) => tensionRiseN))).toBeLessThan(held.tensionRiseN);
});

test("the dynamic load is that of a stretched sine", () => {
  for (const { relativeAmplitude, dynamicLoadN } of taut.firstMode.cycles.slice(FIRST_CLEAN_SWING, 10)) {
    // What is left of the higher modes stretches the chain a little more.
    expectWithin(dynamicLoadN, (5.6e5 * (Math.PI * relativeAmplitude) ** 2) / 4, 3);
  }
});

test("at 250 N sag makes the ψ of half cycles alternate by about 7 %, and full cycles do not", () => {
  const alternation = (values) =>
    rms(values.slice(2).map((next, k) => Math.log(values[k + 1] / Math.sqrt(values[k] * next)) / 2));
  const turns = slack.midSpan.turningPoints.slice(FIRST_CLEAN_SWING, 16);
  const ranges = turns.slice(1).map((to, k) => Math.abs(to.displacementM - turns[k].displacementM));
  const halfCycles = ranges.slice(1).map((range, k) => 4 * Math.log(ranges[k] / range));
  expect(Math.abs(alternation(halfCycles) - 0.07)).toBeLessThan(0.015);
  const fullCycles = slack.midSpan.cycles.slice(FIRST_CLEAN_SWING, 14).map(({ absorption }) => absorption);
  expect(alternation(fullCycles)).toBeLessThan(0.015);
});

test("at a quarter of the span the swing is below a sine's 0.707 of that at mid-span, and falls as it dies", () => {
  const quarter = linkPluck({ tensionN: 1000.35, relativeAmplitude: 0.02824, sensorPosition: 0.25 });
  expect(quarter.midSpan).toEqual(taut.midSpan);
  const reference = [0.683, 0.682, 0.676, 0.675, 0.671, 0.671, 0.674, 0.665, 0.65];
  for (const [index, ratio] of reference.entries()) {
    const { startS, frequencyHz, relativeAmplitude } = taut.midSpan.cycles[FIRST_CLEAN_SWING + index];
    const [atQuarter, atMiddle] = [quarter, taut].map((pluck) => {
      const cycle = during(pluck, pluck.noiseFree.displacementM, startS - 0.002, startS + 0.75 / frequencyHz);
      return Math.max(...cycle) - Math.min(...cycle);
    });
    // The reference was read from 10-bit records, whose ranges are good to a count of 39 µm.
    expect(Math.abs(atQuarter / atMiddle - ratio)).toBeLessThan(39e-6 / (2 * relativeAmplitude * SPAN_M));
  }
});

test("the acceleration, integrated twice, is the displacement", () => {
  const { displacementM, accelerationMPerS2 } = taut.noiseFree;
  let velocityMPerS = 0;
  let integralM = 0;
  const errorsM = accelerationMPerS2.map((acceleration, index) => {
    integralM += (velocityMPerS + acceleration / 4000) / 2000;
    velocityMPerS += acceleration / 2000;
    return integralM - displacementM[index];
  });
  // The trapezoid rule misses part of each kink, which passes within a sample: 2 % of the draw.
  expect(Math.max(...errorsM.map(Math.abs))).toBeLessThan(0.02 * 0.02824 * SPAN_M);
});

test.each([
  ["displacementM", 0.04 / 1024],
  ["forceN", 3000 / 1024],
  ["accelerationMPerS2", 4000 / 1024],
])("%s has 10 bits, and half a count of noise", (channel, perCount) => {
  const counts = taut[channel].map((value) => value / perCount);
  expect(counts.every((count) => Math.abs(count - Math.round(count)) < 1e-9)).toBe(true);
  const errors = counts.map((count, index) => count - taut.noiseFree[channel][index] / perCount);
  const unclipped = errors.filter((_, index) => Math.abs(counts[index]) < 511 || channel === "forceN");
  // With the rounding's variance of 1/12. 2600 samples fix a deviation to 1.4 %.
  expectWithin(rms(unclipped), Math.sqrt(0.25 + 1 / 12), 5);
});

test("a seed repeats its noise, another does not, and the result is marked as simulated", () => {
  const [first, again, other] = [4, 4, 5].map((seed) => linkPluck({ seed, span: { joints: 12 } }));
  expect(again.forceN).toEqual(first.forceN);
  expect(other.forceN).not.toEqual(first.forceN);
  expect(other.noiseFree).toEqual(first.noiseFree);
  expect(first.simulated).toBe(true);
});
