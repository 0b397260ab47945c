import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSession } from "../../src/storage/session-reader.ts";
import { pluckCsv } from "../support/campaign.ts";
import { runCli, runCliJson } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { viscousCsv } from "../support/recording-files.ts";
import { ROOT, scratchDir } from "../support/system.ts";

function fileOf(name, content) {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}

const analyze = (...args) => runInThisProcess("analyze", args);
const analyzeJson = async (...args) => JSON.parse((await analyze(...args, "--json")).stdout);
const MEASURED = { value: expect.any(Number), u: expect.any(Number) };

test("--json prints one document with the promised fields and the true frequency and damping", async () => {
  const { decays, assumptions, simulated } = await runCliJson([
    "analyze",
    fileOf("Щипок 1.csv", viscousCsv()),
  ]);
  expect(decays).toMatchObject([
    { law: "viscous", unit: "mm", logDecrement: MEASURED, absorption: MEASURED, warnings: [] },
  ]);
  expect(decays[0].points[0]).toMatchObject({
    amplitude: expect.any(Number),
    absorption: MEASURED,
    frequencyHz: expect.any(Number),
  });
  expect(decays[0].curve[0]).toMatchObject({ amplitude: expect.any(Number), absorption: MEASURED });
  // Noise of 0.2 % over 2000 samples leaves a tenth of these.
  expectWithin(decays[0].frequencyHz.value, 20, 0.05);
  expectWithin(decays[0].dampingRatio.value, 0.02, 1);
  expect([assumptions.join(" "), simulated]).toEqual([
    expect.stringMatching(/1000 samples a second.*"x" in mm/),
    false,
  ]);
});

test("a file with no decay exits with 2 and one line, and prints no document", async () => {
  const { status, stdout, stderr } = await runCli([
    "analyze",
    fileOf("still.csv", viscousCsv({ amplitude: 0 })),
    "--json",
  ]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^.*still\.csv: .*\n$/);
});

test("the summary rounds each figure to its uncertainty, and a doubt about the file stands on the decay", async () => {
  const path = fileOf("a.csv", `${viscousCsv()}Battery low\n`);
  expect((await analyze(path)).stdout).toMatch(
    /frequency +(19\.99|20\.00)\d{2,3} ± 0\.0+\d\d Hz[^]*Warnings\n.*Battery low/,
  );
  expect((await analyzeJson(path)).decays[0].warnings).toMatchObject([{ code: "skipped-lines" }]);
});

test("a correction that does not apply is said to be unused", async () => {
  const { warnings } = await analyzeJson(
    fileOf("pluck.csv", viscousCsv()),
    "--tension",
    500,
    "--frame-compliance",
    0.1,
  );
  expect(warnings.map(({ code }) => code)).toEqual(["option-unused", "option-unused"]);
});

test("a load test gives its stiffness and each cycle, in the file's units and less the frame's give", async () => {
  const rows = Array.from({ length: 601 }, (_, row) => 100 - Math.abs((row % 200) - 100)).map(
    (load) => `${load / 50},${load}`,
  );
  const path = fileOf("spring.csv", `Extension (mm),Load (N)\n${rows.join("\n")}`);
  const { stiffness, cycles } = await analyzeJson(path, "--test", "stiffness", "--frame-compliance", "0,01");
  expect([cycles.length, stiffness.units]).toEqual([3, { force: "N", displacement: "mm" }]);
  // 0.02 mm/N in all, of which the frame has half.
  for (const name of ["slope", "secant", "tangent"]) expectWithin(stiffness[name].value, 100, 0.1, name);
});

test("a reference run in other units is converted", async () => {
  const ramp = (header, perNewton, newtons) =>
    [header, ...Array.from({ length: 200 }, (_, n) => `${n * perNewton},${n * newtons}`)].join("\n");
  // 100 N/mm in series with a frame of 400 N/mm is 80 N/mm.
  const blank = fileOf("blank.csv", ramp("Travel (µm),Load (kN)", 1000 / 400, 1e-3));
  const { stiffness } = await analyzeJson(
    fileOf("test.csv", ramp("Travel (mm),Load (N)", 1 / 80, 1)),
    "--reference",
    blank,
  );
  expect(stiffness.slope.value).toBeCloseTo(100, 2);
});

test("--rig adds the chain's tension and both models to a file's decay", async () => {
  const path = fileOf("pluck.csv", pluckCsv({ tensionN: 500, seed: 4 }));
  const [{ chain }] = (await analyzeJson(path, "--rig", join(ROOT, "examples/rigs/chain.yaml"))).decays;
  expectWithin(chain.staticTensionN.value, 500, 1);
  expect(chain.curve.some(({ published, energyBalance }) => published > 0 && energyBalance > 0)).toBe(true);
});

test("a rig's stated clock uncertainty enters the frequency", async () => {
  const rig = fileOf("rig.yaml", "name: Beam\nkind: generic\nclockRelativeU: 0.01\n");
  const [{ frequencyHz }] = (await analyzeJson(fileOf("a.csv", viscousCsv()), "--rig", rig)).decays;
  expectWithin(frequencyHz.u, 0.01 * frequencyHz.value, 1);
});

test("--rig gives a bearing's stiffness in N/µm, less its frame's give, with the verdict against [C]", async () => {
  const rows = Array.from({ length: 101 }, (_, row) => `${row / 1000},${row / 20}`);
  const path = fileOf("bearing.csv", `Travel (mm),Load (kN)\n${rows.join("\n")}`);
  const { stiffness } = await analyzeJson(path, "--rig", join(ROOT, "examples/rigs/bearing.yaml"));
  // 20 µm/kN in all, of which the frame has 1; the rig asks for 70 N/µm.
  expectWithin(stiffness.slope.value, 1000 / 19, 0.1);
  expect(stiffness.verdict.outcome).toBe("fail");
});

test("several files give one table and one CSV, and a bad one costs only its own row", async () => {
  const paths = [
    fileOf("a.csv", viscousCsv()),
    fileOf("bad.csv", "no data"),
    fileOf("b.csv", viscousCsv({ frequencyHz: 31 })),
  ];
  const out = join(scratchDir(), "results.csv");
  const { status, stdout, stderr } = await analyze(...paths, "--out", out, "--european");
  expect(status).toBe(2);
  expect(stderr).toMatch(/\[2\/3\].*\n.*bad\.csv: .*no rows of numbers.*\n\[3\/3\]/);
  expect(stdout).toMatch(/frequency, Hz.*\n.*a\.csv .* (19\.99|20\.00).*\n.*b\.csv .* (30\.99|31\.00)/);
  expect(readFileSync(out, "utf8").trim().split("\n")).toHaveLength(3);
});

test("a wildcard is expanded where the shell has not done it", async () => {
  const folder = scratchDir();
  for (const name of ["a (1).csv", "a (2).CSV", "b.csv"]) writeFileSync(join(folder, name), viscousCsv());
  expect((await analyzeJson(join(folder, "a (*).csv"))).files).toMatchObject([
    { decays: [{}] },
    { decays: [{}] },
  ]);
});

test("--plot draws the decay, its fit, the residual, the spectrum and ψ, and keeps a name as text", async () => {
  const path = fileOf("a.csv", viscousCsv().replace("x (mm)", "<b>x</b> (mm)"));
  const [page, picture] = ["a.html", "a.png"].map((name) => join(scratchDir(), name));
  await analyze(path, "--plot", page);
  await analyze(path, "--plot", picture);
  expect(readFileSync(page, "utf8")).toMatch(
    /Decay and fit[^]*Residual[^]*Spectrum[^]*Absorption against amplitude/,
  );
  expect(readFileSync(page, "utf8")).not.toContain("<b>");
  expect(readFileSync(picture).toString("latin1", 1, 4)).toBe("PNG");
});

test.each([
  [["--band", "10,4"], /lower frequency first/],
  [["--from", "2", "--to", "1"], /not after/],
  [["--plot", "a.bmp"], /\.svg, \.png or \.html/],
  [["--run", "9"], /Run 9/],
])("%j is refused with the way to mend it", async (flags, message) => {
  await expect(analyze(fileOf("a.csv", viscousCsv()), ...flags)).rejects.toThrow(message);
});

test("no output is written over its own source", async () => {
  const path = fileOf("a.csv", viscousCsv());
  await expect(analyze(path, "--out", path)).rejects.toThrow(/would destroy/);
  await expect(runInThisProcess("export", [path, "--out", path])).rejects.toThrow(/would destroy/);
  expect(readFileSync(path, "utf8")).toBe(viscousCsv());
});

test("a session gives what it gave live, and its export gives the same again as a file", async () => {
  const [session, csv, results] = ["session", "samples.csv", "results.json"].map((name) =>
    join(scratchDir(), name),
  );
  await runInThisProcess("simulate", ["chain", "--speed", "max", "--runs", "2", "--out", session]);
  const live = await (await openSession(session)).results();

  const { decays, simulated } = await analyzeJson(session);
  expect(simulated).toBe(true);
  expect(decays.slice(0, 2).map(({ absorption, chain }) => [absorption, chain])).toEqual(
    live.slice(0, 2).map(({ decay, chain }) => [decay.absorption, chain]),
  );
  const window = await analyzeJson(session, "--from", live[1].startS, "--to", live[1].endS);
  expect(window.decays).toHaveLength(1);

  const exported = await runCli(["export", session, "--format", "csv"]);
  expect(exported.stdout).toMatch(/^time \(s\) \[simulated\],displacement \(mm\),tension \(N\)\n0,/);
  writeFileSync(csv, exported.stdout);
  const asFile = await analyzeJson(csv);
  expect(asFile.simulated).toBe(true);
  // The same samples, but with more of the rest around them.
  expectWithin(asFile.decays[1].absorption.value, live[1].decay.absorption.value, 1);

  const packed = `${session}.rigscope`;
  await runInThisProcess("export", [session, "--out", packed]);
  await runInThisProcess("export", [packed, "--results", "--out", results]);
  expect(JSON.parse(readFileSync(results, "utf8")).results).toEqual(live);
  await expect(
    runInThisProcess("export", [session, "--out", join(session, "manifest.json")]),
  ).rejects.toThrow(/would destroy/);
});
