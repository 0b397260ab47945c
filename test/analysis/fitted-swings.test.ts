import { expect, test } from "vitest";
import { fittedValues } from "../../src/analysis/fitted-swings.ts";

test("the drawn fit of a viscous decay is the closed form, also across turning points that were left out", () => {
  const [decrement, frequencyHz] = [0.5, 2];
  const lossPerRadian = decrement / (2 * Math.PI);
  const motion = (timeS) => {
    const phase = 2 * Math.PI * frequencyHz * timeS;
    return 3 + Math.exp(-lossPerRadian * phase) * (Math.cos(phase) + lossPerRadian * Math.sin(phase));
  };
  const absorption = { value: 2 * decrement, u: 0 };
  const decay = {
    centre: 3,
    frequencyHz: { value: frequencyHz, u: 0 },
    absorption,
    curve: [1, 0.1].map((amplitude) => ({ amplitude, absorption })),
    turningPoints: [0, 0.25, 0.75, 1.5, 1.75].map((timeS) => ({ timeS, value: motion(timeS) })),
  };
  const timeS = Float64Array.from({ length: 200 }, (_, i) => i / 100);
  const expected = Array.from(timeS, (time) => (time > 1.75 ? NaN : expect.closeTo(motion(time), 9)));
  expect([...fittedValues(decay, timeS)]).toEqual(expected);
});
