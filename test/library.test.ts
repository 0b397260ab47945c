import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { analyseDecays, analyseFile, compare, readRecording, report, study } from "../src/index.ts";
import { catalogueBearing, catalogueChain, RigError, spanFrequencyHz } from "../src/index.ts";
import { pluckCsv } from "./support/campaign.ts";
import { expectWithin } from "./support/close-to.ts";
import { runInThisProcess } from "./support/command.ts";
import { ROOT, scratchDir, TESTS_THE_BUILD } from "./support/system.ts";

const FIXTURES = join(ROOT, "test/fixtures");

test("the library analyses samples that are already in memory", () => {
  const timeS = Float64Array.from({ length: 2000 }, (_, i) => i / 1000);
  const values = timeS.map((time) => Math.exp(-2 * time) * Math.cos(2 * Math.PI * 20 * time));
  // δ is the decay rate over the frequency, and there is no noise.
  expectWithin(analyseDecays({ timeS, values }).decays[0].logDecrement.value, 2 / 20, 0.1);
});

test("a catalogue specimen takes changes, and is refused as the wrong kind", () => {
  const chain = catalogueChain("PR-12.7-1820-1", { joints: 101, pitchMm: 10, massKgPerM: 1 });
  expect(spanFrequencyHz(chain, 400)).toBeCloseTo(Math.sqrt(400 / 1) / (2 * 1), 9);
  expect(() => catalogueBearing("PR-12.7-1820-1")).toThrow(RigError);
});

test.for(["session-v1", "session-v1.rigscope"])("%s opens as it does for the commands", async (name) => {
  const path = join(FIXTURES, name);
  const { results, simulated, operator } = await analyseFile(path);
  expect({ simulated, operator }).toEqual({ simulated: true, operator: "Оператор 1" });
  expect(results).toHaveLength(3);

  const out = join(scratchDir(), "samples.csv");
  await runInThisProcess("export", [path, "--out", out]);
  const { recording, warnings } = await readRecording(path);
  const columns = [recording.timeS, ...recording.channels.map(({ values }) => values)];
  const lastRow = readFileSync(out, "utf8").trim().split("\n").at(-1).split(",").map(Number);
  expect(columns.map((values) => values.at(-1))).toEqual(lastRow);
  expect(recording.timeS).toHaveLength(11_000);
  expect(recording.simulated).toBe(true);
  expect(warnings).toEqual([]);
});

test("files are compared and studied with plain options, and a refusal names an option", async () => {
  const dir = scratchDir();
  const setPointN = [250, 1000];
  const files = setPointN.map((tensionN) => {
    writeFileSync(join(dir, `${tensionN}.csv`), pluckCsv({ tensionN, seed: tensionN }, { gauge: false }));
    return join(dir, `${tensionN}.csv`);
  });
  const options = { specimen: "PR-12.7-1820-1", setPointN, fit: [] };
  const { comparisons, warnings } = await compare(files, options);
  expect(warnings[0].message).toContain("give mounting.joints");
  expect(comparisons).toMatchObject([{ sets: files.map((label) => ({ label, runs: 1 })) }]);
  const specimen = catalogueChain("PR-12.7-1820-1");
  const { groups } = await study(files, { specimen, setPointN, by: "tension", quantity: "frequency" });
  expect(groups.map(({ factors }) => parseFloat(factors.tension))).toEqual(setPointN);

  await expect(study(files, { ...options, by: "tension" })).rejects.toThrow("Give by and quantity");
  await expect(compare(files[0])).rejects.toThrow('Add specimen: "NAME" or rig: "FILE".');
  await expect(compare(files, { setPointN: [1, 2, 3] })).rejects.toThrow("Give setPointN once");
  await expect(compare(files, { ...options, fit: ["oil"] })).rejects.toThrow("Give fit none");
  await expect(compare(files, { ...options, tolerance: 5 })).rejects.toThrow("tolerance is a share");
  await expect(report([])).rejects.toThrow(RigError);
  await expect(analyseFile(dir)).rejects.toThrow("is not a session");
});

test("a script that reads a session file ends by itself", async () => {
  const library = pathToFileURL(join(ROOT, TESTS_THE_BUILD ? "dist/src/index.js" : "src/index.ts"));
  const script = `import * as rigscope from "${library}";
    for (const name of ["analyseFile", "readRecording", "report"])
      console.log(Object.keys(await rigscope[name]("session-v1.rigscope", { fit: [] }))[0]);`;
  const loader = TESTS_THE_BUILD ? [] : ["--import", import.meta.resolve("tsx")];
  const args = [...loader, "--input-type=module", "-e", script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: FIXTURES });
  expect(stdout.trim().split("\n")).toEqual(["source", "recording", "html"]);
});
