import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

import { RigError } from "../../src/core/rig-error.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { realRecording, RECORDINGS, scratchDir } from "../support/system.ts";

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

/** The key that gives each figure's tolerance. */
const PERCENT_KEYS = {
  frequencyHz: "frequencyPercent",
  dampingRatio: "dampingPercent",
  slope: "slopePercent",
  secant: "secantPercent",
  greatestLoad: "greatestLoadPercent",
  energyLost: "energyPercent",
};

const withoutTolerances = (expected) =>
  Object.keys(expected).filter(
    (key) => !Object.entries(PERCENT_KEYS).some(([figure, percent]) => key === percent && figure in expected),
  );

function expectFigure(found, key, expected) {
  expect(PERCENT_KEYS, "the known figures").toHaveProperty(key);
  expectWithin(found?.[key]?.value, expected[key], expected[PERCENT_KEYS[key]], key);
}

const longestDecay = ({ decays }) => decays.toSorted((a, b) => b.endS - b.startS - (a.endS - a.startS))[0];
const warningCodes = (found) =>
  (found.stiffness ?? found.response ?? longestDecay(found)).warnings.map(({ code }) => code);
const ofDecay = (key) => (found, expected) => expectFigure(longestDecay(found), key, expected);
const ofStiffness = (key) => (found, expected) => expectFigure(found.stiffness, key, expected);

/** What each key of a case asks of `analyze --json`. */
const CHECKS = {
  frequencyHz: ofDecay("frequencyHz"),
  dampingRatio: ofDecay("dampingRatio"),
  slope: ofStiffness("slope"),
  secant: ofStiffness("secant"),
  greatestLoad: ofStiffness("greatestLoad"),
  energyLost: ofStiffness("energyLost"),
  lawIsNot: (found, { lawIsNot }) => expect(longestDecay(found).law).not.toBe(lawIsNot),
  decaysAtLeast: ({ decays }, { decaysAtLeast }) =>
    expect(decays.length).toBeGreaterThanOrEqual(decaysAtLeast),
  cycles: (found, { cycles }) => expect(found.cycles.length).toBe(cycles),
  cyclesAtLeast: ({ cycles }, { cyclesAtLeast }) =>
    expect(cycles.length).toBeGreaterThanOrEqual(cyclesAtLeast),
  warns: (found, { warns }) => expect(warningCodes(found).length > 0).toBe(warns),
  noWarning: (found, { noWarning }) => expect(warningCodes(found)).not.toContain(noWarning),
  notTrusted: ({ decays }) => expect(decays.filter(({ warnings }) => warnings.length === 0)).toEqual([]),
  isNotDecay: ({ decays }) => expect(decays).toEqual([]),
  modes({ response }, { modes }) {
    for (const mode of modes) {
      const distance = ({ frequencyHz }) => Math.abs(frequencyHz.value - mode.frequencyHz);
      const [nearest] = response.modes.toSorted((a, b) => distance(a) - distance(b));
      for (const key of withoutTolerances(mode)) expectFigure(nearest, key, mode);
    }
  },
};
/** A clear refusal meets these too. */
const MAY_REFUSE = ["notTrusted", "isNotDecay"];

async function expectExport(path, args, expected) {
  const out = join(scratchDir(), "samples.csv");
  await runInThisProcess("export", [path, ...args, "--format", "csv", "--out", out]);
  const [, ...lines] = readFileSync(out, "utf8").trimEnd().split(/\r?\n/);
  const rows = lines.map((line) => line.split(",").map(Number));
  const found = {
    rows: rows.length,
    channels: rows[0].length - 1,
    stepS: (rows.at(-1)[0] - rows[0][0]) / (rows.length - 1),
    firstChannelSum: rows.reduce((sum, row) => sum + row[1], 0),
  };
  // The sums are given to six decimals.
  for (const [key, value] of Object.entries(expected))
    expect(found[key], key).toBeCloseTo(value, key === "stepS" ? 9 : 5);
}

test.for(CASES)("%s gives what was worked out independently", async ([, file, args, expected], context) => {
  const path = realRecording(context, file);
  const { export: exported, ...analysed } = expected;
  const keys = withoutTolerances(analysed);
  expect(
    keys.filter((key) => !(key in CHECKS)),
    "keys with no check",
  ).toEqual([]);
  if (exported) await expectExport(path, args, exported);
  if (exported && keys.length === 0) return;

  const found = await analyze(path, args).catch((error) => {
    if (error instanceof RigError && keys.every((key) => MAY_REFUSE.includes(key))) return { decays: [] };
    throw error;
  });
  for (const key of keys) CHECKS[key](found, expected);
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
