import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { blows, drivenStructure } from "../../benchmarks/driven-structure.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { scratchDir } from "../support/system.ts";

const STATIC_M_PER_N = 1 / 2e6 + 1 / 8e6;

/** Three hits and a double one on modes of 100 and 250 Hz. At the tip they move half as far, the second the other way. */
function hitsFile() {
  const forcing = blows(
    [0.1, 0.5, 0.9, 0.92, 1.3].map((atS) => ({ atS, peakN: 400 })),
    0.003,
  );
  const at = (first, second, unit) => {
    const modes = [
      { frequencyHz: 100, dampingRatio: 0.03, stiffnessNPerM: 2e6 / first },
      { frequencyHz: 250, dampingRatio: 0.02, stiffnessNPerM: 8e6 / second },
    ];
    return drivenStructure({
      modes,
      forcing,
      unit,
      rateHz: 2000,
      seconds: 1.7,
      seed: 1,
      noise: { force: 0.002, response: 0.002 },
    });
  };
  const [
    {
      timeS,
      force,
      responses: [root],
    },
    {
      responses: [tip],
    },
  ] = [at(1, 1, "m/s"), at(0.5, -0.5, "m/s2")];
  const rows = Array.from(timeS, (time, i) =>
    [time, force.values[i] / 1000, 1000 * root.values[i], tip.values[i] / 9.80665].join(),
  );
  const folder = scratchDir();
  writeFileSync(join(folder, "hits.csv"), ["time (s),hammer (kN),root (mm/s),tip (g)", ...rows].join("\n"));
  return { folder, analyze: (...args) => runInThisProcess("analyze", [join(folder, "hits.csv"), ...args]) };
}

test("--json gives the curves, the modes with their shapes, and each hit's verdict, whatever the units", async () => {
  const { analyze } = hitsFile();
  const json = async (...args) => JSON.parse((await analyze("--test", "response", "--json", ...args)).stdout);
  const { response, modes } = await json("--force", "hammer", "--signal", "root", "--signal", "tip");
  for (const name of ["magnitude", "phaseDeg", "coherence", "h2Magnitude", "dynamicStiffnessNPerM"])
    expect(response[name], name).toHaveLength(response.frequencyHz.length);
  expect(response.hits.map(({ taken }) => taken)).toEqual([true, true, false, true]);
  expect(response.modes).toEqual(modes);
  expectWithin(modes[0].stiffnessNPerM.value, 2e6, 1);
  expectWithin(modes[1].shape[1].amplitude.value, -0.5, 1);
  // At a tenth of the first mode's frequency the receptance is 1 % above the static one, and in phase.
  const line = response.frequencyHz.findIndex((hertz) => hertz > 10);
  expectWithin(response.receptanceMPerN[line], 1.01 * STATIC_M_PER_N, 3);
  expect(Math.abs(response.receptancePhaseDeg[line])).toBeLessThan(3);
  expect((await json("--signal", "root,tip")).modes).toEqual(modes);
  expect((await json("--band", "200,300")).modes).toMatchObject([
    { frequencyHz: { value: expect.closeTo(250, 0) } },
  ]);
  await expect(analyze("--test", "decay", "--signal", "root,tip")).rejects.toThrow(/takes one signal/);
});

test("the summary, the charts, the CSVs and UFF 58 hold the same response", async () => {
  const { folder, analyze } = hitsFile();
  const [plot, curves, results, uff] = ["frf.svg", "frf.csv", "modes.csv", "frf.uff"].map((name) =>
    join(folder, name),
  );
  const linesOf = (path) => readFileSync(path, "utf8").trim().split(/\r?\n/);
  const asked = ["--test", "response", "--signal", "tip"];
  const { stdout } = await analyze(...asked, "--plot", plot, "--curves", curves, "--out", results);
  expect(stdout).toMatch(/Modes.*\n.*\n +1 +100\.0.*\n +2 +(250\.0|249\.9)[^]*Rejected\. Double hit/);
  expect(readFileSync(plot, "utf8")).toMatch(
    /magnitude[^]*phase[^]*Coherence[^]*Nyquist[^]*Dynamic stiffness/,
  );
  expect(linesOf(results)).toHaveLength(3);
  const [headings, first, ...rest] = linesOf(curves).map((line) => line.split(","));
  expect(headings.slice(0, 5)).toEqual([
    "frequency (Hz)",
    "magnitude (g/kN)",
    "phase (deg)",
    "real (g/kN)",
    "imaginary (g/kN)",
  ]);

  await analyze(...asked, "--out", uff);
  const records = linesOf(uff)
    .slice(7, 14)
    .map((line) => line.trim().split(/ +/).map(Number));
  // Function type 4 in complex double precision, evenly spaced: acceleration over force, against frequency.
  expect([records[0][0], ...records[1].slice(0, 3)]).toEqual([4, 6, rest.length + 1, 1]);
  expect(records.slice(2, 5).map(([type]) => type)).toEqual([18, 12, 13]);
  for (const [part, value] of [records[1][3], ...records[6].slice(0, 2)].entries())
    expectWithin(value, Number(first[[0, 3, 4][part]]), 0.01);
});
