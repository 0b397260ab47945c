import { expect, test } from "vitest";
import { chainPluck } from "../../simulators/chain/chain-pluck.ts";
import { Random } from "../../simulators/parts/random.ts";
import { liveSpectrum } from "../../src/bench/live-spectrum.ts";

const RATE_HZ = 2000;

/** The spectrum of two seconds of `motion`, which is a function of time, under a sensor's noise. */
function spectrumOf(motion) {
  const random = new Random(3);
  const timeS = Float64Array.from({ length: 4096 }, (_, index) => index / RATE_HZ);
  const values = timeS.map((time) => motion(time) + 0.01 * random.normal());
  return liveSpectrum({
    rig: { rateHz: RATE_HZ, trigger: {}, channels: [] },
    recent: () => ({ timeS, channels: [{ name: "ch1", values }] }),
  });
}

const tone = (frequencyHz) => (time) => 2 * Math.sin(2 * Math.PI * frequencyHz * time);

test("a tone keeps its height and its place when the lines are gathered into bands", () => {
  const { frequencyHz, amplitude, peak } = spectrumOf(tone(440));
  const tallest = amplitude.indexOf(Math.max(...amplitude));
  // Between two lines a Hann window loses at most 15 %, and a band is 1 % wide.
  expect(amplitude[tallest]).toBeGreaterThan(1.7);
  expect(amplitude[tallest]).toBeLessThan(2.01);
  expect(Math.abs(frequencyHz[tallest] - 440)).toBeLessThan(4.4);
  expect(peak.frequencyHz).toBeCloseTo(440, 1);
});

test("a rig with only a force gauge shows that gauge's spectrum, wherever it is listed", () => {
  const timeS = Float64Array.from({ length: 4096 }, (_, index) => index / RATE_HZ);
  const channels = [
    { name: "temperature", values: timeS.map(() => 20) },
    { name: "tension", role: "force", values: timeS.map(tone(30)) },
  ];
  const { channel, peak } = liveSpectrum({
    rig: { rateHz: RATE_HZ, trigger: {}, channels },
    recent: () => ({ timeS, channels }),
  });
  expect(channel).toBe("tension");
  expect(peak.frequencyHz).toBeCloseTo(30, 1);
});

test("a slow swing is a peak once a few cycles of it are in sight", () => {
  expect(spectrumOf(tone(1.7)).peak.frequencyHz).toBeCloseTo(1.7, 1);
});

test("noise alone has no peak, and nor has a load cycle", () => {
  expect(spectrumOf(() => 0).peak).toBeUndefined();
  for (let startS = -2; startS < 2; startS += 0.25) {
    const cycle = (time) =>
      time > startS && time < startS + 2 ? 90 * Math.sin((Math.PI * (time - startS)) / 2) ** 2 : 0;
    expect(spectrumOf(cycle).peak, `from ${startS} s`).toBeUndefined();
  }
});

test.for([250, 1000])("the peak of a pluck at %d N is its vibration, never its slow draw", (tensionN) => {
  const { displacementM, releaseS, halfCycles } = chainPluck({ tensionN, rateHz: RATE_HZ });
  const frequenciesHz = halfCycles.map(({ frequencyHz }) => frequencyHz);
  for (let releaseAtS = 0; releaseAtS < 2.6; releaseAtS += 0.1) {
    const sampleAt = (time) => Math.round((time - releaseAtS + releaseS) * RATE_HZ);
    const { peak } = spectrumOf(
      (time) => 1000 * displacementM[Math.min(Math.max(0, sampleAt(time)), displacementM.length - 1)],
    );
    // Near its edges the window hides the vibration.
    if (!peak && (releaseAtS < 0.2 || releaseAtS > 1.6)) continue;
    // The chain stiffens as it stretches, so each half cycle has a frequency of its own.
    expect(peak?.frequencyHz, `released at ${releaseAtS} s`).toBeGreaterThan(
      0.95 * Math.min(...frequenciesHz),
    );
    expect(peak.frequencyHz).toBeLessThan(1.05 * Math.max(...frequenciesHz));
  }
});

test("a slow converter's steps are no vibration", () => {
  const heldPush = (time) => 50 * Math.sin((Math.PI * Math.floor(40 * time)) / 82) ** 2;
  const timeS = Float64Array.from({ length: 4096 }, (_, index) => index / RATE_HZ);
  const recent = () => ({ timeS, channels: [{ name: "ch1", values: timeS.map(heldPush) }] });
  const { peak } = liveSpectrum({ rig: { rateHz: RATE_HZ, trigger: {}, channels: [] }, recent });
  expect(peak).toBeUndefined();
});
