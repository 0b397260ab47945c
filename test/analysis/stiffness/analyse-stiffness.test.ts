import fc from "fast-check";
import { expect, test } from "vitest";
import { hertzCycles, hertzTruth } from "../../../benchmarks/hertz-cycles.ts";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseStiffness } from "../../../src/analysis/stiffness/analyse-stiffness.ts";
import { readRecording } from "../../../src/formats/read-recording.ts";
import { expectWithin } from "../../support/close-to.ts";
import { realRecording } from "../../support/system.ts";

const NOISY = { noise: 0.003, clearanceUm: 15, hysteresis: 0.08 };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const hertzUm = (loadN) => 60 * (loadN / 5000) ** (2 / 3);
const upAndDown = (phase) => 1 - Math.abs(2 * (phase % 1) - 1);

function changed(test, { displacement = (value) => value, force = (value) => value }) {
  return { ...test, displacement: test.displacement.map(displacement), force: test.force.map(force) };
}

/** A test that follows `path`, from 0 to 1, with noise of 0.05 µm and 5 N. */
function traced(path, samples = 3000) {
  const random = new Random(1);
  const timeS = new Float64Array(samples + 1).map((_, i) => i / samples);
  const points = Array.from(timeS, path);
  return {
    timeS,
    displacement: Float64Array.from(points, ([displacement]) => displacement + 0.05 * random.normal()),
    force: Float64Array.from(points, ([, force]) => force + 5 * random.normal()),
  };
}

const underLoad = (loadAt) => traced((phase) => [hertzUm(loadAt(phase)), loadAt(phase)]);

function expectHertz({ secant, tangent }, options = {}) {
  expectWithin(secant.value, hertzTruth(options).secant, 1, "secant");
  expectWithin(tangent.value, hertzTruth(options).tangent, 2, "tangent");
}

test("a noise-free Hertzian cycle gives every figure of its law", () => {
  const options = { clearanceUm: 15, hysteresis: 0.08 };
  const { overall } = analyseStiffness(hertzCycles(options));
  const expected = { ...hertzTruth(options), exponent: 2 / 3, clearance: 15, greatestLoad: 5000 };
  for (const [name, value] of Object.entries(expected)) expectWithin(overall[name].value, value, 0.02, name);
  for (const { load, secant, tangent } of overall.curve) {
    expectWithin(secant.value, load / hertzUm(load), 0.02);
    expectWithin(tangent.value, (1.5 * load) / hertzUm(load), 0.02);
  }
  // numpy.polyfit through the law at even steps of displacement, from 10 to 90 % of the load.
  expectWithin(overall.slope.value, 93.71, 0.2);
  expect(overall.warnings).toEqual([]);
});

test.each([
  ["1 % noise", { noise: 0.01, samples: 4000 }],
  ["no clearance", { clearanceUm: 0 }],
  ["slack many times the deflection", { clearanceUm: 400, samples: 8000 }],
  ["force control, which jumps the clearance", { control: "force" }],
  ["rests and a hold", { wave: "sine", rest: 0.2, hold: 0.2 }],
  ["loading only", { loadingOnly: true }],
  ["a film in series", { seriesUmPerN: 0.003 }],
  ["a preload", { control: "force", preload: 0.1 }],
  ["filtered noise", { noiseMemory: 0.8 }],
  ["forty samples", { samples: 40, noise: 0.0005 }],
])("with %s the secant is within 1 percent and the tangent within 2", (_, changes) => {
  const { cycles } = analyseStiffness(hertzCycles({ ...NOISY, ...changes }));
  expect(cycles).toHaveLength(1);
  expectHertz(cycles[0], changes);
});

test("twice the uncertainty holds the truth in about 95 of 100 trials, and is not much wider than it need be", () => {
  const truth = { ...hertzTruth(NOISY), exponent: 2 / 3, clearance: 15 };
  const trials = Array.from(
    { length: 100 },
    (_, seed) => analyseStiffness(hertzCycles({ ...NOISY, seed })).overall,
  );
  for (const [name, value] of Object.entries(truth)) {
    const deviations = trials.map((trial) => Math.abs(trial[name].value - value) / trial[name].u);
    // Fewer than 88 has a chance of 0.2 % at 95 % coverage; a u twice too large would leave few beyond u/2.
    expect(deviations.filter((deviation) => deviation <= 2).length, name).toBeGreaterThanOrEqual(88);
    expect(deviations.filter((deviation) => deviation > 0.5).length, name).toBeGreaterThan(32);
  }
});

test.each([
  ["compression read as negative", { displacement: (x) => -x, force: (force) => -force }],
  ["a displacement that shrinks from an offset", { displacement: (x) => 500 - x }],
  ["raw counts that fall with load", { force: (force) => 20_000 - force }],
  ["a force offset that straddles zero", { force: (force) => force - 2500 }],
  ["a small force offset", { force: (force) => force + 150 }],
])("%s changes no figure", (_, change) => {
  for (const clearanceUm of [0, 15]) {
    const { overall } = analyseStiffness(changed(hertzCycles({ ...NOISY, clearanceUm }), change));
    expectHertz(overall);
    expectWithin(overall.energyLost.value, hertzTruth(NOISY).energyLost, 10);
  }
});

test("the figures are in the units of the test", () => {
  const inMicrometres = analyseStiffness(hertzCycles(NOISY)).overall;
  const inMetres = analyseStiffness(changed(hertzCycles(NOISY), { displacement: (x) => x / 1e6 })).overall;
  expectWithin(inMetres.secant.value, 1e6 * inMicrometres.secant.value, 1e-4);
  expectWithin(inMetres.secant.u, 1e6 * inMicrometres.secant.u, 1e-2);
});

test("repeated cycles are split and averaged; of growing ones the greatest stands for the test", () => {
  const repeated = analyseStiffness(hertzCycles({ ...NOISY, cycles: 5 }));
  expect(repeated.cycles.map(({ startS }) => Math.round(startS / 20))).toEqual([0, 1, 2, 3, 4]);
  expect(codesOf(repeated.overall)).toEqual([]);

  const growing = analyseStiffness(
    underLoad((phase) => 1000 * Math.min(5, 1 + Math.floor(5 * phase)) * upAndDown(5 * phase)),
  );
  expect(growing.cycles.map(({ greatestLoad }) => Math.round(greatestLoad.value / 1000))).toEqual([
    1, 2, 3, 4, 5,
  ]);
  expectHertz(growing.overall);
  expect(codesOf(growing.overall)).toContain("cycles-differ");
});

test("a record that starts loaded and is cut off keeps its whole cycle, and gives no loop for the rest", () => {
  const { cycles } = analyseStiffness(underLoad((phase) => 5000 * upAndDown(0.5 + 1.8 * phase)));
  expect(cycles.map(({ energyLost }) => energyLost !== undefined)).toEqual([true, false]);
  expectHertz(cycles[0]);
});

test("creep during a hold at the top counts as loss, not as deflection", () => {
  const { overall } = analyseStiffness(
    traced((phase) => {
      const loadN = 5000 * Math.min(1, 3 * phase, 3 - 3 * phase);
      return [hertzUm(loadN) + 3 * Math.min(1, Math.max(0, 3 * phase - 1)), loadN];
    }),
  );
  expectHertz(overall);
  expectWithin(overall.energyLost.value, 5000 * 3, 2);
  expect(codesOf(overall)).toContain("open-loop");
});

test("a reversed load through the clearance has its peak-to-peak stiffness, and the curve of its contact", () => {
  const { overall } = analyseStiffness(
    traced((phase) => {
      const x = 70 * Math.sin(4 * Math.PI * phase);
      return [x, Math.sign(x) * 5000 * (Math.max(0, Math.abs(x) - 10) / 60) ** 1.5];
    }),
  );
  expectWithin(overall.secant.value, 5000 / 70, 0.2);
  expectWithin(overall.clearance.value, 10, 3);
  expectHertz(overall.curve.at(-1));
});

test("a straight spring has one stiffness, and one that breaks is read up to the break", () => {
  const { overall } = analyseStiffness(traced((phase) => [100 * phase, phase < 0.6 ? 8000 * phase : 0]));
  for (const name of ["slope", "secant", "tangent"]) expectWithin(overall[name].value, 80, 0.5, name);
  expectWithin(overall.exponent.value, 1, 1);
  expect(overall.energyLost).toBeUndefined();
  expect(codesOf(overall)).toEqual(["gave-way"]);
});

test("a curve that follows no power law has no exponent, and its secant counts from the first touch", () => {
  const { overall } = analyseStiffness(
    traced((phase) => {
      const strain = Math.max(0, 90 * phase - 30) / 60;
      return [90 * phase, 5000 * (3 * strain - 6 * strain ** 2 + 4 * strain ** 3)];
    }),
  );
  expectWithin(overall.secant.value, 5000 / 60, 1.5);
  expectWithin(overall.clearance.value, 30, 1);
  expect(overall.exponent).toBeUndefined();
  expect(codesOf(overall)).toContain("no-contact-law");
});

test.each([
  ["displacement", 0.0015],
  ["force", 0.1],
])("a steady drift of the %s is taken out where rests show it", (channel, perSample) => {
  const options = { ...NOISY, noise: 0.001, rest: 0.15 };
  const { overall } = analyseStiffness(
    changed(hertzCycles(options), { [channel]: (value, i) => value + i * perSample }),
  );
  expectHertz(overall);
  expectWithin(overall.energyLost.value, hertzTruth(options).energyLost, 3);
  expect(codesOf(overall)).toEqual(["drift"]);
});

test("spikes and missing values are left out and reported", () => {
  const force = (value, i) => (i % 277 === 9 ? value + 9000 : i % 500 === 3 ? NaN : value);
  const { overall } = analyseStiffness(changed(hertzCycles(NOISY), { force }));
  expectHertz(overall);
  expect(codesOf(overall)).toEqual(["missing-values", "spikes"]);
});

test("a displacement that leads the force is not passed off as a specimen that gives out energy", () => {
  const skewed = traced((phase) => [
    hertzUm(5000 * upAndDown(Math.min(1, phase + 0.005))),
    5000 * upAndDown(phase),
  ]);
  expect(codesOf(analyseStiffness(skewed).overall)).toContain("loop-reversed");
});

test("the frame is taken out as a number, whose uncertainty carries into the result", () => {
  const withFrame = hertzCycles({ ...NOISY, seriesUmPerN: 0.004 });
  const { overall } = analyseStiffness(withFrame, { frameCompliance: { value: 0.004, u: 0.0004 } });
  expectHertz(overall);
  // A tenth of the frame's 20 µm, against the specimen's 60 µm.
  expectWithin(overall.secant.u / overall.secant.value, 2 / 60, 3);
});

test("a reference run takes out a frame that beds in under load", () => {
  const frameUm = (loadN) => 0.002 * loadN + 0.2 * hertzUm(loadN);
  const run = (specimenUm) =>
    traced((phase) => [
      frameUm(5000 * upAndDown(phase)) + specimenUm(5000 * upAndDown(phase)),
      5000 * upAndDown(phase),
    ]);
  expectHertz(analyseStiffness(run(hertzUm), { reference: run(() => 0) }).overall);
  expect(codesOf(analyseStiffness(run(hertzUm), { reference: traced(() => [0, 0]) }))).toEqual([
    "no-reference",
  ]);
});

test("the calibrations' uncertainties add to the stiffness but not to ψ", () => {
  const plain = analyseStiffness(hertzCycles(NOISY)).overall;
  const { overall } = analyseStiffness(hertzCycles(NOISY), {
    displacementRelativeU: 0.03,
    forceRelativeU: 0.04,
  });
  expectWithin(overall.tangent.u / overall.tangent.value, 0.05, 1);
  expect(overall.absorption).toEqual(plain.absorption);
});

test.each([
  ["noise alone", traced(() => [0, 0]), {}, "no-loading"],
  ["unloading alone", underLoad((phase) => 5000 - 3000 * phase), {}, "no-loading"],
  ["a dead displacement sensor", traced((phase) => [0, 5000 * upAndDown(phase)]), {}, "no-yielding"],
  [
    "a frame softer than the whole",
    hertzCycles(NOISY),
    { frameCompliance: { value: 1, u: 0 } },
    "no-yielding",
  ],
])("%s gives no stiffness, and the reason", (_, record, options, code) => {
  expect(analyseStiffness(record, options)).toMatchObject({ cycles: [], warnings: [{ code }] });
});

test("no data makes it throw or give a number that is not finite", () => {
  const step = fc.oneof(fc.integer({ min: -3, max: 5 }), fc.constantFrom(0, 0, 40, -40, NaN));
  const walk = (steps) => {
    let level = 0;
    return Float64Array.from(steps, (size) => (level += size || 0) + size * 0);
  };
  const property = fc.property(fc.array(fc.tuple(step, step), { maxLength: 150, size: "max" }), (rows) => {
    const [displacement, force] = [0, 1].map((column) => walk(rows.map((row) => row[column])));
    const analysis = analyseStiffness({ timeS: force.map((_, i) => i), displacement, force });
    expect(JSON.stringify(analysis)).not.toMatch(/null|NaN|Infinity/);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

async function analyseReal(context, name) {
  const { recording } = await readRecording(realRecording(context, name));
  const [displacement, force] = recording.channels.map(({ values }) => values);
  return analyseStiffness({ timeS: recording.timeS, displacement, force });
}

test("a real spring on a testing machine has the slope that SciPy finds, and softens to 76 N/mm", async (context) => {
  const { overall } = await analyseReal(context, "spring-instron.csv");
  expectWithin(overall.slope.value, 81.5, 0.5);
  expectWithin(overall.tangent.value, 76, 2);
});

test("twenty real compression cycles lose the energies and have the secants that SciPy finds", async (context) => {
  const { cycles } = await analyseReal(context, "compression-cycles-gbk.csv");
  expect(cycles).toHaveLength(20);
  for (const [cycle, energyMj, secant] of [
    [1, 49.6, 8.09],
    [2, 18.7, 8.15],
    [10, 12.6, 7.75],
  ]) {
    // The expected values have three digits.
    expectWithin(cycles[cycle - 1].energyLost.value, energyMj, 0.5);
    expectWithin(cycles[cycle - 1].secant.value, secant, 0.5);
  }
});
