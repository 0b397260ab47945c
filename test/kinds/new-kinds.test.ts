import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { expectWithin } from "../support/close-to.ts";
import { viscousCsv } from "../support/recording-files.ts";
import { ROOT, scratchDir } from "../support/system.ts";

/** A copy of the source with the manual's examples, each as one new file and one line in its registry. */
function withExamples() {
  const dir = scratchDir();
  for (const name of ["src", "firmware-protocol", "catalogue", "package.json", "tsconfig.json"]) {
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  }
  symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"), "junction");
  const manual = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
  for (const [, path, code, line] of manual.matchAll(
    /in `(src\/[^`]+\.ts)`, gives.*?```ts\n(.*?)```\s+With `(.*?)`/gs,
  )) {
    mkdirSync(dirname(join(dir, path)));
    writeFileSync(join(dir, path), code);
    appendFileSync(join(dir, path, "../../registry.ts"), `${line}\n`);
  }
  return dir;
}

function node(dir, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: dir, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

test("a new kind of test and a new specimen each take a folder and a line", () => {
  const dir = withExamples();
  const config = {
    extends: "./tsconfig.json",
    include: [],
    files: [
      "src/results/analysis-json.ts",
      "src/results/export/result-tables.ts",
      "src/bench/plans/plan-run.ts",
    ],
  };
  writeFileSync(join(dir, "tsconfig.trial.json"), JSON.stringify(config));
  node(dir, "node_modules/typescript/bin/tsc", "-p", "tsconfig.trial.json");

  writeFileSync(join(dir, "pluck.csv"), viscousCsv({ frequencyHz: 20, amplitude: 5 }));
  const specimen = { kind: "belt", name: "V-belt", spanM: 0.5, massKgPerM: 0.1 };
  const channels = [{ name: "x", role: "displacement", unit: "mm" }];
  writeFileSync(join(dir, "belt.yaml"), JSON.stringify({ name: "Belt", kind: "belt", channels, specimen }));
  const analyze = (...flags) =>
    JSON.parse(
      node(
        dir,
        "--import",
        "tsx",
        "src/cli/main.ts",
        "analyze",
        "pluck.csv",
        "--json",
        "--out",
        "out.csv",
        ...flags,
      ),
    );
  const heading = () => readFileSync(join(dir, "out.csv"), "utf8").split("\n")[0];

  // The mean square of A·e^(−σt)·sin ωt over T is A²/(4σT), with σ = ζω.
  expectWithin(
    analyze("--test", "level").bursts[0].rms.value,
    5 / Math.sqrt(4 * 0.02 * 2 * Math.PI * 20 * 2),
    1,
  );
  expect(heading()).toMatch(/standing,rms,u rms$/);
  // T = μ·(2·a·f)².
  expectWithin(analyze("--rig", "belt.yaml").decays[0].beltTensionN.value, 0.1 * 20 ** 2, 0.1);
  expect(heading()).toMatch(/standing,specimen,belt tension \(N\),u belt tension \(N\)$/);
});
