import { expect, test } from "vitest";
import { viscousDecay } from "../../../benchmarks/viscous-decay.ts";
import { chainPluck } from "../../../simulators/chain/chain-pluck.ts";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { between, onlyDecay, released, sampled, struck, together } from "./support.ts";

/** The most by which ψ and the frequency move, in uncertainties, as the record is cut closer to its one decay. */
function greatestShift(signal) {
  const whole = onlyDecay(signal);
  const cycleS = 1 / whole.frequencyHz.value;
  const shifts = [1.5, 2.3, 4.1, 7].flatMap((before) =>
    [3, 6.2, 12].flatMap((after) => {
      const cut = onlyDecay(between(signal, whole.startS - before * cycleS, whole.endS + after * cycleS));
      return ["absorption", "frequencyHz"].map(
        (figure) => Math.abs(cut[figure].value - whole[figure].value) / whole[figure].u,
      );
    }),
  );
  return Math.max(...shifts);
}

test.for([
  [250, 0.03],
  [500, 0.015],
  [1000, 0.008],
  [1000, 0.03],
])("a chain at %d N plucked to ȳ = %d gives the same figures however it is cut", ([tensionN, share]) => {
  const { timeS, displacementM } = chainPluck({ tensionN, relativeAmplitude: share, seed: 3 });
  // The swings are the same samples each time, so only the estimate of the noise may differ.
  expect(greatestShift({ timeS, values: displacementM })).toBeLessThan(0.25);
});

test("a pluck of one cycle, whose tone is hardly known, keeps within its uncertainty however it is cut", () => {
  const { timeS, displacementM } = chainPluck({ tensionN: 500, relativeAmplitude: 0.004, seed: 3 });
  // Its two strokes give the pace only roughly, so the samples may be averaged in other blocks.
  expect(greatestShift({ timeS, values: displacementM })).toBeLessThan(1);
});

test("a faint ringing in the rest does not decide whether the last swing counts", () => {
  const { timeS, values } = released({ coulomb: 0.215 }, { noise: 0.004 });
  const ringing = values.map((value, i) => value + 0.004 * Math.sin(2 * Math.PI * 10.4 * timeS[i]));
  expect(greatestShift({ timeS, values: ringing })).toBeLessThan(0.25);
});

test("the figures do not jump where more noise hides the last turning point", () => {
  // The last swing is a small one that stops short of the centre.
  const { timeS, values } = released({ coulomb: 0.2085 }, { noise: 0 });
  const random = new Random(1);
  const noise = values.map(() => random.normal());
  const decays = Array.from({ length: 25 }, (_, step) =>
    onlyDecay({ timeS, values: values.map((value, i) => value + 0.004 * 1.07 ** step * noise[i]) }),
  );
  expect(new Set(decays.map(({ turningPoints }) => turningPoints.length)).size).toBeGreaterThan(1);
  for (const [step, { absorption }] of decays.slice(1).entries())
    expect(Math.abs(absorption.value - decays[step].absorption.value)).toBeLessThan(absorption.u);
});

test.for([0.02, 0.2])(
  "a viscous decay with ζ = %d keeps within its uncertainty however it is cut",
  (zeta) => {
    // Its fit uses the rest too, so a cut takes information away.
    expect(greatestShift(viscousDecay({ dampingRatio: zeta }))).toBeLessThan(1);
  },
);

test("a pluck gives the same figures alone as after a stronger one at another pitch", () => {
  const plucks = together(struck({ amplitude: 3, frequencyHz: 26 }), struck({ startS: 4, decrement: 0.015 }));
  const signal = sampled(plucks, { seconds: 12 });
  const [alone, second] = [onlyDecay(between(signal, 3.7, 12)), analyseDecays(signal).decays[1]];
  expect(Math.abs(second.absorption.value - alone.absorption.value)).toBeLessThan(0.1 * alone.absorption.u);
});
