import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hertzCycles, hertzTruth } from "../../benchmarks/hertz-cycles.ts";
import { throughConverter } from "../../benchmarks/slow-converter.ts";
import { Random } from "../../simulators/parts/random.ts";
import { OverloadWatch } from "../../src/bench/overload-watch.ts";
import { ownReadings } from "../../src/pipeline/channels/own-readings.ts";
import { Pipeline } from "../../src/pipeline/pipeline.ts";
import { analyse } from "../../src/results/analyse.ts";
import { analyseFile } from "../../src/results/sources/analyse-file.ts";
import { fileCapture } from "../../src/results/sources/file-capture.ts";
import { derivedChannels } from "../../src/rig/derived-channels.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { verdictOn } from "../../src/runs/figures.ts";
import { measureLag } from "../../src/test-kinds/stiffness/lag.ts";
import { expectWithin } from "../support/close-to.ts";
import { scratchDir } from "../support/system.ts";
import { filePaths } from "./paths.ts";

const RATE_HZ = 200;
const HX711 = { filter: "sinc4", delayS: 0.2, everyRows: 20, firstRow: 7, noise: 1.5 };
/** Ramps of 4 s to 5000 N, between rests of 2 s. */
const CYCLE = { samples: 2400, rest: 1 / 6, control: "force" };
const TRUE = hertzTruth(CYCLE);
const X = { name: "x", role: "displacement", unit: "µm" };
const LOAD = { name: "load", role: "force", unit: "N" };

function noisy(values, deviation, seed = 2) {
  const random = new Random(seed);
  return values.map((value) => value + deviation * random.normal());
}

const timesOf = (rows) => Float64Array.from({ length: rows }, (_, row) => row / RATE_HZ);

/** Its limit is 2 % above the truth, so that it must fail. */
const bearingRig = (...channels) =>
  rigSchema.parse({
    name: "Press",
    kind: "bearing",
    rateHz: RATE_HZ,
    channels,
    limits: { forceN: 4000 },
    specimen: { catalogue: "6209", leastStiffnessNPerUm: 1.02 * TRUE.secant },
  });
const genericRig = (...channels) => rigSchema.parse({ name: "Rig", kind: "generic", channels });

const linesOf = (columns, empty = "nan") =>
  Array.from(columns[0], (_, row) =>
    columns.map((values) => (Number.isNaN(values[row]) ? empty : values[row].toFixed(4))).join(),
  );

/** `columns` are by their headings. */
function fileOf(columns) {
  const path = join(scratchDir(), "test.csv");
  const values = Object.values(columns);
  const heading = ["time (s)", ...Object.keys(columns)].join();
  writeFileSync(path, [heading, ...linesOf([timesOf(values[0].length), ...values], "")].join("\n"));
  return path;
}

/** A load cycle, of which one channel passes a converter. */
function cycleThrough(converter, { slow = "force", ...shape } = {}) {
  const { displacement, force } = hertzCycles({ ...CYCLE, ...shape });
  const through = (values, noise) => throughConverter(values, 1 / RATE_HZ, { ...converter, noise });
  return slow === "force"
    ? { "x (µm)": noisy(displacement, 0.05), "load (N)": through(force, 1.5) }
    : { "x (µm)": through(displacement, 0.05), "load (N)": noisy(force, 1.5) };
}

async function judged(columns, rig) {
  const [result] = (await analyseFile(fileOf(columns), { rig })).results;
  const codes = [...result.warnings, ...result.stiffness.warnings].map(({ code }) => code);
  return { ...result, ...result.stiffness, codes, verdict: verdictOn(result, rig.specimen)?.outcome };
}

const expectCovers = ({ value, u }, truth) => expect(Math.abs(value - truth)).toBeLessThan(2.5 * u);

function expectTrue({ secant, absorption }, truth = TRUE) {
  expectWithin(secant.value, truth.secant, 1.5, "secant");
  expect(Math.abs(absorption.value - truth.absorption)).toBeLessThan(0.01);
}

/** What a pipeline gives for a text that arrives so many bytes at a time. */
function streamed(rig, lines, bytesEach) {
  const pipeline = new Pipeline(rig);
  const bytes = Buffer.from(`${lines.join("\n")}\n`);
  const outputs = [pipeline.take({ kind: "unpaced", hostMs: 0 })];
  for (let from = 0; from < bytes.length; from += bytesEach)
    outputs.push(pipeline.take({ kind: "bytes", hostMs: 0, bytes: bytes.subarray(from, from + bytesEach) }));
  outputs.push(pipeline.end());
  return {
    captures: outputs.flatMap(({ captures }) => captures),
    batches: outputs.flatMap((output) => output.streamed.flatMap((item) => item.calibrated ?? [])),
  };
}

describe("a channel's own readings", () => {
  const { force } = hertzCycles(CYCLE);
  const timeS = timesOf(force.length);
  const rounded = (values, count) => values.map((value) => count * Math.round(value / count));
  const held = (changes) =>
    throughConverter(force, 1 / RATE_HZ, { ...HX711, between: "repeated", ...changes });

  test.each([
    ["held", held(), 10],
    ["held for two rows", held({ everyRows: 2, firstRow: 0 }), 100],
    ["held, and too coarse to show noise", rounded(held(), 20), 10],
    ["held, and so coarse that it skips beats", rounded(held(), 180), 10],
    ["held, and moves by a count or two", rounded(held(), 90), 10],
    ["sparse", held({ between: "empty", everyRows: 100 }), 2],
    ["quantised", rounded(noisy(force, 5), 50), RATE_HZ],
    ["quantised with no noise", rounded(force, 50), RATE_HZ],
    ["mostly at rest", hertzCycles({ ...CYCLE, rest: 0.4 }).force, RATE_HZ],
    ["short of a few lost readings", noisy(force, 1).map((value, row) => (row % 97 ? value : NaN)), RATE_HZ],
  ])("are found where it is %s", (_, values, rateHz) => {
    expectWithin(ownReadings({ timeS, values }).timeS.length, rateHz * timeS.at(-1), 5);
  });

  test("are found in a file where they fill one row in 100, and no faster sample is dropped", async () => {
    const columns = cycleThrough({ filter: "none", delayS: 0, everyRows: 100 });
    const { capture } = await fileCapture(fileOf(columns));
    expect(capture.force.timing.stepS).toBeCloseTo(0.5, 6);
    expect(capture.displacement.values).toHaveLength(columns["x (µm)"].length);
  });

  test("alone count in the uncertainty of a decay", async () => {
    const swing = timesOf(4000).map((atS) =>
      atS < 1 ? 0 : 5 * Math.exp(-0.25 * (atS - 1)) * Math.sin(4 * Math.PI * (atS - 1)),
    );
    const decayOf = async (between) => {
      const converter = { filter: "none", delayS: 0, everyRows: 10, noise: 0.02, between };
      const path = fileOf({ "y (mm)": throughConverter(swing, 1 / RATE_HZ, converter) });
      return (await analyseFile(path)).results[0].decay.dampingRatio;
    };
    const [repeated, empty] = [await decayOf("repeated"), await decayOf("empty")];
    expectCovers(repeated, 0.25 / (4 * Math.PI));
    expectWithin(repeated.u, empty.u, 1);
  });
});

describe("a load cycle through a 10 Hz converter", () => {
  test.each([
    ["held readings", { between: "repeated" }, {}],
    [
      "a boxcar, slack and loss",
      { filter: "boxcar" },
      { control: "displacement", clearanceUm: 10, hysteresis: 0.1 },
    ],
    ["a first-order filter", { filter: "first-order" }, {}],
    ["the displacement as the slow channel", { filter: "sinc3" }, { slow: "displacement", hysteresis: 0.05 }],
  ])("gives the true figures and verdict with %s", async (_, converter, shape) => {
    const late = { delayMs: 200 };
    const rig = shape.slow ? bearingRig({ ...X, ...late }, LOAD) : bearingRig(X, { ...LOAD, ...late });
    const found = await judged(cycleThrough({ ...HX711, ...converter }, shape), rig);
    expectTrue(found, hertzTruth(shape));
    expect(found.verdict).toBe("fail");
  });

  test.each(["force", "displacement"])(
    "gets no verdict while the delay of the %s is not declared",
    async (slow) => {
      const found = await judged(
        cycleThrough({ ...HX711, between: "repeated" }, { slow }),
        bearingRig(X, LOAD),
      );
      expect(found.verdict).toBeUndefined();
      expect(found.repeatBecause).toMatch(/10 times a second.*about 200 ms late/);
      expectCovers(found.secant, TRUE.secant);
      expectCovers(found.absorption, 0);
    },
  );

  test("carries the delay's uncertainty into ψ", async () => {
    const found = await judged(cycleThrough(HX711), bearingRig(X, { ...LOAD, delayMs: 220, delayUMs: 20 }));
    // For δ ∝ F^⅔ on a triangle, a lag of τ on ramps of T gives ψ = 5·τ/T.
    expectWithin(found.absorption.u, (5 * 0.02) / 4, 15);
    expectCovers(found.secant, TRUE.secant);
  });

  test("is found clipped, though its corners are restored", async () => {
    const columns = cycleThrough(HX711);
    columns["load (N)"] = columns["load (N)"].map((value) => Math.min(value, 4300));
    expect((await judged(columns, bearingRig(X, { ...LOAD, delayMs: 200 }))).codes).toContain("clipped");
  });

  test.each([
    ["force", 0.2],
    ["displacement", -0.2],
  ])("on a blank shows the lag of the %s", async (slow, lagS) => {
    const { capture } = await fileCapture(fileOf(cycleThrough(HX711, { slow, exponent: 1 })));
    const measured = measureLag(capture).lagS;
    expectCovers(measured, lagS);
    expect(measured.u).toBeLessThan(0.003);
  });

  test("on a specimen that loses energy gives no lag", async () => {
    const { capture } = await fileCapture(fileOf(cycleThrough(HX711, { hysteresis: 0.2 })));
    expect(measureLag(capture).problem).toMatch(/loses energy/);
  });
});

describe("a lag between two fast channels", () => {
  const LATE = { filter: "none", delayS: 0.05, everyRows: 1 };

  test("gets no verdict where the loop gives out energy", async () => {
    const found = await judged(cycleThrough(LATE), bearingRig(X, LOAD));
    expect(found.verdict).toBeUndefined();
    expect(found.repeatBecause).toMatch(/gives out energy/);
  });

  test("does not pass for loss, and a true loss does not pass for it", async () => {
    const rig = bearingRig(X, LOAD);
    const lagging = await judged(cycleThrough(LATE, { slow: "displacement" }), rig);
    expect(lagging.codes).toContain("lag");
    expectCovers(lagging.absorption, 0);
    const lossy = await judged(cycleThrough({ ...LATE, delayS: 0 }, { hysteresis: 0.1 }), rig);
    expect(lossy.codes).toEqual([]);
    expect(lossy.absorption.u).toBeLessThan(0.001);
  });

  test("is taken out of a file by skewUs too", async () => {
    const found = await judged(cycleThrough(LATE), bearingRig(X, { ...LOAD, skewUs: -50_000 }));
    expectTrue(found);
    expect(found.verdict).toBe("fail");
  });
});

describe("two probes on a tilting shaft, and a slow load cell", () => {
  const calibration = { type: "linear", unitsPerCount: 1, relativeU: 0.004 };
  const probes = [
    { name: "a", unit: "µm", calibration, filters: [{ type: "notch", hz: 50 }] },
    { name: "b", unit: "mm", calibration },
  ];
  const rig = bearingRig(probes[0], { ...X, formula: "(a + b) / 2" }, probes[1], { ...LOAD, delayMs: 200 });
  const { displacement, force } = hertzCycles(CYCLE);
  const a = noisy(displacement, 0.05).map(
    (value, row) => value + force[row] / 1000 + Math.sin((row * Math.PI) / 2),
  );
  const b = noisy(displacement, 0.05, 3).map((value, row) => (value - force[row] / 1000) / 1000);
  const columns = [a, b, throughConverter(force, 1 / RATE_HZ, HX711)];
  const lines = linesOf(columns);

  test("give the true figures live, however the bytes are batched", () => {
    const [small, large] = [61, 20_000].map((bytes) => streamed(rig, lines, bytes).captures);
    expect(small).toHaveLength(1);
    for (const role of ["displacement", "force"]) expect(large[0][role]).toEqual(small[0][role]);
    // Each probe gives half the mean, one 8 % more and the other 8 % less.
    expectWithin(small[0].displacement.relativeU, 0.004 / Math.SQRT2, 1);
    expectTrue(analyse(small[0], rig)[0].stiffness);
  });

  test("give them from a file, and from that file replayed", async () => {
    const rows = linesOf([timesOf(a.length), ...columns], "");
    const paths = await filePaths(rig, "time (s),A (um),B (mm),load (N)", rows);
    for (const [result] of Object.values(paths)) {
      expectTrue(result.stiffness);
      expect(result.warnings.map(({ code }) => code)).toEqual(["filtered"]);
    }
  });

  test("stay as they were read in the stream, so that the limit acts on the third reading beyond it", () => {
    const { batches } = streamed(rig, lines, 20);
    const watch = new OverloadWatch();
    const beyond = [...columns[2].keys()].filter((row) => columns[2][row] > 1.01 * rig.limits.forceN);
    expect(batches.find((batch) => watch.check(rig, batch.channels)).timeS[0]).toBeCloseTo(
      beyond[2] / RATE_HZ,
      9,
    );
    const read = batches.flatMap(({ channels }) => [...channels[3].values].filter(Number.isFinite));
    expect(read).toHaveLength(columns[2].filter(Number.isFinite).length);
  });

  test("are repeated if one probe clips, and refused if one is not in the file", async () => {
    const clipped = {
      "a (µm)": a,
      "b (mm)": b.map((value) => Math.min(value, 0.05)),
      "load (N)": columns[2],
    };
    expect((await judged(clipped, rig)).repeatBecause).toMatch(/The b sensor ran out of range/);
    const path = fileOf({ "a (µm)": a, "probe 2 (mm)": b, "load (N)": columns[2] });
    await expect(analyseFile(path, { rig })).rejects.toThrow(/"x" is worked out from "b"/);
  });
});

describe("a formula", () => {
  const SENSORS = [
    { name: "a", unit: "mm" },
    { name: "probe b", unit: "µm" },
    { name: "F", unit: "kN" },
    ...["e0", "e45", "e90"].map((name) => ({ name, unit: "µm/m" })),
    { name: "twice", formula: "2 * a" },
  ];
  const VALUES = { a: 2, "probe b": 500, F: 3, e0: 400, e45: 400, e90: -400, twice: 4 };

  test.each([
    ["(a + 'probe b') / 2", "µm", 1250],
    ["twice - 1", "cm", 0.3],
    ["F / max(a, 'probe b')", "N/µm", 1.5],
    ["F / (pi * (10 mm)^2 / 4)", "MPa", 120 / Math.PI],
    ["atan((a - 'probe b') / 1.5 mm)", "deg", 45],
    // A rectangular rosette's greater principal strain, and its direction.
    ["(e0 + e90) / 2 + sqrt(((e0 - e45)^2 + (e45 - e90)^2) / 2)", "µm/m", 400 * Math.SQRT2],
    ["atan2(2 * e45 - e0 - e90, e0 - e90) / 2", "°", 22.5],
  ])("%s is worked out in %s", (formula, unit, expected) => {
    const compiled = derivedChannels([{ name: "y", formula, unit }, ...SENSORS]).formulas.get("y");
    const inputs = Float64Array.from(compiled.inputs, (name) => VALUES[name]);
    expect(compiled.valueAt(inputs)).toBeCloseTo(expected, 9);
  });

  test.each([
    ["a + F", /adds or compares a length and a force/],
    ["a * a", /gives a quantity in m\^2, which cannot be in mm/],
    ["a * sin(a)", /gives sin a length/],
    ["a + c", /names "c", which is no channel/],
    ["y + a", /depends on itself: y → y/],
    ["(a + 1", /cannot be read/],
    ["0,5 * a", /decimals with a point/],
    ["-a^2 / a", /sign before a power/],
    ["a.constructor.constructor('return 1')()", /may only hold/],
    ["constructor(a)", /calls "constructor"/],
    ["3 mm", /reads no channel/],
  ])("%s is refused as the rig file is read", (formula, fault) => {
    const channels = [...SENSORS, { name: "y", formula, unit: "mm" }];
    const [{ path, message }] = rigSchema.safeParse({ name: "Rig", kind: "generic", channels }).error.issues;
    expect(path).toEqual(["channels", SENSORS.length, "formula"]);
    expect(message).toMatch(fault);
  });
});

describe("a filter", () => {
  const tone = (hz) => timesOf(4000).map((atS) => Math.sin(2 * Math.PI * hz * atS));
  const withFilter = (type, hz) => ({ rig: genericRig({ name: "y", filters: [{ type, hz }] }) });

  test.each([
    ["low-pass", Math.SQRT1_2],
    ["high-pass", Math.SQRT1_2],
    ["notch", 0],
  ])("of the type %s has its stated gain at its frequency, and no lag", async (type, gain) => {
    const { capture } = await fileCapture(fileOf({ y: tone(13) }), withFilter(type, 13));
    const errors = tone(13).map((value, row) => Math.abs(capture.vibration.values[row] - gain * value));
    expect(Math.max(...errors.subarray(1000, 3000))).toBeLessThan(0.001);
  });

  test("leaves a decay's damping true, or else spoils the run", async () => {
    const swing = tone(5).map((value, row) =>
      row < 200 ? 0 : 5 * value * Math.exp((-0.6 * (row - 200)) / RATE_HZ),
    );
    const path = fileOf({ y: noisy(swing, 0.01) });
    for (const [type, hz] of [
      ["low-pass", 20],
      ["high-pass", 1],
      ["notch", 50],
    ]) {
      const [{ decay, repeatBecause }] = (await analyseFile(path, withFilter(type, hz))).results;
      expect(repeatBecause).toBeUndefined();
      expectWithin(decay.dampingRatio.value, 0.6 / (10 * Math.PI), 1, type);
    }
    const [cut] = (await analyseFile(path, withFilter("low-pass", 5))).results;
    expect(cut.repeatBecause).toMatch(/cut into the motion at 5 Hz/);
  });

  test("that is a low-pass on one channel fakes no loss, and a high-pass gets no verdict", async () => {
    const columns = cycleThrough({ filter: "none", delayS: 0, everyRows: 1 });
    const filtered = (type, hz) => judged(columns, bearingRig(X, { ...LOAD, filters: [{ type, hz }] }));
    expectTrue(await filtered("low-pass", 3));
    expect((await filtered("high-pass", 0.01)).repeatBecause).toMatch(/cut into the steady load/);
  });
});

test("a chain's slow tension gauge gives the static tension, and no dynamic load", async () => {
  const swing = timesOf(3000).map((atS) =>
    atS < 1 ? 0 : 8 * Math.exp(-0.5 * (atS - 1)) * Math.sin(60 * (atS - 1)),
  );
  const tension = throughConverter(
    swing.map((y) => 1000 + 3 * y ** 2),
    1 / RATE_HZ,
    HX711,
  );
  const rig = rigSchema.parse({
    name: "Chain",
    kind: "chain",
    channels: [
      { ...X, unit: "mm" },
      { ...LOAD, delayMs: 200 },
    ],
    specimen: { catalogue: "08B-1" },
  });
  const [{ chain, warnings }] = (await analyseFile(fileOf({ x: noisy(swing, 0.01), load: tension }), { rig }))
    .results;
  expectWithin(chain.staticTensionN.value, 1000, 0.3);
  expect(chain.peakTensionN).toBeUndefined();
  expect(warnings.map(({ code }) => code)).toContain("tension-slow");
});
