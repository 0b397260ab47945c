import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { openTape } from "../../src/bench/replay/tape.ts";
import { formatMeasured } from "../../src/core/number-text.ts";
import { analyseDropped, keepDropped } from "../../src/dashboard/work/dropped-file.ts";
import { compareSelection, reportSelection } from "../../src/dashboard/work/selection.ts";
import { statedDate } from "../../src/formats/stated-date.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { correctSession } from "../../src/results/archive/correct-session.ts";
import { outlineOf, windowResults } from "../../src/results/archive/look-back.ts";
import { countOnce } from "../../src/results/compare/count-once.ts";
import { exportResults } from "../../src/results/export/export.ts";
import { sessionReport } from "../../src/results/report/report.ts";
import { readSources } from "../../src/results/sources/read-sources.ts";
import { annotate } from "../../src/storage/annotations.ts";
import { resultLines } from "../../src/storage/influx/schema.ts";
import { packSession } from "../../src/storage/session-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { summariseSession } from "../../src/storage/session-summary.ts";
import { pluckCsv } from "../support/campaign.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { viscousCsv } from "../support/recording-files.ts";
import { ROOT, scratchDir } from "../support/system.ts";

function saved(name, content) {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}

const json = async (command, ...args) =>
  JSON.parse((await runInThisProcess(command, [...args, "--json"])).stdout);
const imported = (file, dataDir, ...flags) => json("import", file, "--data-dir", dataDir, ...flags);
const resultsOf = async (dir) => (await openSession(dir)).results();
/** All that a comparison found, without the names of its sources. */
const modelsOf = ({ comparisons }) =>
  JSON.stringify(comparisons[0].models, (key, value) => (key === "set" ? undefined : value));
const bareDecay = () => viscousCsv().replace(/^.*,/gm, "");

/** Two cycles to 2 mm of a spring of 3 kN/mm, with no units in the file. */
function springCsv() {
  const travel = Array.from({ length: 801 }, (_, row) => 2 - Math.abs((row % 400) - 200) / 100);
  const rows = travel.map((mm, row) => `${row / 100},${mm},${3 * mm + 0.001 * Math.sin(row * row)}`);
  return ["time (s),a,b", ...rows].join("\n");
}

test("a file keeps its bytes, its choices and analyze's results, and a second import adds nothing", async () => {
  const [file, dataDir] = [saved("bare.txt", bareDecay()), scratchDir()];
  utimesSync(file, 0, new Date("2021-06-07T08:09:10Z"));
  const flags = ["--rate", 1000, "--from", 0.1, "--band", "10,30"];
  const kept = await imported(file, dataDir, ...flags, "--serial", "A17", "--factor", "lubricant=oil");
  expect(kept).toMatchObject({
    ...{ outcome: "imported", runs: 1, serial: "A17", factors: { lubricant: "oil" } },
    ...{ startedAt: "2021-06-07T08:09:10.000Z", original: { name: "bare.txt", datedBy: "modification" } },
  });
  const { decays } = await json("analyze", file, ...flags);
  expectWithin(decays[0].frequencyHz.value, 20, 0.1);
  expect((await json("analyze", kept.session)).decays).toEqual(decays);
  expect((await resultsOf(kept.session))[0].decay.dampingRatio).toEqual(decays[0].dampingRatio);
  expect((await readSessionRecording(await openSession(kept.session))).timeS).toHaveLength(2000);
  const sha256 = createHash("sha256").update(readFileSync(file)).digest("hex");
  expect(await sessionReport(kept.session)).toContain(`${sha256} (bare.txt)`);

  const copy = saved("renamed.txt", readFileSync(file));
  expect(await imported(copy, dataDir, ...flags)).toMatchObject({ outcome: "already-here", id: kept.id });
  expect(readdirSync(dataDir)).toHaveLength(1);

  // A colleague has the first revision, and is then sent the one with the rate put right.
  const [theirs, packed] = [
    scratchDir(),
    async () => saved("s.rigscope", await buffer(packSession(kept.session))),
  ];
  await imported(await packed(), theirs);
  expect(await imported(file, dataDir, "--rate", 500, "--from", 0.1)).toMatchObject({
    outcome: "revised",
    revision: 2,
  });
  const { session: dir } = await imported(await packed(), theirs);
  expect(readFileSync(join(dir, "original.bin"))).toEqual(readFileSync(file));
  expectWithin((await resultsOf(dir))[0].decay.frequencyHz.value, 10, 0.1);
  expect((await outlineOf({ dataDir: theirs, dir })).durationS).toBeCloseTo(3.998);
  expect((await outlineOf({ dataDir: theirs, dir, revision: 1 })).durationS).toBeCloseTo(1.999);

  writeFileSync(join(dir, "original.bin"), "1\n2\n");
  await expect(json("analyze", dir)).rejects.toThrow("is not the file that was imported");
});

test("a file with no run leaves nothing behind, and costs the others nothing", async () => {
  const dataDir = scratchDir();
  const files = [saved("empty.csv", ""), saved("good.csv", viscousCsv())];
  const { status, stdout, stderr } = await runInThisProcess("import", [
    ...files,
    "--data-dir",
    dataDir,
    "--date",
    "2020-02-29",
  ]);
  expect([status > 0, readdirSync(dataDir).length]).toEqual([true, 1]);
  expect(stderr).toContain("empty.csv: It is empty");
  expect(stdout).toMatch(/1 run, dated 2020-02-29 12:00.*as it was given/);
  await expect(imported(files[1], dataDir, "--date", "2021-02-29")).rejects.toThrow("Give a date");
});

test("a load test keeps its units in tables, a window and a correction, and goes to InfluxDB in N and µm", async () => {
  const [file, dataDir] = [saved("spring.csv", springCsv()), scratchDir()];
  const flags = ["--signal", "a", "--force", "b", "--signal-unit", "mm", "--force-unit", "kN"];
  const { session: dir } = await imported(file, dataDir, ...flags);
  const session = await openSession(dir);
  const [first] = await session.results();
  expectWithin(first.stiffness.secant.value, 3, 0.2);
  expect(await text(exportResults(dir, { format: "csv" }))).toMatch(/,kN,mm/);
  expect(await sessionReport(dir)).not.toContain("N/µm");
  expect((await windowResults({ dataDir, dir }, { fromS: 0, toS: 4.01 }))[0].units).toEqual(first.units);

  const source = { manifest: session.manifest, revision: (await session.revisions())[0], superseded: false };
  const field = (result, name) =>
    RegExp(`[ ,]${name}=([^, ]+)`).exec(resultLines(source, result, { notes: [] }).at(-1))?.[1];
  expectWithin(Number(field(first, "greatest_load")), 6000, 0.5);
  expect(field({ ...first, units: {} }, "secant")).toBeUndefined();

  await correctSession(dir, [{ name: "b", unitsPerCount: 1.5, relativeU: 0.02 }], "The load cell was wrong");
  const { secant } = (await session.results())[0].stiffness;
  expectWithin(secant.value, 4.5, 0.2);
  expectWithin(secant.u, 0.09, 5);
  expect((await json("analyze", dir)).stiffness.units).toEqual({ force: "kN", displacement: "mm" });
});

test("a load test with no units, and a time column of Unix seconds or a board's microseconds, are kept", async () => {
  const withTime = (heading, of) =>
    springCsv()
      .replace("time (s)", heading)
      .replace(/^[\d.]+/gm, (timeS) => of(Number(timeS)));
  const keep = (csv) => imported(saved("spring.csv", csv), scratchDir(), "--signal", "a", "--force", "b");
  const unix = await keep(withTime("time (s)", (timeS) => 1_600_000_000 + timeS));
  expect(unix).toMatchObject({ runs: 2, startedAt: "2020-09-13T12:26:40.000Z" });
  expect((await resultsOf(unix.session))[0].units).toEqual({});
  const board = await keep(withTime("time (us)", (timeS) => Math.round(1_600_000_000 + 1e6 * timeS)));
  expect(board.original.datedBy).toBe("modification");
});

test("Compare and its report hold to the column, units, film and frame that were kept", async () => {
  const film = { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 };
  const ramps = Array(3).fill({ kind: "ramp", forceN: 14_700, seconds: 2 });
  const plant = new BearingPlant({ support: { film } });
  const { displacementM, forceN } = samplePlant(plant, ramps, { seed: 1, rateHz: 200 });
  const rows = Array.from(forceN, (loadN, row) =>
    [1e3 * displacementM[row] + 4e-6 * loadN, 1e3 * displacementM[row], loadN / 1e3].join(),
  );
  const [file, dataDir] = [
    saved("bearing.csv", ["Displacement (mm),probe,load", ...rows].join("\n")),
    scratchDir(),
  ];
  const choices = {
    ...{ signal: "probe", signalUnit: "mm", force: "load", forceUnit: "kN", rateHz: 200, specimen: "6209" },
    ...{ mounting: { film }, frame: { complianceUmPerKn: 1, relativeU: 0 } },
  };
  const opened = await analyseDropped(file, choices);
  const { session } = await keepDropped(dataDir, file, choices);
  const selection = { sources: [{ path: join(dataDir, session) }], shared: [], tables: [], fit: true };
  expect(modelsOf(opened.comparison)).toContain('"verdict":"agrees"');
  expect(modelsOf(await compareSelection(selection))).toBe(modelsOf(opened.comparison));
  expect(await reportSelection(selection)).toContain(formatMeasured(opened.stiffness.secant));

  const { warnings } = await analyseDropped(file, { ...choices, mounting: undefined, frame: undefined });
  expect(warnings.map(({ code }) => code)).toEqual(["assumed-film", "assumed-frame"]);
});

test("a file, its imports and their replay count once, with the choices that were confirmed", async () => {
  const file = saved("decay.csv", viscousCsv());
  const { session: ours } = await imported(file, scratchDir(), "--from", 0.25);
  const { session: theirs } = await imported(file, scratchDir(), "--rate", 500, "--from", 0.25);
  const { sources } = await readSources([file, ours, theirs].map((path) => ({ path })));
  const replay = { ...sources[0], id: "replay", file: undefined, replayOf: (await openTape(ours)).replay.of };
  const counted = (measurements) =>
    countOnce(measurements).sets.flatMap(({ label, results }) => results.map(() => label));
  expect(counted([replay, ...sources])).toEqual([ours]);
  expect(counted([replay, sources[2]])).toEqual([theirs]);

  await annotate(ours, { kind: "exclude", run: 1, reason: "Knocked" });
  expect(counted((await readSources([file, ours].map((path) => ({ path })))).sources)).toEqual([]);
});

test("a chain's span is asked for, and holds when the session is compared", async () => {
  const file = saved("chain.csv", pluckCsv({ tensionN: 500, seed: 4 }));
  const chain = ["--specimen", "PR-12.7-1820-1"];
  for (const [command, ...flags] of [["analyze"], ["compare"], ["import", "--data-dir", scratchDir()]]) {
    const { stdout } = await runInThisProcess(command, [file, ...chain, ...flags]);
    expect(stdout.replace(/\s+/g, " ")).toMatch(/Assumed a span of 49 joints.*--joints/);
  }
  const { session, warnings } = await imported(file, scratchDir(), ...chain, "--joints", 37);
  expect(warnings).toEqual([]);
  const compared = async (...args) => modelsOf(await json("compare", ...args));
  const [at37, at49] = [await compared(file, ...chain, "--joints", 37), await compared(file, ...chain)];
  expect(at37).not.toEqual(at49);
  expect(await compared(session)).toEqual(at37);
  expect(await compared(session, ...chain, "--joints", 49)).toEqual(at49);
});

test.for([
  ["Date\t2013/02/19\nTime\t09:51:40,727\n", "2013-02-19T09:51:40"],
  ["# Calibrated 2019-01-01\n2022-05-06T07:08:09+02:00,1.5\n", "2022-05-06T05:08:09Z"],
  ["Datum;05.03.2021\n", "2021-03-05T12:00"],
  ["Test date: 3/25/2020 1:05:00 PM\n", "2020-03-25T13:05"],
  ["18-Apr-16 13:49:58\n", "2016-04-18T13:49:58"],
  ["MATLAB 5.0 MAT-file, Created on: Tue Mar  3 10:11:12 2015", "2015-03-03T10:11:12"],
  ["Date: 03/04/2020\n", undefined],
  ["1.5,2019.25\n1904-01-01 00:00:00", undefined],
])("%j is dated %s", ([head, date]) => {
  expect(statedDate(Buffer.from(head))).toEqual(date && new Date(date));
});

// The fixture is the spring above, imported as N and mm and again as kN and mm. It must never be made again.
test("a session of format 3 still opens, and gives its results again", async () => {
  const path = join(ROOT, "test/fixtures/session-v3.rigscope");
  const session = await openSession(path);
  expect(await summariseSession(session)).toMatchObject({
    revision: 2,
    runs: 2,
    original: { name: "spring.csv" },
  });
  expect((await readSessionRecording(session)).channels[1].unit).toBe("kN");
  expectWithin((await json("analyze", path)).stiffness.secant.value, 3, 0.2);
});
