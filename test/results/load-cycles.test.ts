import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hertzCycles } from "../../benchmarks/hertz-cycles.ts";
import {
  bilinear,
  coulomb,
  holdTruth,
  loadHold,
  loadLoops,
  loopTruth,
  sampled,
  viscous,
} from "../../benchmarks/load-loops.ts";
import { Pipeline } from "../../src/pipeline/pipeline.ts";
import { analyse } from "../../src/results/analyse.ts";
import { analysisCharts } from "../../src/results/analysis-charts.ts";
import { analysisJson } from "../../src/results/analysis-json.ts";
import { resultsCsv } from "../../src/results/export/result-tables.ts";
import { analyseFile } from "../../src/results/sources/analyse-file.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { verdictOn } from "../../src/runs/figures.ts";
import { summariseRepeats } from "../../src/runs/repeats.ts";
import { expectWithin } from "../support/close-to.ts";
import { scratchDir } from "../support/system.ts";
import { deviceTape } from "./paths.ts";

const RATE_HZ = 100;
const settings = {
  name: "Rig",
  rateHz: RATE_HZ,
  channels: [
    { name: "travel", role: "displacement", unit: "mm" },
    { name: "load", role: "force", unit: "N" },
  ],
};
const GENERIC = rigSchema.parse({ ...settings, kind: "generic" });
const BEARING = rigSchema.parse({
  ...settings,
  kind: "bearing",
  specimen: { catalogue: "6209", leastStiffnessNPerUm: 70 },
});

/** The record's rows as lines, one a sample, between two rests. */
function linesOf({ displacement, force }) {
  const rest = (row) => sampled(2, () => [1, 1], { noise: 0.0005, rateHz: RATE_HZ, seed: row }).force;
  const resting = (row) => Array.from(rest(row), (wobble) => [displacement[row] + wobble - 1, force[row]]);
  const rows = [
    ...resting(0),
    ...Array.from(force, (load, row) => [displacement[row], load]),
    ...resting(force.length - 1),
  ];
  return rows.map((row) => row.map((value) => value.toFixed(5)).join());
}

function live(rig, lines) {
  const pipeline = new Pipeline(rig);
  const outputs = [
    ...deviceTape(rig, lines, 1000 / RATE_HZ)
      .records()
      .map((record) => pipeline.take(record)),
    pipeline.end(),
  ];
  return outputs.flatMap(({ captures }) => captures).flatMap((capture) => analyse(capture, rig));
}

function inFile(lines, options) {
  const path = join(scratchDir(), "test.csv");
  writeFileSync(path, ["travel (mm),load (N)", ...lines].join("\n"));
  return analyseFile(path, { rateHz: RATE_HZ, test: "stiffness", ...options });
}

const STEPS = [0.5, 0.75, 1];
const JOINT = bilinear(400, 40, 0.25);
/** Three growing cycles of `periodS` each. */
const growing = (periodS, wave) =>
  linesOf(
    loadLoops(JOINT, {
      cycles: 3,
      wave,
      noise: 0.0005,
      rateHz: periodS * RATE_HZ,
      amplitudeAt: (cycle) => (cycle < 0 ? 0 : STEPS[Math.min(2, Math.floor(cycle))]),
    }),
  );

describe.each([
  ["bearing", BEARING],
  ["generic", GENERIC],
])("on a %s rig", (_, rig) => {
  test.each([
    [2, "sine"],
    [30, "triangle"],
  ])("reversed cycles of %i s, as a %s, are the whole loops that a file gives", async (periodS, wave) => {
    const lines = growing(periodS, wave);
    const [results, file] = [live(rig, lines), await inFile(lines)];
    expect(results.map(({ test, repeatBecause }) => [test, repeatBecause])).toEqual(
      STEPS.map(() => ["stiffness", undefined]),
    );
    results.forEach(({ stiffness }, run) => {
      const expected = file.results[run].stiffness;
      // A rig states load tests in µm, and this file in mm.
      expectWithin(1000 * stiffness.secant.value, loopTruth(JOINT, STEPS[run]).secant, 0.5, "secant");
      expectWithin(1000 * stiffness.secant.value, expected.secant.value, 0.3, "secant");
      expectWithin(stiffness.energyLost.value / 1000, expected.energyLost.value, 0.5, "energy");
    });
  });

  test("a hold of half a minute is one cycle with its creep and time constant", () => {
    const options = { holdS: 30, timeConstantS: 6, noise: 0.0005, rateHz: RATE_HZ };
    const results = live(rig, linesOf(loadHold(options)).slice(0, -150));
    const [{ stiffness, repeatBecause }] = results;
    expect([results.length, repeatBecause, stiffness.energyLost.value > 0]).toEqual([1, undefined, true]);
    expectWithin(stiffness.creep.value / 1000, holdTruth(options).creep, 1, "creep");
    expectWithin(stiffness.timeConstantS.value, 6, 1, "τ");
  });
});

test("on a generic rig, a release that rings is still a decay, though the force follows it", () => {
  const path = (atS) => {
    const x = atS < 2 ? Math.min(1, atS) : Math.exp(-0.6 * (atS - 2)) * Math.cos(6 * Math.PI * (atS - 2));
    return [x, 100 * x];
  };
  const results = live(GENERIC, linesOf(sampled(14, path, { noise: 0.0005, rateHz: RATE_HZ })));
  expect(results.map((result) => result.test)).toEqual(["decay"]);
  expectWithin(results[0].decay.frequencyHz.value, 3, 0.5);
});

test("a bearing is judged by its secant from the touch, and not at all by loops about a mean load", async () => {
  const hertz = (x) => Math.sign(x) * 5000 * (Math.max(0, Math.abs(x) - 0.02) / 0.06) ** 1.5;
  const cycled = async (meanMm, amplitudeMm) => {
    const path = (atS) =>
      [(x) => x, hertz].map((of) => of(meanMm + amplitudeMm * Math.sin((Math.PI * atS) / 2)));
    const { displacement, force } = sampled(12, path, { noise: 0.0005, rateHz: RATE_HZ });
    const [result] = (
      await inFile(
        Array.from(force, (load, row) => `${displacement[row]},${load}`),
        { rig: BEARING },
      )
    ).results;
    return { secant: result.stiffness.secant.value, verdict: verdictOn(result, BEARING.specimen)?.outcome };
  };
  // Across the clearance 62.5 N/µm, and from the touch 83.3.
  expect(await cycled(0, 0.08)).toEqual({ secant: expect.closeTo(62.5, 0), verdict: "pass" });
  expect((await cycled(0.07, 0.01)).verdict).toBeUndefined();
});

test("a file's loops reach the JSON, the CSV and the charts, and the one drawn is the one that the figures are of", async () => {
  const analysis = await inFile(growing(2, "sine"));
  const { stiffness, cycles } = analysisJson(analysis);
  expect(stiffness.lossFactor).toEqual(cycles[2].lossFactor);
  expect(resultsCsv([analysis]).split("\n")[0]).toMatch(
    /loop amplitude,u loop amplitude.*loss factor,u loss factor/,
  );
  const charts = analysisCharts(analysis);
  expect(charts.map(({ title }) => title)).toEqual([
    "Load cycle of run 3",
    "All load cycles",
    "Peak-to-peak stiffness of each cycle",
    "Energy lost of each cycle",
    "Loss factor η of each cycle",
  ]);
  expect(charts[2].series[0].x).toEqual(STEPS.map((step) => expect.closeTo(step, 2)));
});

test("a steady test runs along the cycle's number, and a hold draws its creep", async () => {
  const steady = await inFile(
    linesOf(loadLoops(viscous(100, 0), { cycles: 4, noise: 0.0005, rateHz: RATE_HZ })),
  );
  expect(analysisCharts(steady)[2].series[0].x).toEqual([1, 2, 3, 4]);
  for (const [rampS, titles] of [
    [1, ["Load cycle of run 1", "Creep of run 1", "Stiffness against load"]],
    [0.01, ["Creep of run 1"]],
  ]) {
    const held = await inFile(
      linesOf(loadHold({ rampS, unloads: false, noise: 0.0005, rateHz: RATE_HZ })).slice(0, -201),
    );
    expect(analysisCharts(held).map(({ title }) => title)).toEqual(titles);
    expectWithin(analysisJson(held).stiffness.timeConstantS.value, 4, 1);
  }
});

test("friction loops that reach one load are repeats only at one amplitude", async () => {
  const amplitudeAt = (cycle) => (cycle < 2 ? 0.5 : 1);
  const record = loadLoops(coulomb(0, 50), { cycles: 4, noise: 0.0005, rateHz: RATE_HZ, amplitudeAt });
  const groups = summariseRepeats((await inFile(linesOf(record))).results);
  expect(groups.map(({ runs }) => runs.map(({ run }) => run))).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test("the loss of a viscous loop, and the pauses between stored cycles, are not taken for a sensor's lag", async () => {
  const sampling = { noise: 0.0005, rateHz: RATE_HZ };
  const { stiffness } = await inFile(
    linesOf(loadLoops(viscous(100, 0.2), { cycles: 3, ...sampling })).slice(201, -201),
  );
  expect([stiffness.warnings, stiffness.lossFactor.u < 0.002]).toEqual([[], true]);

  const { timeS, displacement, force } = hertzCycles({ samples: 100, noise: 0.002, hysteresis: 0.1 });
  const rows = [0, 1, 2].flatMap((block) =>
    Array.from(timeS, (atS, row) => `${atS + 60 * block},${displacement[row] + 40 * block},${force[row]}`),
  );
  const path = join(scratchDir(), "stored.csv");
  writeFileSync(path, ["time (s),travel (µm),load (N)", ...rows].join("\n"));
  const { results } = await analyseFile(path, { test: "stiffness" });
  expect(results).toHaveLength(3);
  for (const {
    stiffness: { secant },
    warnings,
  } of results) {
    expectWithin(secant.value, 5000 / 60, 1.5);
    expect([warnings, secant.u < 2]).toEqual([[], true]);
  }
});
