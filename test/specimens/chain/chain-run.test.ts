import { expect, test } from "vitest";
import { chainPluck, trueAbsorptionAt } from "../../../simulators/chain/chain-pluck.ts";
import { meanOverRepeats } from "../../../src/analysis/repeats.ts";
import { analyse } from "../../../src/results/analyse.ts";
import { summariseRepeats } from "../../../src/runs/repeats.ts";
import { absorptionAt } from "../../../src/specimens/chain/chain-result.ts";
import { absorptionChart } from "../../../src/specimens/chain/charts.ts";
import { chainCapture, chainSet, publishedChain } from "../../support/campaign.ts";
import { expectWithin } from "../../support/close-to.ts";

const specimen = publishedChain();
const plantRiseN = (relativeAmplitude) => (5.6e5 * (Math.PI * relativeAmplitude) ** 2) / 4;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function analysed(plant, change = (capture) => capture) {
  const pluck = chainPluck(plant);
  const findings = analyse(change(chainCapture(pluck)), { specimen });
  expect(findings).toHaveLength(1);
  return { pluck, ...findings[0] };
}

const withValues = (channel, change) => ({ ...channel, values: channel.values.map(change) });

test.for([250, 1000])("a pluck at %d N gives the plant's ψ, tension and dynamic load", (tensionN) => {
  const { pluck, chain, repeatBecause, trace } = analysed({ tensionN });
  expect(repeatBecause).toBeUndefined();
  expect(chain).toMatchObject({ source: "displacement", tensionFrom: "gauge" });
  expectWithin(chain.staticTensionN.value, tensionN, 0.1, "F₀");
  expectWithin(chain.staticTensionN.u, 0.003 * tensionN, 5, "u(F₀), which is the calibration's,");
  expectWithin(chain.peakTensionN.value, tensionN + plantRiseN(0.03), 0.5, "peak tension");
  expect(chain.amplitudeRelativeU).toBeCloseTo(Math.hypot(0.002, 0.001), 10);
  for (const at of [0.015, 0.02, 0.025]) {
    expectWithin(absorptionAt(chain.curve, at).value, trueAbsorptionAt(pluck, at), 3, `ψ at ${at}`);
  }
  for (const { relativeAmplitude, dynamicLoadN, published, energyBalance } of chain.points) {
    expect(published !== undefined).toBe(relativeAmplitude >= 0.015);
    if (relativeAmplitude < 0.015) continue;
    expectWithin(dynamicLoadN, plantRiseN(relativeAmplitude), 1, "Fₐ");
    expectWithin(
      energyBalance,
      trueAbsorptionAt(pluck, relativeAmplitude) ?? energyBalance,
      1,
      "energy balance",
    );
  }
  expect(trace.x.length).toBeLessThanOrEqual(1200);
});

test("the published mode is followed up to ψ = 2.8", () => {
  const { chain } = analysed({ mode: "published" });
  const inRange = chain.points.filter(({ published }) => published !== undefined);
  expect(inRange.length).toBeGreaterThanOrEqual(3);
  for (const { absorption, published } of inRange) expectWithin(absorption.value, published, 3);
  expectWithin(
    chain.points.find(({ relativeAmplitude }) => relativeAmplitude < 0.015).absorption.value,
    2.8,
    3,
  );
});

test("small swings give the modal stiffness of a taut string, π²·F₀/(2a)", () => {
  const { chain } = analysed({ relativeAmplitude: 0.003, span: { friction: 0.005 } });
  // At this amplitude the stretch adds under 1 %.
  expectWithin(chain.modalStiffnessNPerM.value, (Math.PI ** 2 * 1000) / (2 * 0.6096), 1.5);
  expect(chain.modalStiffnessNPerM.u / chain.modalStiffnessNPerM.value).toBeGreaterThanOrEqual(0.01);
});

test.for([
  ["no displacement sensor", (capture) => ({ ...capture, displacement: undefined })],
  ["a dead one", (capture) => ({ ...capture, displacement: withValues(capture.displacement, () => 0) })],
])("with %s, the tension gauge gives ψ", ([, change]) => {
  const { pluck, chain, ...finding } = analysed({ tensionN: 500 }, change);
  expect(chain.source).toBe("tension");
  expect(codesOf(finding)).toContain("amplitude-from-tension");
  expectWithin(chain.staticTensionN.value, 500, 0.5, "F₀");
  expectWithin(chain.peakTensionN.value, 500 + plantRiseN(0.03), 1, "peak tension");
  expectWithin(absorptionAt(chain.curve, 0.02).value, trueAbsorptionAt(pluck, 0.02), 5, "ψ");
});

test("with no gauge, F₀ is the set-point or else follows from the frequency", () => {
  const set = analysed({ tensionN: 500 }, (capture) => ({ ...capture, force: undefined, setPointN: 500 }));
  expect(set.chain).toMatchObject({ tensionFrom: "set-point", staticTensionN: { value: 500 } });
  expect(set.chain.peakTensionN).toBeUndefined();
  const { chain, ...finding } = analysed({ tensionN: 500 }, (capture) => ({ ...capture, force: undefined }));
  expect(Math.abs(chain.staticTensionN.value - 500)).toBeLessThan(chain.staticTensionN.u);
  expect(codesOf(finding)).toContain("tension-from-frequency");
});

test.for([
  ["tension-still", (force) => withValues(force, () => 500)],
  ["no-tension", (force) => withValues(force, (value) => value - 500)],
  [
    "tension-clipped",
    (force) => ({ ...withValues(force, (value) => Math.min(value, 1200)), clipAt: [0, 1200] }),
  ],
  ["unknown-unit", (force) => ({ ...force, unit: "V" })],
])("a faulty gauge is named (%s), and ψ stands", ([code, spoil]) => {
  const finding = analysed({ tensionN: 500 }, (capture) => ({
    ...capture,
    force: spoil(capture.force),
    setPointN: 500,
  }));
  expect(codesOf(finding)).toContain(code);
  expect(finding.chain.peakTensionN).toBeUndefined();
  expectWithin(finding.chain.staticTensionN.value, 500, 0.5, "F₀");
  expectWithin(absorptionAt(finding.chain.curve, 0.02).value, trueAbsorptionAt(finding.pluck, 0.02), 3, "ψ");
});

test("a clipped or weak pluck is to be repeated, with what to do", () => {
  const clip = (capture) => {
    const clipped = withValues(capture.displacement, (mm) => Math.max(-12, Math.min(mm, 12)));
    return { ...capture, displacement: { ...clipped, clipAt: [-12, 12] } };
  };
  expect(analysed({}, clip).repeatBecause).toMatch(/out of range.*more gently/);
  expect(analysed({ relativeAmplitude: 0.001 }).repeatBecause).toMatch(/Pluck harder/);
});

test("counts taken for millimetres are no good run", () => {
  const inCounts = (capture) => ({
    ...capture,
    displacement: withValues(capture.displacement, (mm) => 1000 * mm),
  });
  expect(analysed({}, inCounts).repeatBecause).toMatch(/times the span.*Calibrate/);
});

test("a finding is plain JSON, and a generic rig's has no chain in it", () => {
  const capture = chainCapture(chainPluck());
  const [finding] = analyse(capture, { specimen });
  expect(JSON.parse(JSON.stringify(finding.chain))).toStrictEqual(finding.chain);
  expect(analyse(capture)[0]).toMatchObject({ decay: { absorption: finding.decay.absorption } });
  expect(analyse(capture)[0].chain).toBeUndefined();
});

test("repeats are grouped by tension, in the table and in the chart", () => {
  const { results } = chainSet({
    tensionsN: [1000, 500, 1005, 500],
    specimen: { ...specimen, referenceAmplitude: 0.02 },
  });
  results[3].repeatBecause = "A knock.";
  const groups = summariseRepeats(results);
  expect(groups.map(({ runs }) => runs.map(({ run }) => run))).toEqual([[2], [1, 3]]);
  expect(groups[1].quantities[0]).toMatchObject({ label: "ψ at ȳ = 0.02", count: 2 });
  expectWithin(groups[1].quantities[0].mean.value, 0.2351, 3);

  const { series, simulated } = absorptionChart(results, specimen);
  expect(simulated).toBe(true);
  const ofColour = (colour) => series.filter((each) => each.colour === colour).map(({ label }) => label);
  expect(ofColour(0)).toEqual(["500 N", "Published model", "Energy balance model", "Link by link model"]);
  expect(ofColour(1)[0]).toBe("1000 N");
  const published = series.find(({ label }) => label === "Published model");
  expect([published.x[0], published.x.at(-1)]).toEqual([expect.closeTo(0.015, 9), expect.closeTo(0.03, 9)]);
  expectWithin(published.y[0], 1.7667, 0.3);
});

test("the mean of repeats is as uncertain as their scatter allows, and no surer than one run", () => {
  const runs = (u) => [1, 2, 3].map((value) => ({ value, u }));
  expect(meanOverRepeats(runs(0.1))).toEqual({
    mean: { value: 2, u: 1 / Math.sqrt(3) },
    scatter: 1,
    count: 3,
  });
  expect(meanOverRepeats(runs(0.9)).mean.u).toBe(0.9);
});
