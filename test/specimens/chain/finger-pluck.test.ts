// The truth is the noise-free motion of the link-by-link plant, which shares no code with the analysis.
import { describe, expect, test } from "vitest";
import { errorsOf, linkRun } from "../../../benchmarks/link-runs.ts";
import { chainPluck } from "../../../simulators/chain/chain-pluck.ts";
import { absorptionAt } from "../../../simulators/links/true-cycles.ts";
import { catalogueChain, CHAIN_MODELS } from "../../../src/index.ts";
import { analyse } from "../../../src/results/analyse.ts";
import { compareCampaign } from "../../../src/results/compare/compare.ts";
import { figuresOf } from "../../../src/runs/figures.ts";
import { summariseRepeats } from "../../../src/runs/repeats.ts";
import { drawFor } from "../../../src/specimens/chain/after-pluck.ts";
import { decaySketch } from "../../../src/test-kinds/decay/charts.ts";
import { chainCapture } from "../../support/campaign.ts";

const specimen = catalogueChain("PR-12.7-1820-1");
const PLUCKS = [250, 500, 750, 1000].flatMap((tensionN) =>
  [1 / 2, 1 / 3].map((pluckPosition) => ({ tensionN, pluckPosition })),
);
const worstOf = (errors) => Math.max(...errors.map(Math.abs));
const modelIn = ({ models }, wanted) => models.find(({ id }) => id === wanted);
const compared = (runs, options, chain = specimen) =>
  compareCampaign([{ label: "plant", specimen: chain, results: runs.map(({ result }) => result) }], options);

function campaign(sensor) {
  let runs;
  const span = { ...specimen, friction: 0.08 };
  return () =>
    (runs ??= PLUCKS.map((pluck, seed) => linkRun(specimen, sensor, { ...pluck, span, seed: 100 + seed })));
}

const atMidSpan = campaign("mid-span");

test.for([
  ["at mid-span", atMidSpan, 0.03],
  ["at a quarter of the span", campaign("quarter span"), 0.05],
  ["by an accelerometer", campaign("accelerometer"), 0.08],
])(
  "eight plucks sensed %s give the friction, and the right model",
  { timeout: 60_000 },
  ([, runs, allowed]) => {
    const comparison = compared(runs());
    const { verdict, estimates } = modelIn(comparison, "linkByLink");
    const { fitted, low, high } = estimates.find(({ id }) => id === "friction");
    expect(verdict).toBe("agrees");
    expect(modelIn(comparison, "published").verdict).not.toBe("agrees");
    expect(Math.abs(fitted.value / 0.08 - 1)).toBeLessThan(allowed);
    expect([low < 0.08, high > 0.08]).toEqual([true, true]);
    // The model's own 2 % does not average down.
    expect(fitted.u / fitted.value).toBeGreaterThan(0.019);
  },
);

describe("at mid-span", { timeout: 60_000 }, () => {
  test("no point is of the pluck", () => {
    const errors = atMidSpan().map(errorsOf);
    const curve = errors.flatMap((error) => error.curve.map(({ value }) => value));
    expect(Math.hypot(...curve) / Math.sqrt(curve.length)).toBeLessThan(0.015);
    expect(worstOf(errors.flatMap(({ all }) => all))).toBeLessThan(0.15);
  });

  test("the pluck is drawn apart, and the tension while held is not the peak tension", () => {
    const { result } = atMidSpan()[6];
    const [pluck, free] = decaySketch(result, { units: {} }).series;
    expect([pluck.label, free.label]).toEqual(["Pluck, left out", "Measured"]);
    expect(result.releaseS).toBeLessThan(result.decay.startS);
    // A triangle is stretched by 2·ȳ².
    const heldN = 1000 + 5.6e5 * 2 * 0.03 ** 2;
    expect(result.chain.peakTensionN.value).toBeLessThan(0.9 * heldN);
  });

  test("a range of amplitude keeps only its points", () => {
    const { asGiven } = modelIn(compared(atMidSpan(), { amplitudeRange: [0.008, 0.012] }), "linkByLink");
    const amplitudes = asGiven.residuals.map(({ at }) => at);
    expect(amplitudes.length).toBeGreaterThan(8);
    expect(amplitudes.filter((at) => at < 0.008 || at > 0.012)).toEqual([]);
  });
});

test("an off-centre pluck that falls smoothly from the start is no clean release", () => {
  const run = linkRun(specimen, "mid-span", { tensionN: 1000, pluckPosition: 1 / 3, seed: 16 });
  expect(worstOf(errorsOf(run).all)).toBeLessThan(0.15);
});

test.for(["physical", "published"])(
  "a clean release in the %s mode loses nothing, by either sensor",
  (mode) => {
    let seed = 0;
    for (const [friction, noise] of [
      [0.1, 1],
      [0.14, 0.1],
      [0.05, 4],
    ]) {
      for (const [tensionN, relativeAmplitude] of [
        [250, 0.022],
        [500, 0.033],
        [1000, 0.033],
      ]) {
        const pluck = chainPluck({
          mode,
          tensionN,
          relativeAmplitude,
          noise,
          span: { friction },
          seed: ++seed,
        });
        const capture = chainCapture(pluck);
        for (const sensed of [capture, { ...capture, displacement: undefined }]) {
          const [{ decay, releaseS }] = analyse(sensed, { specimen });
          expect(releaseS, `seed ${seed}`).toBeUndefined();
          expect(Math.abs(decay.startS - pluck.releaseS), `seed ${seed}`).toBeLessThan(0.03);
        }
      }
    }
  },
);

test.for([250, 500, 750, 1000])(
  "a plan's draw at %i N measures from the amplitude that it names",
  (tensionN) => {
    const { result } = linkRun(specimen, "mid-span", {
      tensionN,
      relativeAmplitude: drawFor(0.015, specimen),
    });
    expect(result.chain.curve[0].relativeAmplitude).toBeGreaterThan(0.015);
  },
);

test.for([320, 500])("the pluck is left out at %i samples a second too", (rateHz) => {
  const run = linkRun(specimen, "mid-span", { tensionN: 500, rateHz });
  // The span rings at about 29 Hz.
  expect(run.result.warnings.some(({ code }) => code === "low-rate")).toBe(rateHz < 15 * 29);
  expect(worstOf(errorsOf(run).all)).toBeLessThan(0.15);
});

test("ψ at the stated amplitude does not depend on how hard the chain was plucked", () => {
  const chain = { ...specimen, referenceAmplitude: 0.008 };
  const runs = [0.022, 0.03].map((relativeAmplitude) =>
    linkRun(chain, "mid-span", { tensionN: 500, relativeAmplitude }),
  );
  const truth = absorptionAt(runs[1].truth, 0.008);
  for (const { result } of runs) {
    const { measured } = figuresOf(result, {}).find(({ label }) => label === "ψ at ȳ = 0.008");
    expect(Math.abs(measured.value / truth - 1)).toBeLessThan(0.03);
  }
  expect(summariseRepeats(runs.map(({ result }) => result))[0].quantities[0].label).toBe("ψ at ȳ = 0.008");
});

test.for([250, 1000])(
  "a tension of %i N is inferred from the frequency within its uncertainty",
  (tensionN) => {
    const { staticTensionN, tensionFrom } = linkRun(specimen, "mid-span", { tensionN, gauge: false }).result
      .chain;
    expect(tensionFrom).toBe("frequency");
    expect(Math.abs(staticTensionN.value - tensionN)).toBeLessThan(
      Math.min(2 * staticTensionN.u, 0.05 * tensionN),
    );
  },
);

test(
  "a gauge alone gives ȳ from a stated E·A, and otherwise says that it needs one",
  { timeout: 60_000 },
  () => {
    const bare = { ...specimen, dynamicLoadFit: undefined };
    const stated = { ...bare, axialStiffnessN: 5.6e5 };
    const runsOn = (chain) => [500, 750, 1000].map((tensionN) => linkRun(chain, "gauge alone", { tensionN }));
    const runs = runsOn(stated);
    expect(worstOf(runs.flatMap((run) => errorsOf(run).all))).toBeLessThan(0.15);
    expect(modelIn(compared(runs, {}, stated), "linkByLink").verdict).toBe("agrees");
    expect(
      compared(runsOn(bare), {}, bare)
        .warnings.map(({ message }) => message)
        .join(),
    ).toContain("axialStiffnessN");
  },
);

test("the link-by-link model follows its formula", () => {
  // η = 0.05, where S is 0.897.
  const state = { tensionN: 500, dynamicLoadN: 300, relativeAmplitude: (0.1 * 4.45) / 609.6 / 0.05 };
  expect(CHAIN_MODELS.linkByLink.absorption(specimen, state)).toBeCloseTo(
    (0.897 * 32 * 0.05 * 600) / (Math.PI * 800),
    6,
  );
});
