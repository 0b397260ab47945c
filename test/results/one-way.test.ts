import { describe, expect, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { chainPluck } from "../../simulators/chain/chain-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { figuresOf, warningsOf } from "../../src/runs/figures.ts";
import { expectWithin } from "../support/close-to.ts";
import { deviceTape, filePaths, played, sessionPaths } from "./paths.ts";

const CLOCK = { source: 1, unit: "us" };
const channel = (name, role, unit, more) => ({ name, role, unit, ...more });
const CHAIN = rigSchema.parse({
  name: "Chain",
  kind: "chain",
  clock: CLOCK,
  channels: [channel("y", "displacement", "mm"), channel("tension", "force", "N")],
  specimen: { catalogue: "PR-12.7-1820-1" },
});
const BEARING = rigSchema.parse({
  name: "Bearing",
  kind: "bearing",
  clock: CLOCK,
  channels: [channel("y", "displacement", "µm"), channel("load", "force", "N")],
  specimen: { catalogue: "6209", leastStiffnessNPerUm: 70 },
});

/** Rows of the clock in µs, the displacement and the force. */
const rowsOf = ({ timeS, displacementM, forceN }, perMetre) =>
  Array.from(timeS, (atS, i) => [Math.round(1e6 * atS), perMetre * displacementM[i], forceN[i]]);
const linesOf = (rows) =>
  rows.map((row) => (Array.isArray(row) ? `${row[0]},${row[1].toFixed(3)},${row[2].toFixed(1)}` : row));

const PLUCK = chainPluck({ tensionN: 500, seed: 5, restS: 0.6, rateHz: 1000 });
const PLUCK_ROWS = rowsOf(PLUCK, 1e3);
const MID_PLUCK = Math.round(1000 * (PLUCK.releaseS + 0.3));
const CYCLE_ROWS = rowsOf(
  samplePlant(new BearingPlant(), [{ kind: "ramp", forceN: 14_700, seconds: 2 }], {
    seed: 5,
    restS: 0.6,
    rateHz: 1000,
  }),
  1e6,
);

const standingOf = (result) => ({
  test: result.test,
  repeatBecause: result.repeatBecause,
  warnings: warningsOf(result)
    .map(({ code }) => code)
    .sort(),
});

/** The trigger keeps less of the rest around a run than a file does, which may move a figure by part of its u. */
function expectAllAlike(paths) {
  const { live, ...others } = paths;
  for (const [path, results] of Object.entries(others)) {
    expect(results.map(standingOf), path).toEqual(live.map(standingOf));
    results.forEach((result, run) => {
      const [figures, expected] = [result, live[run]].map((each) => figuresOf(each, {}, "stored"));
      expect(
        figures.map(({ label }) => label),
        path,
      ).toEqual(expected.map(({ label }) => label));
      figures.forEach(({ label, measured }, i) => {
        const { value, u } = expected[i].measured;
        const allowed = ["replay", "session"].includes(path) ? 1e-9 * Math.abs(value) : u;
        expect(Math.abs(measured.value - value), `${path}: ${label}`).toBeLessThanOrEqual(allowed);
      });
    });
  }
  return live;
}

async function downEveryPath(rig, rows, heading = `t (us),${rig.channels.map(({ name }) => name).join()}`) {
  const lines = linesOf(rows);
  return expectAllAlike({
    ...(await sessionPaths(deviceTape(rig, lines, 1))),
    ...(await filePaths(rig, heading, lines)),
  });
}

const downSessionPaths = async (rig, rows) =>
  expectAllAlike(await sessionPaths(deviceTape(rig, linesOf(rows), 1)));

describe("live, replayed, analysed again, as a window and as a file", () => {
  test("a sound pluck is one good run", async () => {
    expect((await downEveryPath(CHAIN, PLUCK_ROWS)).map(standingOf)).toMatchObject([
      { repeatBecause: undefined },
    ]);
  });

  test("a sound load cycle is one good run", async () => {
    expect((await downEveryPath(BEARING, CYCLE_ROWS)).map(standingOf)).toMatchObject([
      { repeatBecause: undefined },
    ]);
  });

  test("nothing is fitted across a reboot, and neither part counts", async () => {
    const afterReboot = PLUCK_ROWS.slice(MID_PLUCK + 57).map(([, ...values], i) => [1000 * i, ...values]);
    const results = await downEveryPath(CHAIN, [...PLUCK_ROWS.slice(0, MID_PLUCK), ...afterReboot]);
    expect(results.map(({ repeatBecause }) => repeatBecause)).toEqual([
      expect.stringMatching(/restarted during this run/),
      expect.stringMatching(/restarted as this run began/),
    ]);
  });

  test("a saturated force makes a cycle one to repeat", async () => {
    const rows = CYCLE_ROWS.map(([us, y, force]) => [us, y, Math.min(force, 12_000.5)]);
    const [result] = await downEveryPath(BEARING, rows);
    expect(result.repeatBecause).toMatch(/load sensor ran out of range/);
  });

  test("counts with no calibration do not pass for newtons", async () => {
    const rows = PLUCK_ROWS.map(([us, y, force]) => [us, y, Math.round(force / 3)]);
    const [result] = await downEveryPath(CHAIN, rows);
    expect(result.repeatBecause).toMatch(/"tension" has no calibration/);
  });
});

describe("what only a session knows is known on each of its paths", () => {
  const command = (kind, more) => ({ kind: "command", command: { kind, ...more } });

  test.for([
    [/link was lost/, { kind: "disconnected", reason: "The cable was pulled." }],
    [/was tared/, { kind: "tare", zeros: { y: 0.01 } }],
    [/was stopped/, command("safe")],
    [/tension or load was changed/, command("set", { forceN: 750 })],
    [/another command/, command("pluck")],
  ])("no run counts where %s in mid-swing", async ([reason, event]) => {
    const paths = await sessionPaths(
      deviceTape(CHAIN, linesOf(PLUCK_ROWS.toSpliced(MID_PLUCK, 0, event)), 1),
    );
    for (const [path, results] of Object.entries(paths)) {
      expect(results.length, path).toBeGreaterThan(0);
      for (const { repeatBecause } of results) expect(repeatBecause, path).toMatch(reason);
    }
  });

  test("a pluck that the recording's end cuts short is one to repeat", async () => {
    const [result] = await downSessionPaths(CHAIN, PLUCK_ROWS.slice(0, MID_PLUCK));
    expect(result.repeatBecause).toMatch(/recording ended/);
  });

  test("a disarmed trigger spoils its run, though a window still has the whole pluck", async () => {
    const rows = PLUCK_ROWS.toSpliced(MID_PLUCK, 0, { kind: "armed", armed: false });
    const { live, window } = await sessionPaths(deviceTape(CHAIN, linesOf(rows), 1));
    expect(live).toMatchObject([{ repeatBecause: expect.stringMatching(/disarmed/) }]);
    expect(window.map(standingOf)).toMatchObject([{ repeatBecause: undefined }]);
  });

  test("a trigger that is armed in mid-swing does not count the rest", async () => {
    const rows = [
      { kind: "armed", armed: false },
      ...PLUCK_ROWS.toSpliced(MID_PLUCK, 0, { kind: "armed", armed: true }),
    ];
    const { results } = await played(deviceTape(CHAIN, linesOf(rows), 1));
    expect(results).toMatchObject([{ repeatBecause: expect.stringMatching(/already moving/) }]);
  });

  test("a few lost samples are bridged and counted", async () => {
    const [result] = await downSessionPaths(CHAIN, PLUCK_ROWS.toSpliced(MID_PLUCK, 5));
    expect(result.repeatBecause).toBeUndefined();
    expect(result.warnings).toContainEqual({ code: "gap", message: expect.stringMatching(/lost 5 samples/) });
  });

  test.for([8, 20, 60])(
    "a gap of %i samples is bridged rightly, or no part of the pluck counts",
    async (lost) => {
      const [whole, { results }] = await Promise.all(
        [PLUCK_ROWS, PLUCK_ROWS.toSpliced(MID_PLUCK, lost)].map((rows) =>
          played(deviceTape(CHAIN, linesOf(rows), 1)),
        ),
      );
      expect(results.length).toBeGreaterThan(0);
      for (const { decay } of results.filter(({ repeatBecause }) => !repeatBecause)) {
        expectWithin(decay.absorption.value, whole.results[0].decay.absorption.value, 3, "ψ");
      }
    },
  );

  test("a clock that is 15 % slow spoils even the run that ended before it showed, whose ±2u holds the truth", async () => {
    const rig = rigSchema.parse({ name: "Beam", kind: "generic", rateHz: 1000, channels: [{ name: "y" }] });
    const lines = Array.from({ length: 6000 }, (_, row) => {
      const sinceS = Math.max(0, row / 850 - 0.5);
      return (
        5 * Math.exp(-6 * sinceS) * Math.sin(2 * Math.PI * 20 * sinceS) +
        0.002 * Math.sin(row ** 2)
      ).toFixed(4);
    });
    for (const [path, [result]] of Object.entries(await sessionPaths(deviceTape(rig, lines, 1000 / 850)))) {
      expect(result.repeatBecause, path).toMatch(/850 samples a second arrive/);
      expect(Math.abs(result.decay.frequencyHz.value - 20), path).toBeLessThan(
        2 * result.decay.frequencyHz.u,
      );
    }
  });
});

describe("plain lines that gain a column", () => {
  const later = PLUCK_ROWS.map(([us, ...values]) => [us + 1000 * PLUCK_ROWS.length, ...values]);

  test("raise an alarm, and their samples are not read as the old channels", async () => {
    const widened = linesOf(later).map((line) => line.replace(/,(?=[^,]*$)/, ",229.9,"));
    const { alarm, results } = await played(deviceTape(CHAIN, [...linesOf(PLUCK_ROWS), ...widened], 1));
    expect(alarm.code).toBe("new-columns");
    expect(results).toHaveLength(1);
    expectWithin(results[0].chain.staticTensionN.value, 500, 1);
  });

  test("are read on where each channel is known by its label", async () => {
    const channels = CHAIN.channels.map((each) => ({ ...each, source: each.name }));
    const labelled = (rows, extra) =>
      rows.map(([us, y, force]) => `t:${us},${extra}y:${y.toFixed(3)},tension:${force.toFixed(1)}`);
    const lines = [...labelled(PLUCK_ROWS, ""), ...labelled(later, "temperature:22.5,")];
    const { alarm, results } = await played(deviceTape({ ...CHAIN, channels }, lines, 1));
    expect(alarm).toBeUndefined();
    expect(results).toHaveLength(2);
    expectWithin(results[1].chain.staticTensionN.value, 500, 1);
  });
});
