import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

import { RigError } from "../../src/core/rig-error.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { realRecording, RECORDINGS } from "../support/system.ts";

const INDEX = join(RECORDINGS, "cases.json");

const CASES = (
  existsSync(INDEX)
    ? JSON.parse(readFileSync(INDEX, "utf8"))
    : [{ file: "cases.json", cases: [{ args: [] }] }]
).flatMap(({ file, cases }) =>
  cases.map(({ args, expect: expected }) => [[file, ...args].join(" "), file, args, expected]),
);

async function analyze(path, args) {
  return JSON.parse((await runInThisProcess("analyze", [path, ...args, "--json"])).stdout);
}

test.for(CASES)("%s gives what was worked out independently", async ([, file, args, expected], context) => {
  const path = realRecording(context, file);
  if (expected.notTrusted) {
    const outcome = await analyze(path, args).catch((error) => error);
    expect(outcome instanceof RigError || outcome.decays.every(({ warnings }) => warnings.length > 0)).toBe(
      true,
    );
    return;
  }
  const { decays, stiffness } = await analyze(path, args);
  if (expected.slope)
    return expectWithin(stiffness.slope.value, expected.slope, expected.slopePercent, "slope");

  const [longest] = decays.toSorted((a, b) => b.endS - b.startS - (a.endS - a.startS));
  expect(decays.length).toBeGreaterThanOrEqual(expected.decaysAtLeast ?? 1);
  expectWithin(longest.frequencyHz.value, expected.frequencyHz, expected.frequencyPercent, "frequency");
  if (expected.dampingRatio)
    expectWithin(longest.dampingRatio.value, expected.dampingRatio, expected.dampingPercent, "ζ");
  if (expected.warns) expect(longest.warnings).not.toEqual([]);
  if (expected.lawIsNot) expect(longest.law).not.toBe(expected.lawIsNot);
});

test("a cyclic test with a GBK header gives its twenty cycles with no flag but the test's", async (context) => {
  const { cycles, columns } = await analyze(realRecording(context, "compression-cycles-gbk.csv"), [
    "--test",
    "stiffness",
  ]);
  expect([columns.signal.name, columns.force.name, cycles.length]).toEqual(["位移", "载荷", 20]);
  // The source gives three digits, and the ends of a loop can be placed a sample either way.
  [
    [1, 49.6, 8.09],
    [2, 18.7, 8.15],
    [10, 12.6, 7.75],
  ].forEach(([cycle, lostMj, secant]) => {
    expectWithin(cycles[cycle - 1].energyLost.value, lostMj, 3, "energy lost");
    expectWithin(cycles[cycle - 1].secant.value, secant, 3, "secant");
  });
});

test.for([
  ["spring-phyphox.csv", "Acceleration y"],
  ["pendulum-video.csv", "Y"],
])("in %s the signal is found to be %s", async ([file, name], context) => {
  expect((await analyze(realRecording(context, file), [])).columns.signal.name).toBe(name);
});
