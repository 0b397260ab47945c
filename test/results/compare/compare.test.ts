import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { compareMeasurements } from "../../../src/results/compare/compare.ts";
import { readOwnModel } from "../../../src/results/compare/own-models.ts";
import { saveSpecimen } from "../../../src/results/compare/save-specimen.ts";
import { expandFolders, readSources } from "../../../src/results/sources/read-sources.ts";
import { readSharedSource } from "../../../src/results/sources/shared-source.ts";
import { specimenSchema } from "../../../src/rig/specimen-schema.ts";
import { annotate } from "../../../src/storage/annotations.ts";
import { syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { addRevision } from "../../../src/storage/revisions.ts";
import { openSession } from "../../../src/storage/session-reader.ts";
import { bearingSet, chainSet, compared, estimateOf, pluckCsv } from "../../support/campaign.ts";
import { runCli, runCliJson } from "../../support/cli.ts";
import { expectWithin } from "../../support/close-to.ts";
import { runInThisProcess } from "../../support/command.ts";
import { startInflux } from "../../support/influx.ts";
import { storeSet } from "../../support/sessions-with-results.ts";
import { ROOT, scratchDir } from "../../support/system.ts";

const physical = chainSet();
const example = (name) => join(ROOT, "examples/models", name);

const jsonOf = async (name, args) => JSON.parse((await runInThisProcess(name, [...args, "--json"])).stdout);

function written(name, text) {
  const path = join(scratchDir(), name);
  writeFileSync(path, text);
  return path;
}

function ownCatalogue(text) {
  const path = written("catalogue.yaml", text);
  vi.stubEnv("RIGSCOPE_CATALOGUE", path);
  onTestFinished(() => vi.unstubAllEnvs());
  return path;
}

test("excluded runs, replays and copies are each counted once at most", async () => {
  const dataDir = scratchDir();
  const { id } = await storeSet(join(dataDir, "b original"), physical);
  cpSync(join(dataDir, "b original"), join(dataDir, "a copy"), { recursive: true });
  await annotate(join(dataDir, "b original"), { kind: "exclude", run: 2, reason: "A knock" });
  // A replay under a corrected calibration has other figures, and is still no new measurement.
  await storeSet(join(dataDir, "c replay"), chainSet({ tensionsN: [1000], seed: 2 }), { replayOf: id });
  await storeSet(join(dataDir, "d lone replay"), chainSet({ tensionsN: [1000], seed: 3 }), {
    replayOf: "elsewhere",
  });

  const { sources } = await readSources((await expandFolders([dataDir])).map((path) => ({ path })));
  const { comparisons, warnings } = compareMeasurements(sources);
  expect(comparisons[0].sets.map(({ runs }) => runs)).toEqual([3, 1]);
  expect(warnings.map(({ message }) => message).join()).toMatch(
    /c replay replays.*1 run excluded, 3 runs counted already/,
  );
});

test("neither a replay nor an old copy displaces a recalibrated original, on this bench or another", async (context) => {
  const influx = influxSettings((await startInflux(context)).env);
  const [dataDir, copy] = [scratchDir(), join(scratchDir(), "copy")];
  const [original, replay] = ["original", "replay"].map((name) => join(dataDir, name));
  const { id, rig } = await storeSet(original, physical);
  const replayed = await storeSet(replay, physical, { replayOf: id });
  cpSync(original, copy, { recursive: true });
  await addRevision(await openSession(original), { reason: "Recalibrated", rig }, physical.results);
  await annotate(original, { kind: "exclude", run: 2, reason: "A knock" });
  await syncOnce(dataDir, influx);

  const { sources } = await readSources([original, replay, copy].map((path) => ({ path })));
  const shared = await Promise.all([id, replayed.id].map((each) => readSharedSource(influx, each)));
  for (const right of [sources[0], shared[0]]) {
    for (const stale of [sources[1], sources[2], shared[1]]) {
      const { comparisons } = compareMeasurements([{ ...stale, label: "stale" }, right], { fit: [] });
      expect(comparisons[0].sets).toEqual([{ label: right.label, runs: 3 }]);
    }
  }
});

test("`compare` judges files with no gauge, and saves a specimen that `model chain` can use", async () => {
  ownCatalogue("version: 1\n");
  const tensionsN = [500, 750, 1000];
  const files = tensionsN.map((tensionN, seed) =>
    written(
      `${tensionN}.csv`,
      pluckCsv({ tensionN, seed, mode: "published", span: { friction: 0.08 } }, { gauge: false }),
    ),
  );
  const flags = ["--specimen", "PR-12.7-1820-1", ...tensionsN.flatMap((tensionN) => ["--tension", tensionN])];
  const { comparisons, saved } = await jsonOf("compare", [...files, ...flags, "--save", "Цепь: №2"]);
  expect(comparisons[0].models.map(({ verdict }) => verdict)).toEqual(["agrees", "disagrees", "disagrees"]);

  const state = ["--tension", 1000, "--amplitude", 0.015];
  const { absorption } = await jsonOf("model", ["chain", "--chain", saved.name, ...state]);
  expectWithin(absorption.published, 0.8 * 2.7741, 5);
});

test("`compare` says which limit the points break, and passes on a doubt about the file", async () => {
  const path = written("slack.csv", `${pluckCsv({ tensionN: 500 }, { gauge: false })}\nStopped by user`);
  const { comparisons, warnings } = await jsonOf("compare", [
    path,
    "--specimen",
    "PR-12.7-1820-1",
    "--tension",
    100,
  ]);
  expect(comparisons[0].models[0].summary).toMatch(/tensions of 250 to 1000 N/);
  expect(warnings.map(({ code }) => code)).toContain("skipped-lines");
});

test("`compare` asks for the specimen of a file", async () => {
  const attempt = runInThisProcess("compare", [written("pluck.csv", pluckCsv({}))]);
  await expect(attempt).rejects.toThrow(/Add --specimen NAME or --rig FILE/);
});

test("saving keeps the catalogue's comments and entries, and replaces one only when told", async () => {
  const path = ownCatalogue(
    "# Ours.\nbearings:\n  old: { balls: 9, ballDiameterMm: 8, outerDiameterMm: 52, widthMm: 15 }\n",
  );
  const chain = compared([physical]);
  await saveSpecimen(chain, "worn");
  await saveSpecimen(compared([bearingSet({ support: { clearanceUm: 0 } })]), "tight");
  await expect(saveSpecimen(chain, "worn")).rejects.toThrow(/already/);
  await expect(saveSpecimen(chain, "old", { replace: true })).rejects.toThrow(/already/);
  await saveSpecimen(chain, "worn", { replace: true });

  expect(readFileSync(path, "utf8")).toMatch(/# Ours.*old:.*Fitted to 4 SIMULATED runs/s);
  const worn = specimenSchema.parse({ catalogue: "worn" });
  expectWithin(worn.friction, 0.1, 5);
  // E·A·π²/4 of the plant, in place of the published chain's own stretch.
  expectWithin(worn.dynamicLoadFit.k[3], 1.3817e6, 3);
  // Nine balls in pure Hertz contact put 4.37/z of the load on the lowest, where the formula takes 5/z.
  expect(specimenSchema.parse({ catalogue: "tight" }).preloadFactor).toBeLessThan(0.97);
});

test("the values of a rejected model are never saved", async () => {
  ownCatalogue("version: 1\n");
  await expect(
    saveSpecimen(compared([bearingSet({ support: { clearanceUm: 40 } })]), "loose"),
  ).rejects.toThrow(/No model agrees/);
  // The peak tensions give k₁…k₆ whatever the verdict.
  const twoRuns = { ...physical, results: physical.results.slice(-2) };
  await expect(saveSpecimen(compared([twoRuns]), "early")).rejects.toThrow(/No model agrees/);
});

test("with the fit off, values that agree are saved as they were given", async () => {
  ownCatalogue("version: 1\n");
  const { origin } = await saveSpecimen(compared([physical], { fit: [] }), "checked");
  expect(origin).toMatch(/Nothing was fitted.*energy balance model agrees/);
  expect(specimenSchema.parse({ catalogue: "checked" }).friction).toBe(0.1);
});

test("a saved specimen stays with the data, and the working folder's are still read", async () => {
  const [dataDir, elsewhere] = [scratchDir(), scratchDir()];
  await storeSet(join(dataDir, "monday"), physical);
  const { saved } = await runCliJson(["compare", join(dataDir, "monday"), "--save", "ours"], {
    cwd: scratchDir(),
  });
  expect(saved.path).toBe(join(dataDir, "rigscope-catalogue.yaml"));

  writeFileSync(
    join(elsewhere, "rigscope-catalogue.yaml"),
    "chains:\n  old: { pitchMm: 12.7, pinDiameterMm: 4, massKgPerM: 1 }\n",
  );
  const { stderr } = await runCli(["model", "chain", "--chain", "none", "--data-dir", dataDir], {
    cwd: elsewhere,
  });
  expect(stderr).toMatch(/chains \(.*old, ours\)/);
});

test("the example table is accepted on the plant that it describes, and rejected on the other", async () => {
  const ownModels = [await readOwnModel(example("elastic-string.csv"))];
  const own = (set) => compared([set], { ownModels }).models[2];
  expect(own(physical)).toMatchObject({
    name: "elastic-string",
    verdict: "agrees",
    asGiven: { verdict: "agrees" },
  });
  expect(own(chainSet({ plant: { mode: "published" } })).verdict).toBe("disagrees");
});

test("a module's parameters are fitted, linear or not", async () => {
  const path = written(
    "string.mjs",
    `export default { kind: "chain", parameters: { scale: 0.001, stretchN: 4e5 },
      predict: ({ relativeAmplitude: y, tensionN }, { scale, stretchN }) =>
        y < 0.005 ? undefined : (scale * tensionN) / (y * (tensionN + stretchN * y * y)) };`,
  );
  const ownModels = await Promise.all([path, example("power-law.mjs")].map(readOwnModel));
  const [, , string, powerLaw] = compared([physical], { ownModels }).models;
  expect(string.verdict).toBe("agrees");
  expectWithin(estimateOf(string, "scale").fitted.value, (32 * 0.1 * 4.45) / (Math.PI * 609.6), 2);
  expectWithin(estimateOf(string, "stretchN").fitted.value, 1.3817e6, 2);
  // ψ falls as 1/ȳ where the static tension rules and as 1/ȳ³ where the stretch does.
  expect(Math.abs(estimateOf(powerLaw, "amplitudePower").fitted.value + 2)).toBeLessThan(1);
});

test("a parameter that the campaign does not vary leaves the others sound", async () => {
  const ownModels = [await readOwnModel(example("power-law.mjs"))];
  const oneTension = { ...physical, results: physical.results.slice(-1) };
  const [, , powerLaw] = compared([oneTension], { ownModels }).models;
  expect(estimateOf(powerLaw, "tensionPower").fitted).toBeUndefined();
  expect(powerLaw.fitted.rmsResidual).toBeLessThan(0.02);
});

test("a bearing's table may use semicolons, decimal commas and headings spelt another way", async () => {
  const path = written("hertz.csv", "Load (N);secant_n_per_um\n1000;78,77\n5000;134,35\n14700;191,96\n");
  const { predict } = await readOwnModel(path);
  expectWithin(predict({ loadN: 8000, bearing: {} }), 134.35 * Math.cbrt(8 / 5), 0.2);
  expect(predict({ loadN: 900, bearing: {} })).toBeUndefined();
});

test.for([
  ["columns.csv", "x,y\n1,2\n2,3\n3,4\n", /needs the columns relativeAmplitude/],
  ["negative.csv", "relativeAmplitude,absorption\n0.01,0.5\n0.02,-1\n0.03,0.1\n", /row 2.*above zero/],
  ["broken.mjs", "export default {", /does not load/],
  ["bare.mjs", "export const kind = 1;", /no default export/],
  ["lazy.mjs", 'export default { kind: "chain" };', /predict must be a function/],
  [
    "throws.mjs",
    'export default { kind: "chain", predict: (state) => state.no.such };',
    /"throws" failed at tensionN/,
  ],
])("the faulty model %s gets a plain reason", async ([name, text, reason]) => {
  const attempt = async () => compared([physical], { ownModels: [await readOwnModel(written(name, text))] });
  await expect(attempt()).rejects.toMatchObject({ name: "RigError", message: expect.stringMatching(reason) });
});
