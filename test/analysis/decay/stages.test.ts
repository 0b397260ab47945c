// Each stage on its own. The other files test the method as a whole.
import { describe, expect, test, vi } from "vitest";
import { viscousDecay } from "../../../benchmarks/viscous-decay.ts";
import { asRecorded, candidatesOf, CLEAN_FIT } from "../../../src/analysis/decay/candidates/candidates.ts";
import { condition, withFaultsMarked } from "../../../src/analysis/decay/condition/condition.ts";
import { detectEvents, freeFromS } from "../../../src/analysis/decay/detect/events.ts";
import { afterRattle } from "../../../src/analysis/decay/detect/rattle.ts";
import { estimateMode } from "../../../src/analysis/decay/estimate/estimate.ts";
import { refusalOf } from "../../../src/analysis/decay/judge/acceptance.ts";
import { judgeCandidates, scoreOf } from "../../../src/analysis/decay/judge/candidates.ts";
import { CLIPPED, MISSING, timeAt } from "../../../src/analysis/numerics/series.ts";
import { standardDeviation } from "../../../src/analysis/numerics/statistics.ts";
import { expectWithin } from "../../support/close-to.ts";
import { codesOf, expectMeasures, rattle, sampled, struck, together } from "./support.ts";

const sine = (frequencyHz, amplitude) => (timeS) => amplitude * Math.sin(2 * Math.PI * frequencyHz * timeS);
const FAR_MODE = struck({ frequencyHz: 73, decrement: 0.05, amplitude: 0.4 });
const NOISE = 0.002;

const pieceOf = (signal) => condition(signal).pieces[0];
const eventsOf = (signal) => detectEvents(pieceOf(signal).series, 20, { quantum: 0 });
const eventOf = (signal) => eventsOf(signal).sort((left, right) => right.strength - left.strength)[0];
const estimateOf = (signal) => estimateMode(asRecorded(eventOf(signal)).isolate());
const errorFrom = (series, truth) =>
  standardDeviation(series.values.map((value, i) => value - truth(timeAt(series, i))));

describe("condition", () => {
  test.for([
    ["the mains", 50],
    ["a motor", 83],
  ])("takes out spikes and the hum of %s, and leaves the decay", ([, humHz]) => {
    const signal = sampled(together(struck(), sine(humHz, 0.2)), { seconds: 6 });
    signal.values[4000] += 0.9;
    const { pieces, ...conditioned } = condition(signal);
    expect(codesOf(conditioned)).toEqual(["spikes", "hum"]);
    // The hum is tracked to 2 %.
    expect(errorFrom(pieces[0].series, struck())).toBeLessThan(2 * NOISE);
    expectWithin(pieces[0].tonesHz[0], 20, 2);
  });

  test("flags the samples at a rail, and no others", () => {
    const { timeS, values } = sampled(struck());
    const clipped = values.map((value) => Math.min(value, 0.6));
    const { flags } = withFaultsMarked(pieceOf({ timeS, values: clipped }), 20);
    expect(values.filter((value, i) => value >= 0.6 && flags[i] !== CLIPPED)).toHaveLength(0);
    expect(values.filter((value, i) => value < 0.59 && flags[i] === CLIPPED)).toHaveLength(0);
  });

  test("carries the vibration across a gap, and keeps its samples flagged", () => {
    const light = struck({ decrement: 0.03 });
    const { timeS, values } = sampled(light);
    const series = withFaultsMarked(pieceOf({ timeS, values: values.fill(NaN, 2000, 2200) }), 20);
    expect(series.flags.filter((flag) => flag === MISSING)).toHaveLength(200);
    expect(errorFrom(series, light)).toBeLessThan(2 * NOISE);
  });
});

describe("detect", () => {
  test("cuts at each pluck, and ranks them by their strength", () => {
    const plucks = together(struck({ amplitude: 0.5 }), struck({ startS: 2 }));
    const [first, second] = eventsOf(sampled(plucks, { seconds: 4 })).slice(-2);
    expect([first.peakS, second.peakS]).toEqual([expect.closeTo(0.31, 1), expect.closeTo(2.01, 1)]);
    expectWithin(second.strength / first.strength, 2, 10);
  });

  test("does not cut where a beat swells", () => {
    const beats = together(...[20, 22].map((frequencyHz) => struck({ frequencyHz, decrement: 0.03 })));
    expect(eventsOf(sampled(beats)).filter(({ peakS }) => peakS > 0.4)).toEqual([]);
  });

  test("a release is free from the hold on, and a strike from its first peak", () => {
    const signal = viscousDecay({ dampingRatio: 0.02 });
    expect(Math.abs(freeFromS(eventOf(signal)) - signal.startS)).toBeLessThan(0.1 / 20);
    expect(Math.abs(freeFromS(eventOf(sampled(struck()))) - 0.3125)).toBeLessThan(0.1 / 20);
  });

  test("finds the end of a rattle, and none in a clean strike", () => {
    expect(afterRattle(eventOf(sampled(struck())))).toBeUndefined();
    // The rattle falls to a sixth in 0.18 s.
    const { peakS } = afterRattle(eventOf(sampled(together(struck({ amplitude: 0.2 }), rattle()))));
    expect(Math.abs(peakS - 0.5)).toBeLessThan(0.11);
  });
});

describe("candidates", () => {
  const isolations = (valueAt) =>
    candidatesOf(eventOf(sampled(valueAt))).flatMap(({ isolate }) => isolate() ?? []);

  test("one mode is read as recorded or as one sine, with nothing subtracted", () => {
    const found = isolations(struck()).map(({ model, others }) => [model, others.length]);
    expect(found).toEqual([
      ["swings", 0],
      ["sine", 0],
    ]);
  });

  test.for([
    ["far", FAR_MODE, 73],
    ["near", struck({ frequencyHz: 23, decrement: 0.05, amplitude: 0.3 }), 23],
  ])("subtracting a %s mode leaves the dominant one in its noise", ([, other, otherHz]) => {
    const [, { series, dominant, others }] = isolations(together(struck(), other));
    expectMeasures(dominant.logDecrement, 0.12, 1);
    expectMeasures(others[0].frequencyHz, otherHz, 0.1);
    expectWithin(errorFrom(series, struck()), NOISE, 10);
  });
});

describe("estimate", () => {
  test("each turning point lies on the motion, within its uncertainty", () => {
    const { points } = estimateOf(sampled(struck())).swings.trace;
    expect(points.length).toBeGreaterThan(80);
    for (const { timeS, value, u } of points.slice(0, 60))
      expect(Math.abs(value - struck()(timeS))).toBeLessThan(4 * u);
  });

  test("what is unexplained is most of a second mode's share of the energy", () => {
    expect(estimateOf(sampled(struck())).unexplained).toBeLessThan(CLEAN_FIT);
    // It fades as fast as the first, so its share is the square of its amplitude. The swings absorb a part of it.
    for (const amplitude of [0.04, 0.08]) {
      const second = struck({ frequencyHz: 110, decrement: (0.12 * 20) / 110, amplitude });
      const { unexplained } = estimateOf(sampled(together(struck(), second)));
      expect(unexplained / amplitude ** 2).toBeGreaterThan(0.5);
      expect(unexplained / amplitude ** 2).toBeLessThan(1);
    }
  });

  test("noise has no swings to follow", () => {
    expect(estimateOf(sampled(() => 0))).toBeUndefined();
  });
});

describe("judge", () => {
  test.for([
    ["a decay", struck(), undefined],
    ["a steady vibration", sine(20, 1), "steady"],
    ["beats", together(sine(20, 1), sine(21, 0.5)), "beats"],
  ])("the rule of acceptance knows %s", ([, valueAt, refusal]) => {
    expect(refusalOf(estimateOf(sampled(valueAt)))).toBe(refusal);
  });

  test("the score is the weighted share unexplained, and never below the candidate's least", () => {
    const estimate = { ...estimateOf(sampled(struck())), unexplained: 0.01 };
    expect(scoreOf(estimate, { minScore: 0, weight: 8 })).toBeCloseTo(0.08, 9);
    expect(scoreOf(estimate, { minScore: 0.03, weight: 1 })).toBe(0.03);
  });

  test.for([
    ["a clean decay", struck(), 1],
    ["a second mode", together(struck(), FAR_MODE), 2],
  ])("for %s, no candidate is tried after the first clean one", ([, valueAt, tried]) => {
    const event = eventOf(sampled(valueAt));
    const estimate = vi.fn(estimateMode);
    expect(judgeCandidates(event, candidatesOf(event), estimate).others).toHaveLength(tried - 1);
    expect(estimate).toHaveBeenCalledTimes(tried);
  });
});
