import { describe, expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { analyseSpectra } from "../../src/analysis/density/analyse-spectra.ts";
import { expectWithin } from "../support/close-to.ts";
import { sampled, struck } from "./decay/support.ts";

const densityOf = (signal, options?) => analyseSpectra([signal], options)[0];
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const sine =
  (toneHz, amplitude = 1) =>
  (timeS) =>
    amplitude * Math.sin(2 * Math.PI * toneHz * timeS + 1);
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed + 1);
const keeping = ({ timeS, values }, isKept) => ({
  timeS: timeS.filter((_, row) => isKept(row)),
  values: values.filter((_, row) => isKept(row)),
});

test("the density is that of scipy.signal.welch(x, 200, nperseg=256)", () => {
  const timeS = Float64Array.from({ length: 3000 }, (_, i) => i / 200);
  const values = timeS.map((_, i) => 5 + Math.sin(0.3 * i) + Math.sin(i * i * 0.37) + i / 1000);
  const { density, frequencyHz, rms, averages } = densityOf({ timeS, values }, { resolutionHz: 1 });
  const byScipy = {
    ...{ 0: 0.0009080938543021667, 1: 0.005940567217559514, 12: 0.4211408905326584 },
    ...{ 13: 0.20115921199653347, 77: 0.005421723543449304, 128: 0.0032210348366472495 },
  };
  for (const [line, value] of Object.entries(byScipy)) expectWithin(density[line], value, 1e-7);
  expectWithin(rms.value, 1.0128426775570063, 1e-7);
  expect([frequencyHz[128], averages]).toEqual([100, 22]);
});

test("±2u holds a sine's frequency and RMS, and the RMS of a band of noise, about 19 times in 20", () => {
  const hits = seeds(400).map((seed) => {
    const toneHz = 100 + seed / 29;
    const { peaks, bands } = densityOf(sampled(sine(toneHz), { seconds: 1, noise: 1, seed }), {
      bandsHz: [[400, 650]],
    });
    const holds = ({ value, u }, truth) => Math.abs(value - truth) < 2 * u;
    // A quarter of the lines hold a quarter of the noise's variance.
    return [holds(peaks[0].frequencyHz, toneHz), holds(peaks[0].rms, Math.SQRT1_2), holds(bands[0].rms, 0.5)];
  });
  const shares = [0, 1, 2].map((figure) => hits.filter((hit) => hit[figure]).length / hits.length);
  // Among 400, the share scatters by 0.01.
  expect(Math.min(...shares)).toBeGreaterThan(0.92);
  expect(Math.max(...shares.slice(1))).toBeLessThan(0.98);
});

describe("peaks", () => {
  const filtered = (memory) => (random) => {
    let last = 0;
    return () => (last = memory * last + random.normal());
  };
  test.each([
    ["white noise", filtered(0)],
    ["low-passed noise", filtered(0.95)],
    ["a random walk", filtered(1)],
    ["a burst of noise", (random) => (timeS) => random.normal() * (Math.abs(timeS - 0.4) < 0.1 ? 30 : 1)],
    ["a constant", () => () => 0.1],
  ])("are not found in %s", (_, source) => {
    const found = seeds(20).flatMap(
      (seed) => densityOf(sampled(source(new Random(seed)), { seconds: 2, noise: 0 })).peaks,
    );
    expect(found).toEqual([]);
  });

  test("that are slow, close together or weak are each found, the strongest first", () => {
    const tones = [sine(3, 4), sine(200, 2), sine(202, 1), sine(700, 0.01)];
    const { peaks } = densityOf(
      sampled((timeS) => tones.reduce((sum, tone) => sum + tone(timeS), 0), { seconds: 10, noise: 0.02 }),
    );
    expect(peaks.map(({ frequencyHz }) => frequencyHz.value)).toEqual(
      [3, 200, 202, 700].map((toneHz) => expect.closeTo(toneHz, 1)),
    );
    expectWithin(peaks[2].rms.value, Math.SQRT1_2, 0.2);
  });

  test("of a short ring-down is found, and its levels are doubted", () => {
    const density = densityOf(sampled(struck({ decrement: 0.5, startS: 1 })));
    const [{ frequencyHz }] = density.peaks;
    expect(Math.abs(frequencyHz.value - 20)).toBeLessThan(2 * frequencyHz.u);
    expect(codesOf(density)).toContain("not-steady");
  });
});

describe("no segment crosses", () => {
  const quiet = { seconds: 4, noise: 1e-3 };
  /** White noise of 0.001 at 2000 samples a second has 1e-9 per hertz. A jump in the sine would add far more. */
  function expectClean({ peaks, bands }) {
    expect(peaks).toHaveLength(1);
    expectWithin(peaks[0].rms.value, Math.SQRT1_2, 0.05);
    expectWithin(bands[0].rms.value, Math.sqrt(1e-9 * 500), 5);
  }
  const options = { bandsHz: [[500, 1000]] };

  test("a pause, whether or not it is a whole number of steps", () => {
    const { timeS, values } = sampled(sine(50), quiet);
    const later = (atS) => (atS < 2 ? atS : atS + 0.01325);
    const density = densityOf(
      {
        timeS: timeS.map(later),
        values: values.map((value, row) => value - sine(50)(timeS[row]) + sine(50)(later(timeS[row]))),
      },
      options,
    );
    expectClean(density);
    expect(codesOf(density)).toEqual(["gaps"]);
  });

  test("missing values", () => {
    const signal = sampled(sine(50), quiet);
    signal.values.fill(NaN, 3000, 3013);
    expectClean(densityOf(signal, options));
  });

  test("a break that the times do not show", () => {
    const signal = sampled((timeS) => (timeS < 1.7 ? sine(50)(timeS) : 9 - sine(50)(timeS)), quiet);
    expectClean(densityOf({ ...signal, breaksS: [1.7] }, options));
  });
});

test("lone samples that are lost all through are filled in, and that is said", () => {
  const density = densityOf(keeping(sampled(sine(27)), (row) => row % 61 !== 30));
  expect(density.peaks[0].frequencyHz.value).toBeCloseTo(27, 2);
  expect(codesOf(density)).toEqual(["gaps-bridged"]);
});

test("a channel that is read every tenth row has a tenth of the rate", () => {
  const { timeS, values } = sampled(sine(27));
  const density = densityOf({ timeS, values: values.map((value, row) => (row % 10 ? NaN : value)) });
  expect([density.rateHz, density.warnings]).toEqual([expect.closeTo(200, 6), []]);
});

test("what the samples cannot give is said, and never given as zero", () => {
  const bandsHz = [
    [900, 1200],
    [1500, 2000],
    [10, 10.5],
  ];
  const density = densityOf(sampled(sine(50), { seconds: 1 }), { resolutionHz: 0.1, bandsHz });
  expect(density.bands.map(({ highHz }) => highHz)).toEqual([1000, 10.5]);
  expect(codesOf(density)).toEqual([
    "coarser-than-asked",
    "few-averages",
    "band-beyond-rate",
    "band-too-narrow",
  ]);
  expect(densityOf(sampled(sine(50), { seconds: 0.005 }))).toBeUndefined();
});
