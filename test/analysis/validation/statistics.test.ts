/** The statistics alone, on decays written straight from the energy balance, where every error is known. */
import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { chiSquareTail, studentQuantile } from "../../../src/analysis/numerics/distributions.ts";
import { mean } from "../../../src/analysis/numerics/statistics.ts";
import { compareCampaign } from "../../../src/results/compare/compare.ts";
import { campaignsOf } from "../../../src/results/compare/pooling.ts";
import { estimateOf, publishedChain } from "../../support/campaign.ts";

const STRETCH_N = 1.38e6;
const trueAbsorption = (friction, tensionN, amplitude) =>
  (32 * friction * 4.45 * tensionN) / (Math.PI * 609.6 * amplitude * (tensionN + STRETCH_N * amplitude ** 2));

/** One decay from ȳ = 0.03 to 0.012. Noise is on the turning points, so neighbouring half cycles share it. */
function pluck(run, random, { tensionN, friction = 0.1, noise = 2e-5, scale = 1, scaleU = 0 }) {
  const points = [];
  let [amplitude, error] = [0.03, random.normal() * noise];
  while (amplitude > 0.012) {
    const next = amplitude * Math.exp(-trueAbsorption(0.1, tensionN, amplitude) / 4);
    const nextError = random.normal() * noise;
    const middle = Math.sqrt(amplitude * next);
    const value = trueAbsorption(friction, tensionN, middle) + 4 * (error / amplitude - nextError / next);
    const absorption = { value, u: 4 * noise * Math.hypot(1 / amplitude, 1 / next) };
    points.push({ relativeAmplitude: middle * scale, dynamicLoadN: STRETCH_N * middle ** 2, absorption });
    [amplitude, error] = [next, nextError];
  }
  const chain = {
    source: "tension",
    staticTensionN: { value: tensionN, u: 0 },
    amplitudeRelativeU: scaleU,
    points,
  };
  return { run, simulated: true, chain };
}

function judge(seed, { tensionsN = [500, 500, 750, 750, 1000, 1000], each = () => ({}), ...options } = {}) {
  const random = new Random(seed);
  const results = tensionsN.map((tensionN, index) =>
    pluck(index + 1, random, { tensionN, ...each(random, tensionN) }),
  );
  const [campaign] = campaignsOf([{ label: "made up", specimen: publishedChain(), results }]);
  return compareCampaign(campaign, options).models.find(({ id }) => id === "energyBalance");
}

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
const covers = ({ low, high }, truth) => low <= truth && truth <= high;

test("the distributions match printed tables", () => {
  expect(chiSquareTail(23.209, 10)).toBeCloseTo(0.01, 5);
  expect(chiSquareTail(1106.97, 1000)).toBeCloseTo(0.01, 4);
  expect(chiSquareTail(1e7, 300)).toBe(0);
  expect(studentQuantile(0.975, 3)).toBeCloseTo(3.182, 3);
});

test("with a right model and no tolerance, reduced χ² is 1 and the interval holds the true friction", () => {
  const outcomes = seeds(60).map((seed) => judge(seed, { tensionsN: [500, 750, 1000], tolerance: 0 }));
  // About 20 degrees of freedom leave 0.32 on each χ², so 0.04 on the mean.
  expect(Math.abs(mean(outcomes.map(({ fitted }) => fitted.reducedChiSquare)) - 1)).toBeLessThan(0.12);
  // 57 of 60 are expected, and fewer than 53 would happen once in a hundred.
  expect(
    outcomes.filter((outcome) => covers(estimateOf(outcome, "friction"), 0.1)).length,
  ).toBeGreaterThanOrEqual(53);
  expect(outcomes.filter(({ verdict }) => verdict !== "agrees").length).toBeLessThanOrEqual(2);
});

test("a calibration error is shared, so more runs do not shrink it and it does not condemn the model", () => {
  const each = () => ({ scale: 0.95, scaleU: 0.04 });
  const [few, many] = [3, 30].map((count) =>
    judge(1, { tensionsN: Array(count).fill(750), each, fit: ["friction"] }),
  );
  expect(many.asGiven.verdict).toBe("agrees");
  expect(estimateOf(many, "friction").fitted.u).toBeGreaterThan(0.9 * estimateOf(few, "friction").fitted.u);
  expect(covers(estimateOf(many, "friction"), 0.1)).toBe(true);
  const unstated = judge(1, { tensionsN: Array(30).fill(750), each: () => ({ scale: 0.95 }), fit: [] });
  expect(unstated.verdict).toBe("disagrees");
});

test("friction that varies from pluck to pluck widens the interval and does not condemn the model", () => {
  const tensionsN = [500, 750, 1000].flatMap((tensionN) => Array(4).fill(tensionN));
  const each = (random) => ({ friction: 0.1 * (1 + 0.08 * random.normal()) });
  const outcomes = seeds(12).map((seed) => judge(seed, { tensionsN, each }));
  expect(outcomes.filter(({ verdict }) => verdict === "agrees").length).toBeGreaterThanOrEqual(11);
  expect(
    outcomes.filter((outcome) => covers(estimateOf(outcome, "friction"), 0.1)).length,
  ).toBeGreaterThanOrEqual(10);
  expect(mean(outcomes.map(({ runScatter }) => runScatter))).toBeCloseTo(0.08, 1);
});

test("scatter between repeats does not hide a model that is wrong about the tension", () => {
  const tensionsN = [500, 750, 1000].flatMap((tensionN) => Array(4).fill(tensionN));
  const each = (random, tensionN) => ({
    friction: 0.1 * (tensionN / 750) ** 0.5 * (1 + 0.03 * random.normal()),
  });
  for (const seed of seeds(4)) expect(judge(seed, { tensionsN, each }).verdict).toBe("disagrees");
});

test("the bias is the share by which the measurements lie above the model", () => {
  const { asGiven, fitted, summary } = judge(1, { each: () => ({ friction: 0.125 }) });
  expect(asGiven.bias.value).toBeCloseTo(0.25, 2);
  expect([asGiven.verdict, fitted.verdict]).toEqual(["disagrees", "agrees"]);
  expect(summary).toMatch(/only with joint friction.*25 % above/);
});

test("two runs, or runs drowned in noise, are too little data", () => {
  expect(judge(1, { tensionsN: [500, 1000] })).toMatchObject({
    verdict: "too little data",
    summary: expect.stringMatching(/needs 3 runs/),
  });
  expect(judge(1, { each: () => ({ noise: 2e-3 }) })).toMatchObject({
    verdict: "too little data",
    summary: expect.stringMatching(/too uncertain/),
  });
});
