import { expect, test } from "vitest";
import { decrementOf, viscousDecay } from "../../../benchmarks/viscous-decay.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { between, codesOf, expectMeasures, onlyDecay, rattle, sampled, struck, together } from "./support.ts";

test.for(["release", "strike", "none"])("the decay is found unaided when its start is a %s", (start) => {
  const signal = viscousDecay({ dampingRatio: 0.02, start });
  const decay = onlyDecay(signal);
  expect(Math.abs(decay.startS - signal.startS)).toBeLessThan(0.03);
  expectMeasures(decay.logDecrement, decrementOf(0.02), 1.5);
  expectMeasures(decay.frequencyHz, 20, 0.05);
  expect(decay.centre).toBeCloseTo(0.3, 2);
  expect(codesOf(decay)).toEqual([]);
});

test.for([0, 0.0005, 0.01])(
  "a hold is no clipping, with noise of %d and however little of it was caught",
  (noise) => {
    const signal = viscousDecay({ dampingRatio: 0.02, noise });
    for (const heldS of [0.15, 0.02, 0.005]) {
      const decay = onlyDecay(between(signal, signal.startS - heldS));
      expect(codesOf(decay)).toEqual([]);
      expect(decay.logDecrement.value / decrementOf(0.02)).toBeCloseTo(1, 2);
    }
  },
);

test("each of several plucks is measured on its own, though the last has not died away", () => {
  const plucks = [
    { startS: 0.5, amplitude: 1, decrement: 0.12 },
    { startS: 4, amplitude: 0.4, decrement: 0.2 },
    { startS: 7, amplitude: 0.8, decrement: 0.08 },
  ];
  const { decays } = analyseDecays(sampled(together(...plucks.map(struck)), { seconds: 7.6 }));
  expect(decays).toHaveLength(3);
  decays.forEach((decay, index) => {
    expect(decay.startS).toBeCloseTo(plucks[index].startS, 1);
    expectMeasures(decay.logDecrement, plucks[index].decrement, 2);
  });
});

test.for([
  ["with the swing", 1.3, 0.5],
  ["across it", 1.3125, 0.5],
  ["against it", 1.325, 0.15],
])("a second kick %s ends one decay and starts another", ([, startS, amplitude]) => {
  const kicks = together(struck({ decrement: 0.05 }), struck({ decrement: 0.05, startS, amplitude }));
  const { decays } = analyseDecays(sampled(kicks, { seconds: 5 }));
  expect(decays).toHaveLength(2);
  expect(decays[0].endS).toBeLessThan(startS + 0.03);
  for (const decay of decays) expectMeasures(decay.logDecrement, 0.05, 3);
});

test("the decay after a drive is switched off leaves the steady part out", () => {
  const driven = (timeS) => Math.exp(-2 * Math.max(0, timeS - 2)) * Math.sin(2 * Math.PI * 20 * timeS);
  const decay = onlyDecay(sampled(driven, { seconds: 5 }));
  expect(decay.startS).toBeCloseTo(2, 1);
  expectMeasures(decay.logDecrement, 0.1, 1);
});

test("two cycles are enough", () => {
  const decay = onlyDecay(viscousDecay({ dampingRatio: 0.05, start: "none", seconds: 0.11, noise: 0.002 }));
  expectMeasures(decay.logDecrement, decrementOf(0.05), 3);
});

test("a mode under the rattle of its strike is read once the rattle is over", () => {
  const decay = onlyDecay(
    sampled(together(struck({ decrement: 0.03, amplitude: 0.5 }), rattle()), { seconds: 8 }),
  );
  expect(decay.startS).toBeGreaterThan(0.45);
  expectMeasures(decay.logDecrement, 0.03, 5);
});

test("a mode whose single swings drown in the noise is read as one sine, with a warning", () => {
  const decay = onlyDecay(sampled(struck({ decrement: 0.04 }), { seconds: 6, rateHz: 400, noise: 0.6 }));
  expect(codesOf(decay)).toContain("weak-signal");
  expectMeasures(decay.logDecrement, 0.04, 50);
});

test("damping so heavy that the spectrum has no peak is found from the pace of its swings", () => {
  const decay = onlyDecay(viscousDecay({ dampingRatio: 0.42, start: "none", noise: 0.001 }));
  expectMeasures(decay.logDecrement, decrementOf(0.42), 3);
});

const TWO_MODES = together(struck(), struck({ frequencyHz: 73, decrement: 0.05, amplitude: 0.4 }));

test("two modes are both listed, and a band picks the weaker", () => {
  const signal = sampled(TWO_MODES);
  const { modes } = onlyDecay(signal);
  expect(modes).toHaveLength(2);
  expectMeasures(modes[0].frequencyHz, 20, 0.1);
  expectMeasures(modes[1].frequencyHz, 73, 0.1);
  expectMeasures(modes[1].dampingRatio, 0.05 / Math.hypot(2 * Math.PI, 0.05), 3);

  const picked = onlyDecay(signal, { bandHz: [60, 90] });
  expectMeasures(picked.frequencyHz, 73, 0.1);
  expectMeasures(picked.logDecrement, 0.05, 3);
});

test.for([1, 2, 3])(
  "a band finds a weak mode in its dozen best cycles as in the whole record, seed %d",
  (seed) => {
    const weak = struck({ frequencyHz: 95, decrement: 0.08, amplitude: 0.01 });
    const signal = sampled(together(struck({ frequencyHz: 31 }), weak), { noise: 0.003, seed });
    for (const part of [signal, between(signal, 0.3, 0.3 + 12 / 95)]) {
      const decay = onlyDecay(part, { bandHz: [80, 110] });
      expectMeasures(decay.frequencyHz, 95, 2);
      expectMeasures(decay.logDecrement, 0.08, 100);
    }
  },
);

test("a string's sharp overtones make its waveform swell, and are no beats of its first mode", () => {
  const partials = [
    { frequencyHz: 50, amplitude: 1 },
    { frequencyHz: 100.9, amplitude: 0.7 },
    { frequencyHz: 152.1, amplitude: 0.4 },
  ].map((partial) => struck({ ...partial, decrement: 0.006 }));
  const decay = onlyDecay(sampled(together(...partials), { seconds: 8 }));
  expect(codesOf(decay)).toEqual([]);
  expectMeasures(decay.logDecrement, 0.006, 1);
});

test("a second mode whose frequency drifts is listed once", () => {
  const drifting = (timeS) => 0.4 * struck({ frequencyHz: 73, decrement: 0.01 })(timeS + 0.0005 * timeS ** 2);
  const { modes } = onlyDecay(sampled(together(struck({ decrement: 0.04 }), drifting), { seconds: 6 }));
  expect(modes.map(({ frequencyHz }) => Math.round(frequencyHz.value))).toEqual([20, 73]);
});

test("two close modes are told apart, with a warning that they beat", () => {
  const close = together(
    struck({ decrement: 0.05 }),
    struck({ frequencyHz: 22, decrement: 0.05, amplitude: 0.5 }),
  );
  const decay = onlyDecay(sampled(close, { seconds: 5 }));
  expect(codesOf(decay)).toContain("beats");
  expectMeasures(decay.logDecrement, 0.05, 3);
  expectMeasures(decay.modes[1].frequencyHz, 22, 0.1);
});

test("the result does not depend on the units of the values or of time", () => {
  const { timeS, values } = sampled(struck());
  const plain = onlyDecay({ timeS, values });
  for (const [scale, pace] of [
    [1e-9, 1e-3],
    [-1e9, 100],
  ]) {
    const other = onlyDecay({ timeS: timeS.map((atS) => atS * pace), values: values.map((v) => v * scale) });
    expect(other.logDecrement.value).toBeCloseTo(plain.logDecrement.value, 4);
    expect(other.frequencyHz.value * pace).toBeCloseTo(plain.frequencyHz.value, 3);
  }
});
