import { expect, test } from "vitest";
import { amplitudeSpectrum } from "../../src/analysis/spectrum.ts";
import { expectWithin } from "../support/close-to.ts";
import { sampled, struck } from "./decay/support.ts";

test.for([20, 20.17, 333.3])(
  "a sine of %d Hz peaks there with its own amplitude, despite offset and drift",
  (toneHz) => {
    const valueAt = (timeS) => 50 + 7 * timeS + 2.5 * Math.sin(2 * Math.PI * toneHz * timeS + 1);
    const { peak, frequencyHz } = amplitudeSpectrum(sampled(valueAt, { seconds: 1.3 }));
    // A bin is 0.77 Hz wide.
    expect(peak.frequencyHz).toBeCloseTo(toneHz, 2);
    expectWithin(peak.amplitude, 2.5, 0.2);
    expectWithin(frequencyHz.at(-1), 1000, 1e-6);
  },
);

test("the decay window keeps the first swings, which Hann's throws away", () => {
  const signal = sampled(struck({ startS: 0, decrement: 0.3 }));
  const { peak } = amplitudeSpectrum(signal, { window: "decay" });
  expectWithin(peak.frequencyHz, 20, 0.5);
  expect(peak.amplitude).toBeGreaterThan(10 * amplitudeSpectrum(signal).peak.amplitude);
});

test("a flat or very short signal has no peak", () => {
  expect(amplitudeSpectrum(sampled(() => 3, { noise: 0 })).peak).toBeUndefined();
  expect(amplitudeSpectrum(sampled(struck(), { seconds: 0.002 })).amplitude).toHaveLength(0);
});
