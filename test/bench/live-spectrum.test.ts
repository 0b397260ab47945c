import { expect, test } from "vitest";
import { Random } from "../../simulators/random.ts";
import { liveSpectrum } from "../../src/bench/live-spectrum.ts";

function benchReading(amplitude) {
  const random = new Random(3);
  const timeS = Float64Array.from({ length: 4096 }, (_, index) => index / 2000);
  const values = timeS.map((time) => amplitude * Math.sin(2 * Math.PI * 440 * time) + 0.01 * random.normal());
  return {
    rig: { rateHz: 2000, trigger: {}, channels: [] },
    recent: () => ({ timeS, channels: [{ name: "ch1", values }] }),
  };
}

test("a tone keeps its height and its place when the lines are gathered into bands", () => {
  const { frequencyHz, amplitude, peakHz } = liveSpectrum(benchReading(2));
  const tallest = amplitude.indexOf(Math.max(...amplitude));
  // Between two lines a Hann window loses at most 15 %, and a band is 1 % wide.
  expect(amplitude[tallest]).toBeGreaterThan(1.7);
  expect(amplitude[tallest]).toBeLessThan(2.01);
  expect(Math.abs(frequencyHz[tallest] - 440)).toBeLessThan(4.4);
  expect(peakHz).toBeCloseTo(440, 1);
});

test("noise alone has no peak", () => {
  expect(liveSpectrum(benchReading(0)).peakHz).toBeUndefined();
});
