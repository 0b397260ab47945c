import { describe, expect, test } from "vitest";
import { blows, drivenStructure, noiseUpTo, sine } from "../../benchmarks/driven-structure.ts";
import { caseOf, DRIVES, WITHOUT_MODES } from "../../benchmarks/response-cases.ts";
import { transformLength, transformsOf } from "../../src/analysis/numerics/dft.ts";
import { zeroPhase } from "../../src/analysis/numerics/filters.ts";
import { analyseResponse } from "../../src/analysis/response/analyse-response.ts";
import { poolResponses } from "../../src/analysis/response/pool.ts";
import { expectWithin } from "../support/close-to.ts";

const mode = (frequencyHz, dampingRatio, massKg = 2) => ({
  frequencyHz,
  dampingRatio,
  stiffnessNPerM: massKg * (2 * Math.PI * frequencyHz) ** 2,
});
const TWO = [mode(90, 0.03), mode(230, 0.02)];
const hitsAt = (...times) =>
  blows(
    times.map((atS, i) => ({ atS, peakN: 300 + 40 * i })),
    0.003,
  );
const HAMMER = hitsAt(0.1, 0.7, 1.3);
const SWEEP = sine((timeS) => 40 + 140 * timeS);

const recorded = (more) =>
  drivenStructure({ modes: TWO, forcing: HAMMER, rateHz: 2000, seconds: 2, seed: 1, ...more });
const analysed = (record) => analyseResponse(record)[0];
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const changed = (channel, change) => ({ ...channel, values: channel.values.map(change) });
const withResponse = (record, change) => ({ ...record, responses: [changed(record.responses[0], change)] });

/** These modes and no others, each within the promised limits and within four of its own uncertainties. */
function expectModes(response, truths) {
  expect(response.modes).toHaveLength(truths.length);
  for (const [index, truth] of truths.entries()) {
    for (const [key, percent] of Object.entries({ frequencyHz: 0.1, dampingRatio: 3, stiffnessNPerM: 3 })) {
      const [{ value, u }, right] = [response.modes[index][key], Math.abs(truth[key])];
      expectWithin(value, right, percent, key);
      expect(Math.abs(value - right), key).toBeLessThan(4 * u);
    }
  }
}

/** The receptance of modes, by its closed form. */
function receptanceAt(modes, hertz) {
  let [re, im] = [0, 0];
  for (const { frequencyHz, dampingRatio, stiffnessNPerM } of modes) {
    const [real, imaginary] = [1 - (hertz / frequencyHz) ** 2, (2 * dampingRatio * hertz) / frequencyHz];
    const size = stiffnessNPerM * (real ** 2 + imaginary ** 2);
    [re, im] = [re + real / size, im - imaginary / size];
  }
  return { magnitude: Math.hypot(re, im), phaseDeg: (180 / Math.PI) * Math.atan2(im, re) };
}

function expectPeak(response, truth, modes = [truth]) {
  const line = response.frequencyHz.findIndex((hertz) => hertz >= truth.frequencyHz);
  const right = receptanceAt(modes, response.frequencyHz[line]);
  expectWithin(response.magnitude[line], right.magnitude, 2, "peak");
  expect(Math.abs(response.phaseDeg[line] - right.phaseDeg)).toBeLessThan(2);
}

test("a transform of any small factors agrees with the sum that defines it", () => {
  const values = Float64Array.from({ length: transformLength(4621) }, (_, i) => Math.sin(i * i));
  const [{ re, im }] = transformsOf([values]);
  expect(values).toHaveLength(4 * 3 * 5 * 7 * 11);
  for (const bin of [0, 1, 777, 2310]) {
    const part = (of) =>
      values.reduce((total, value, i) => total + value * of((-2 * Math.PI * bin * i) / 4620), 0);
    expect([re[bin], im[bin]]).toEqual([
      expect.closeTo(part(Math.cos), 7),
      expect.closeTo(part(Math.sin), 7),
    ]);
  }
});

describe("modes", () => {
  test.each(DRIVES.map((drive, index) => [drive, 13 + 7 * index]))(
    "a %s is told apart, and gives all three",
    (drive, seed) => {
      const trial = caseOf(drive, seed);
      const { response } = analysed(drivenStructure(trial));
      expect(response?.drive).toBe(drive);
      expectModes(response, trial.modes);
    },
  );

  test.each([
    [
      "half a peak's width apart",
      { modes: [mode(150, 0.02), mode(153, 0.02, 3)], noise: { force: 0.002, response: 0.002 } },
    ],
    ["heavily damped", { modes: [mode(80, 0.15), mode(220, 0.2)] }],
    ["a string's, at whole multiples", { modes: [80, 160, 240].map((hertz) => mode(hertz, 0.02)) }],
    [
      "read late by a reversed accelerometer",
      { modes: [mode(90, 0.03, -2), mode(230, 0.02, -2)], unit: "m/s2", delayS: 0.001 },
    ],
    ["free of noise", { noise: { force: 0, response: 0 } }],
  ])("%s are found", (_, trial) => {
    expectModes(analysed(recorded(trial)).response, "modes" in trial ? trial.modes : TWO);
  });

  test("those outside a sweep's band are left out, and do not bend the one inside", () => {
    const inside = mode(150, 0.02);
    const { response } = analysed(
      recorded({ modes: [mode(25, 0.02), inside, mode(400, 0.02)], forcing: SWEEP }),
    );
    expectModes(response, [inside]);
    expect(response?.frequencyHz[0]).toBeGreaterThan(38);
    expect(response?.frequencyHz.at(-1)).toBeLessThan(325);
  });

  test("a peak narrower than a bin has no leakage under a random force", () => {
    const light = mode(71.3, 0.002);
    const { response } = analysed(recorded({ modes: [light], forcing: noiseUpTo(300), leadS: 2 }));
    expectModes(response, [light]);
    expectPeak(response, light);
  });

  test("a dwell gives the mode that its start sets ringing, and a steady one gives none", () => {
    const dwell = {
      modes: [TWO[0]],
      forcing: sine(() => 86),
      unit: "m/s2",
      noise: { force: 0.002, response: 0.002 },
    };
    const [starting, steady] = [0, 2].map((leadS) => analysed(recorded({ ...dwell, leadS })).response);
    expectModes(starting, dwell.modes);
    expect([codesOf(starting), codesOf(steady), steady?.frequencyHz.length]).toEqual([
      ["one-frequency"],
      ["no-modes"],
      1,
    ]);
  });

  test("hum, an offset and a drift are no modes", () => {
    const record = recorded({ forcing: SWEEP });
    const spoilt = withResponse(
      record,
      (metres, i) => metres + 2e-5 * (50 + i / 2000 + Math.sin((2 * Math.PI * 50.1 * i) / 2000)),
    );
    expectModes(analysed(spoilt).response, TWO);
  });

  test.each(Object.entries(WITHOUT_MODES))("none is invented for %s", (name, recordOf) => {
    for (const forcing of [HAMMER, noiseUpTo(400)]) {
      const { response, problem } = analysed(
        recordOf({ modes: TWO, forcing, rateHz: 2000, seconds: 2, seed: 3 }),
      );
      expect(response?.modes).toEqual([]);
      expect(problem?.includes("does not follow the force") ?? false).toBe(/noise|another force/.test(name));
    }
  });

  test("several responses give each mode's shape, with its sign and in one unit", () => {
    const at = (first, second, unit) =>
      recorded({ modes: [mode(90, 0.03, 2 / first), mode(230, 0.02, 2 / second)], unit }).responses[0];
    const responses = [at(1, 0.5, "m"), at(0.6, -1, "m/s2"), at(0.3, 1e-9, "m/s")];
    const { modes = [] } = analysed({ ...recorded({}), responses }).response ?? {};
    expect(modes.map(({ shape }) => shape?.map(({ amplitude }) => amplitude.value))).toEqual(
      [
        [1, 0.6, 0.3],
        [-0.5, 1, 0],
      ].map((shape) => shape.map((share) => expect.closeTo(share, 2))),
    );
  });

  test("the clock and both calibrations are in the uncertainties, and with no unit there is no stiffness", () => {
    const { force, responses, timeS } = recorded({ unit: "m/s2" });
    const doubted = {
      timeS,
      clockRelativeU: 0.01,
      force: { ...force, relativeU: 0.04 },
      responses: [{ ...responses[0], relativeU: 0.04 }],
    };
    const [{ frequencyHz, stiffnessNPerM }] = analysed(doubted).response?.modes ?? [];
    expectWithin(frequencyHz.u, 0.9, 1);
    // An acceleration is integrated twice, so the clock counts twice.
    expectWithin(stiffnessNPerM?.u, 0.06 * TWO[0].stiffnessNPerM, 1);
    const { response } = analysed({ timeS, force, responses: [{ ...responses[0], unit: undefined }] });
    expect([response?.modes.map((one) => one.stiffnessNPerM), codesOf(response)]).toEqual([
      [undefined, undefined],
      ["no-units"],
    ]);
  });

  test("a filter on the response alone is taken out of the stiffness", () => {
    const record = recorded({ forcing: SWEEP });
    const filter = { type: "low-pass", hz: 330, stepS: 1 / 2000 } as const;
    const values = zeroPhase(record.responses[0].values, filter, filter.stepS);
    const { response } = analysed({
      ...record,
      responses: [{ ...record.responses[0], values, timing: { filters: [filter] } }],
    });
    expectWithin(response?.modes[1].stiffnessNPerM?.value, TWO[1].stiffnessNPerM, 1);
    expect(codesOf(response)).toContain("filtered");
  });
});

describe("hits", () => {
  const faultsOf = (record) => analysed(record).hits?.map(({ fault }) => fault ?? "taken");

  test("the window's damping, and what the hit before left ringing, are taken out of the modes and the curve", () => {
    const light = [mode(71.3, 0.001), mode(203.7, 0.002)];
    const { response } = analysed(recorded({ modes: light }));
    expect(response?.windowDecayPerS).toBeGreaterThan(10);
    expectModes(response, light);
    expectPeak(response, light[0], light);
    expect(codesOf(response)).toEqual([]);
  });

  test("a double hit, an overload and one that is cut short are each rejected, and the rest averaged", () => {
    const list = [
      [0.1, 300],
      [0.5, 300],
      [0.53, 90],
      [0.9, 900],
      [1.4, 350],
      [1.95, 300],
    ];
    const record = recorded({
      forcing: blows(
        list.map(([atS, peakN]) => ({ atS, peakN })),
        0.003,
      ),
    });
    const clipped = { ...record, force: changed(record.force, (newtons) => -Math.min(newtons, 500)) };
    expect(faultsOf(clipped)).toEqual(["taken", "double-hit", "overload", "taken", "cut-short"]);
    expectModes(analysed(clipped).response, TWO);
  });

  test("an overload of the response, and lost samples, reject their hits", () => {
    const forcing = blows(
      [300, 900, 300].map((peakN, i) => ({ atS: 0.1 + 0.6 * i, peakN })),
      0.003,
    );
    const clipped = withResponse(recorded({ forcing }), (metres) => Math.max(-7e-4, Math.min(7e-4, metres)));
    clipped.responses[0].values.fill(NaN, 2700, 2720);
    expect(faultsOf(clipped)).toEqual(["taken", "overload", "samples-lost"]);
  });

  test("where none is taken there is no response, and the reason is given", () => {
    const { response, problem, hits } = analysed(recorded({ forcing: hitsAt(0.1, 0.12) }));
    expect([response, hits?.length, problem]).toEqual([
      undefined,
      1,
      expect.stringMatching(/Double hit.* 20 ms/),
    ]);
  });

  test("one hit has no coherence, and several measured apart are pooled into one that has", () => {
    const singles = [1, 2, 3].flatMap(
      (seed) => analysed(recorded({ forcing: hitsAt(0.05), seconds: 0.4 + seed / 10, seed })).response ?? [],
    );
    expect([singles[0].coherence, codesOf(singles[0])]).toEqual([undefined, ["single-hit"]]);
    const pooled = poolResponses(singles);
    expectModes(pooled, TWO);
    expectPeak(pooled, TWO[0], TWO);
    const coherence = pooled?.coherence ?? [];
    expect([
      pooled?.averages,
      codesOf(pooled),
      Math.max(...coherence) > 0.999,
      Math.min(...coherence) < 0.9,
    ]).toEqual([3, [], true, true]);
  });
});

test("a sine that keeps step with the samples is no overload, and one with flat tops is", () => {
  const record = recorded({ forcing: sine(() => 100), noise: { force: 0, response: 0 } });
  expect(analysed(record).problem).toBeUndefined();
  const force = changed(record.force, (newtons) => Math.min(newtons, 8));
  expect(analysed({ ...record, force }).problem).toMatch(/Overload: "force"/);
});

test("a shaker's overload asks for a repeat, and a gap leaves the longer side", () => {
  const record = recorded({ forcing: noiseUpTo(400) });
  expect(analysed(withResponse(record, (metres) => Math.min(metres, 6e-5))).problem).toMatch(
    /Overload: "response"/,
  );
  const { response } = analysed(withResponse(record, (metres, i) => (i > 900 && i < 1000 ? NaN : metres)));
  expectModes(response, TWO);
  expect(codesOf(response)).toContain("part-used");
});
