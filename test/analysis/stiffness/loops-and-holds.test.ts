import { describe, expect, test } from "vitest";
import { hertzCycles, hertzTruth } from "../../../benchmarks/hertz-cycles.ts";
import {
  backlash,
  bilinear,
  coulomb,
  holdTruth,
  loadHold,
  loadLoops,
  loopTruth,
  sampled,
  viscous,
} from "../../../benchmarks/load-loops.ts";
import { analyseStiffness } from "../../../src/analysis/stiffness/analyse-stiffness.ts";
import { expectWithin } from "../../support/close-to.ts";

const SPECIMENS = {
  "a viscous ellipse": viscous(100, 0.1),
  "a dashpot": viscous(100, 5),
  "friction alone": coulomb(0, 50),
  "a spring with friction": coulomb(100, 30),
  "a bilinear loop": bilinear(400, 40, 0.25),
  "a pinched loop with backlash": backlash(100, 0.3, 0.2),
};
const ELLIPSE = SPECIMENS["a viscous ellipse"];
const NOISY = { noise: 0.002, rateHz: 300, cycles: 3 };
const LOOP_FIGURES = ["amplitude", "secant", "energyLost", "lossFactor", "absorption"];

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function changed(test, displacement, force = (value) => value) {
  return { ...test, displacement: test.displacement.map(displacement), force: test.force.map(force) };
}

/** Noise of 0.2 % leaves at most 0.7 % on the thinnest of these loops' areas. */
function expectLoop(cycle, truth, figures = [...LOOP_FIGURES, "greatestLoad"]) {
  for (const name of figures) expectWithin(cycle[name].value, truth[name], 2.5, name);
}

test.each(Object.entries(SPECIMENS))(
  "%s gives its closed form in every cycle, from any phase and with either sign on either channel",
  (_, specimen) => {
    const truth = loopTruth(specimen);
    for (const [phase, xSign, forceSign] of [
      [0, 1, 1],
      [0.5, -1, 1],
      [0.75, 1, -1],
      [0.25, -1, -1],
      [0.85, 1, 1],
      [0.17, 1, 1],
    ]) {
      const record = loadLoops(specimen, { ...NOISY, phase });
      const { cycles, overall } = analyseStiffness(
        changed(
          record,
          (x) => 7 + xSign * x,
          (force) => forceSign * force,
        ),
      );
      expect(cycles).toHaveLength(3);
      for (const cycle of cycles) expectLoop(cycle, truth);
      for (const name of ["slope", "tangent"].filter((key) => key in truth))
        expect(Math.abs(overall[name].value - truth[name]), name).toBeLessThan(0.03 * truth.secant);
      expect(overall.greatestLoad.value).toBeLessThanOrEqual(Math.max(...record.force.map(Math.abs)));
      expect([overall.creep, overall.relaxation]).toEqual([undefined, undefined]);
      // Friction that reverses at the very last sample looks like a spike.
      expect(codesOf(overall).filter((code) => code !== "spikes")).toEqual([]);
    }
  },
);

test.each(Object.keys(SPECIMENS).filter((name) => name !== "a dashpot"))(
  "%s is followed through growing amplitudes, and the widest loop stands for the test",
  (name) => {
    const specimen = SPECIMENS[name];
    const amplitudes = [0.6, 0.8, 1];
    const amplitudeAt = (cycle) => amplitudes[Math.min(2, Math.max(0, Math.floor(cycle)))];
    const { cycles, overall } = analyseStiffness(
      loadLoops(specimen, { ...NOISY, noise: 0.0005, amplitudeAt }),
    );
    expect(cycles).toHaveLength(3);
    cycles.forEach((cycle, i) => expectLoop(cycle, loopTruth(specimen, amplitudes[i])));
    expectLoop(overall, loopTruth(specimen));
  },
);

test("twice the uncertainty of a loop's figures holds the truth in about 95 of 100 trials", () => {
  const trials = Array.from(
    { length: 100 },
    (_, seed) => analyseStiffness(loadLoops(ELLIPSE, { noise: 0.01, rateHz: 300, seed })).overall,
  );
  for (const name of [...LOOP_FIGURES, "greatestLoad", "slope"]) {
    const deviations = trials.map(
      (trial) => Math.abs(trial[name].value - loopTruth(ELLIPSE)[name]) / trial[name].u,
    );
    expect(deviations.filter((deviation) => deviation <= 2).length, name).toBeGreaterThanOrEqual(88);
    expect(deviations.filter((deviation) => deviation > 0.5).length, name).toBeGreaterThan(32);
  }
});

test("cycles that are ramped in and out are all found, and the full ones stand for the test", () => {
  const specimen = SPECIMENS["friction alone"];
  const amplitudeAt = (cycle) => Math.min(1, cycle / 2, (7 - cycle) / 2);
  const { cycles, overall } = analyseStiffness(loadLoops(specimen, { ...NOISY, cycles: 7, amplitudeAt }));
  expect(cycles).toHaveLength(7);
  expectLoop(overall, loopTruth(specimen));
});

test.each([
  ["that crosses zero on one side", 60, 0],
  ["in tension", 300, 0],
  ["in compression, stored from its low end", -300, 0.25],
])("cycles about a mean load %s are whole loops", (_, meanN, phase) => {
  const { cycles, overall } = analyseStiffness(
    changed(
      loadLoops(ELLIPSE, { ...NOISY, phase }),
      (x) => x,
      (force) => force + meanN,
    ),
  );
  const truth = loopTruth(ELLIPSE);
  expect(cycles).toHaveLength(3);
  expectLoop(overall, { ...truth, greatestLoad: truth.greatestLoad + Math.abs(meanN) });
});

test("the ramps to a mean load and back are no part of its loops", () => {
  const path = (atS) => {
    const [meanMm, angle] = [5 * Math.min(1, atS, 5 - atS), 2 * Math.PI * atS];
    const on = Number(atS > 1 && atS < 4);
    return [meanMm + on * Math.sin(angle), 100 * (meanMm + on * (Math.sin(angle) + 0.1 * Math.cos(angle)))];
  };
  const { cycles, warnings } = analyseStiffness(sampled(5, path, { noise: 0.0003 }));
  expect([cycles.length, warnings]).toEqual([3, []]);
  for (const cycle of cycles) expectLoop(cycle, loopTruth(ELLIPSE), LOOP_FIGURES);
});

test("cycles from a preload on the way to a far greater load stay one-sided, and keep that load", () => {
  const levelAt = (atS) => (atS < 3 ? 2 - Math.cos(2 * Math.PI * atS) : 1 + 9 * (atS - 3));
  const { overall } = analyseStiffness(
    sampled(4, (atS) => [levelAt(atS), 100 * levelAt(atS)], { noise: 0.0005 }),
  );
  expectWithin(overall.greatestLoad.value, 1000, 0.5);
});

test("loops that creep away are followed, and their stiffness is no surer than the creep allows", () => {
  const record = loadLoops(ELLIPSE, { ...NOISY, cycles: 15 });
  const { cycles } = analyseStiffness(changed(record, (x, row) => x + 0.15 * record.timeS[row]));
  expect(cycles).toHaveLength(15);
  for (const { secant } of cycles)
    expect(Math.abs(secant.value - loopTruth(ELLIPSE).secant)).toBeLessThan(2 * secant.u);
  expect(codesOf(cycles[7])).toContain("open-loop");
});

test("a part of a cycle is left out and reported; alone, it gives no load that the samples do not show", () => {
  const { cycles, warnings } = analyseStiffness(loadLoops(ELLIPSE, { ...NOISY, cycles: 2.6 }));
  expect([cycles.length, codesOf({ warnings })]).toEqual([2, ["part-cycle"]]);
  const stroke = analyseStiffness(loadLoops(viscous(100, 0), { ...NOISY, cycles: 0.5, phase: 0.75 }));
  expectWithin(stroke.overall.greatestLoad.value, 100, 1);
});

test("a loop with a late force is said to give out energy, and a frame is taken out of a loop", () => {
  expect(codesOf(analyseStiffness(loadLoops(viscous(100, -0.1), NOISY)).overall)).toEqual(["loop-reversed"]);
  const specimen = SPECIMENS["a bilinear loop"];
  const record = loadLoops(specimen, NOISY);
  const withFrame = changed(record, (x, row) => x + 0.002 * record.force[row]);
  expectLoop(
    analyseStiffness(withFrame, { frameCompliance: { value: 0.002, u: 0 } }).overall,
    loopTruth(specimen),
  );
});

describe("cycles stored apart in time", () => {
  /** Six copies of a cycle, 100 s apart, with the displacement further on by `creep` each time. */
  function stored(cycleOf, creep) {
    const blocks = [0, 1, 2, 3, 4, 5].map(cycleOf);
    const joined = (name, step) =>
      Float64Array.from(blocks.flatMap((block, i) => [...block[name].map((value) => value + i * step)]));
    return {
      timeS: joined("timeS", 100),
      displacement: joined("displacement", creep),
      force: joined("force", 0),
    };
  }

  test("do not count the creep between them as deflection", () => {
    const cycleOf = (seed) =>
      changed(
        loadLoops(ELLIPSE, { noise: 0.001, rateHz: 60, phase: 0.75, seed }),
        (x) => x,
        (force) => force + 120,
      );
    const { cycles } = analyseStiffness(stored(cycleOf, 1.8));
    expect(cycles.map(({ startS }) => startS)).toEqual([0, 100, 200, 300, 400, 500]);
    for (const cycle of cycles) expectLoop(cycle, loopTruth(ELLIPSE), LOOP_FIGURES);
  });

  test("are each read from their own touch where they are one-sided", () => {
    const { cycles } = analyseStiffness(
      stored((seed) => hertzCycles({ noise: 0.001, samples: 200, seed }), 40),
    );
    expect(cycles).toHaveLength(6);
    for (const { secant } of cycles) expectWithin(secant.value, hertzTruth({}).secant, 1);
  });
});

describe("a hold", () => {
  const analysed = (options) => analyseStiffness(loadHold({ noise: 0.002, ...options }));

  test.each([
    ["under load", {}],
    ["with no unloading", { unloads: false }],
    ["after a ramp of ten samples", { rampS: 0.2 }],
    ["of a hundred time constants", { timeConstantS: 0.5, holdS: 50 }],
    ["at a displacement", { held: "displacement", share: 0.7, unloads: false }],
  ])("%s gives the standard linear solid's change and time constant", (_, options) => {
    const { overall } = analysed(options);
    for (const [name, value] of Object.entries(holdTruth(options))) {
      expectWithin(overall[name].value, value, 3, name);
      expect(Math.abs(overall[name].value - value), name).toBeLessThan(3 * overall[name].u);
    }
    expect(codesOf(overall)).not.toContain("gave-way");
  });

  test("after a step of load, or with no ramp at all, gives its creep and no stiffness", () => {
    const whole = loadHold({ noise: 0.002, rampS: 0.02, unloads: false });
    const held = Object.fromEntries(Object.entries(whole).map(([name, values]) => [name, values.slice(26)]));
    for (const record of [whole, held]) {
      const { cycles, hold } = analyseStiffness(record);
      expect([cycles, codesOf(hold)]).toEqual([[], ["no-ramp"]]);
      expectWithin(hold.creep.value, holdTruth({ rampS: 0.02 }).creep, 2);
      expectWithin(hold.timeConstantS.value, 4, 2);
    }
  });

  const creeping = (creepAt) =>
    analyseStiffness(
      sampled(30, (atS) => [Math.min(1, atS) + creepAt(Math.max(0, atS - 1)), 1000 * Math.min(1, atS)], {
        noise: 0.001,
        rateHz: 50,
      }),
    ).overall;

  test("gives the force that was held as the greatest load, and not its noisiest reading", () => {
    expectWithin(analysed({ noise: 0.005 }).overall.greatestLoad.value, 1000, 0.1);
  });

  test("keeps its time constant beside a steady flow", () => {
    expectWithin(
      creeping((sinceS) => 0.002 * sinceS - 0.2 * Math.expm1(-sinceS / 4)).timeConstantS.value,
      4,
      3,
    );
  });

  test.each([
    ["too short", (sinceS) => -0.2 * Math.expm1(-sinceS / 60)],
    ["of steady flow", (sinceS) => 0.003 * sinceS],
    ["of logarithmic creep", (sinceS) => 0.05 * Math.log1p(sinceS / 0.5)],
  ])("%s gives its creep, and says that it shows no time constant", (_, creepAt) => {
    const overall = creeping(creepAt);
    expectWithin(overall.creep.value, creepAt(29), 3);
    expect([overall.timeConstantS, codesOf(overall)]).toEqual([undefined, ["no-time-constant"]]);
  });

  test("is not found in an elastic specimen, at the top of a sine, or in yielding", () => {
    const results = [
      ...[1, 2, 3, 4, 5].map((seed) => analysed({ share: 0, seed }).overall),
      analyseStiffness(hertzCycles({ noise: 0.002, wave: "sine", hysteresis: 0.2 })).overall,
      creeping((sinceS) => sinceS),
    ];
    expect(
      results.flatMap(({ creep, relaxation, timeConstantS }) => creep ?? relaxation ?? timeConstantS ?? []),
    ).toEqual([]);
  });
});
