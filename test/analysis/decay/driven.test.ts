import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { tap } from "../../../src/test-kinds/tap/tap.ts";
import { codesOf, expectMeasures, onlyDecay, sampled, struck, together } from "./support.ts";

const TURN = 2 * Math.PI;
const [NATURAL_HZ, RATE_HZ, SECONDS] = [17, 400, 10];

/** A mass on a spring under a force, stepped through time. Its static deflection under a force of 1 is 0.05. */
function driven(forceAt, { dampingRatio = 0.02, dry = 0, cubic = 0, from = 0, seconds = SECONDS } = {}) {
  const [radiansPerS, substeps] = [TURN * NATURAL_HZ, 20];
  const stepS = 1 / RATE_HZ / substeps;
  let [position, speed] = [from, 0];
  const advance = (timeS) => {
    const pull = 0.05 * (forceAt(timeS) - dry * Math.sign(speed)) - position - cubic * position ** 3;
    speed += stepS * radiansPerS * (radiansPerS * pull - 2 * dampingRatio * speed);
    position += stepS * speed;
  };
  const valueAt = (timeS) => {
    const now = position;
    for (let step = 0; step < substeps; step++) advance(timeS + step * stepS);
    return now;
  };
  return sampled(valueAt, { seconds, rateHz: RATE_HZ });
}

const sine = (frequencyHz) => (timeS) => Math.sin(TURN * frequencyHz * timeS);
const sweep = (fromHz, toHz) => (timeS) => sine(fromHz + ((toHz - fromHz) * timeS) / SECONDS / 2)(timeS);
const logSweep = (fromHz, ratio) => (timeS) =>
  sine(fromHz)((SECONDS * (ratio ** (timeS / SECONDS) - 1)) / Math.log(ratio));
const stepped = (timeS) => sine(12 + Math.floor(timeS))(timeS);
const until = (endS, forceAt) => (timeS) => (timeS < endS ? forceAt(timeS) : 0);
const share = (value) => Math.max(0, Math.min(1, value));
const smoothShare = (value) => Math.sin((Math.PI / 2) * share(value)) ** 2;
const actuated = (envelope, frequencyHz = 4) =>
  sampled((timeS) => envelope(timeS) * sine(frequencyHz)(timeS), { seconds: SECONDS, rateHz: RATE_HZ });

test.for([
  ["a sweep up through a resonance", () => driven(sweep(10, 25)), "swept"],
  ["a sweep down through it", () => driven(sweep(25, 10)), "swept"],
  ["a logarithmic sweep", () => driven(logSweep(5, 10)), "swept"],
  ["a sweep that starts above it", () => driven(sweep(19, 30)), "swept"],
  ["a stepped sine", () => driven(stepped), "swept"],
  ["the start of a steady drive", () => driven(sine(16)), "steady"],
  ["an actuator that ramps down", () => actuated((timeS) => share(timeS) * share((9 - timeS) / 3)), "ramped"],
  ["one that stops within a cycle", () => actuated((timeS) => share(9 - timeS), 1), "ramped"],
  ["one that tapers off", () => actuated((timeS) => smoothShare((9 - timeS) / 3)), "ramped"],
  ["one that ramps up and down", () => actuated((timeS) => share(1 - Math.abs(timeS / 5 - 1))), "ramped"],
])("%s is no decay", ([, signal, code]) => {
  const analysis = analyseDecays(signal());
  expect([analysis.decays, codesOf(analysis)[0]]).toEqual([[], code]);
});

test("nor are the fades of a random drive", () => {
  for (let seed = 1; seed <= 6; seed++) {
    const random = new Random(seed);
    const signal = driven(() => 10 * random.normal(), { dampingRatio: 0.04 });
    expect(analyseDecays(signal).decays, `seed ${seed}`).toEqual([]);
  }
});

test.for([
  ["at the resonance", sine(NATURAL_HZ)],
  ["beside it", sine(15.5)],
  ["that sweeps", sweep(10, 25)],
])("the ring-down after a drive %s has stopped is a decay", ([, forceAt]) => {
  const { startS, dampingRatio } = onlyDecay(driven(until(5, forceAt)));
  expect(startS).toBeGreaterThan(4.95);
  expectMeasures(dampingRatio, 0.02, 3);
});

test("so is one that dry friction ends", () => {
  const { startS, lawParts } = onlyDecay(
    driven(until(5, sine(NATURAL_HZ)), { dampingRatio: 0.005, dry: 0.3 }),
  );
  expect(startS).toBeGreaterThan(4.95);
  expect(lawParts.map(({ kind }) => kind)).toContain("coulomb");
});

test.for([2, -0.6])("a free swing whose frequency moves with a spring of β = %f is no sweep", (cubic) => {
  const { startS, endS } = onlyDecay(driven(() => 0, { dampingRatio: 0.003, cubic, from: 1, seconds: 3 }));
  expect(endS - startS).toBeGreaterThan(2.8);
});

test("a tap that is sampled too slowly is told so, and not to tap harder", () => {
  const modes = [410, 760, 1130, 1490, 1830, 2290, 2710].map((frequencyHz) =>
    struck({ frequencyHz, decrement: 150 / frequencyHz }),
  );
  const { timeS, values } = sampled(together(...modes), { rateHz: 333, noise: 0.02 });
  const [finding] = tap.analyse({ timeS, vibration: { name: "a", values, relativeU: 0 } }, {});
  expect(finding.repeatBecause).toMatch(/333 samples a second/);
});

test("a ringing that may be an alias says so", () => {
  const aliased = sampled(struck({ frequencyHz: 210, decrement: 0.03 }), { rateHz: 333 });
  expect(codesOf(onlyDecay(aliased))).toContain("undersampled");
});
