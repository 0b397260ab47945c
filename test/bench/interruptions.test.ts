import { once } from "node:events";
import { expect, test } from "vitest";
import { verdictOn } from "../../src/runs/figures.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";

/** Waits until the device's own clock has gone on by so much. */
async function after(bench, seconds) {
  const [{ timeS }] = await once(bench, "samples");
  while ((await once(bench, "samples"))[0].timeS[0] < timeS[0] + seconds);
}

/** Every run of the bench's sessions, once the rig has been left alone for a while. */
async function allRuns(bench, dirs) {
  await after(bench, 4);
  await statusOf(bench, ({ trigger }) => trigger).not.toBe("capturing");
  await bench.close();
  const sessions = await Promise.all([...new Set([...dirs, bench.sessionDir])].map(openSession));
  return (await Promise.all(sessions.map((session) => session.results()))).flat();
}

const SLOW_ENOUGH = { device: { speed: 4 } };

async function chainInterruptedBy(interrupt) {
  const { bench, device } = await simulatedLab("chain", SLOW_ENOUGH);
  await bench.setForce(250);
  await after(bench, 1);
  // The swing must outlast whatever keeps this test waiting.
  device.speed = 0.3;
  await bench.pluck(18);
  await after(bench, 0.6);
  const first = bench.sessionDir;
  await interrupt(bench);
  device.speed = SLOW_ENOUGH.device.speed;
  return { bench, first };
}

test.for([
  ["Stop", (bench) => bench.stop()],
  ["Disarm", (bench) => bench.arm(false)],
  ["a new tension", (bench) => bench.setForce(500)],
  ["a new session", (bench) => bench.newSession()],
])("after %s in mid-swing, no part of the pluck counts", async ([, interrupt]) => {
  const { bench, first } = await chainInterruptedBy(interrupt);
  const runs = await allRuns(bench, [first]);
  expect(runs[0].warnings.map(({ code }) => code)).toContain("interrupted");
  expect(runs.filter(({ repeatBecause }) => !repeatBecause)).toEqual([]);
});

test("a second pluck spoils the first, and itself gives what a whole pluck does", async () => {
  const { bench } = await chainInterruptedBy((bench) => bench.pluck(18));
  await after(bench, 4);
  await bench.pluck(18);
  const [first, second, whole] = await allRuns(bench, []);
  expect(first.repeatBecause).toMatch(/another command/);
  expect([second.repeatBecause, whole.repeatBecause]).toEqual([undefined, undefined]);
  expect(second.decay.absorption.value).toBeCloseTo(whole.decay.absorption.value, 2);
});

test("a tare is refused while the chain swings, armed or not, and taken once it rests", async () => {
  const { bench } = await chainInterruptedBy(async (bench) => {
    bench.arm(false);
    await expect(bench.tare()).rejects.toMatchObject({ code: "moving" });
  });
  await after(bench, 5);
  await bench.tare();
});

test("a load cycle that is stopped on its way up gives no verdict", async () => {
  const { bench } = await simulatedLab("bearing", SLOW_ENOUGH);
  await after(bench, 0.5);
  const whole = await resultOf(bench, () => bench.ramp(14_700, 2));
  await bench.ramp(14_700, 8);
  await after(bench, 0.8);
  await bench.stop();
  const [, ...stopped] = await allRuns(bench, []);
  expect(verdictOn(whole, bench.rig.specimen).outcome).toBe("pass");
  expect(stopped[0].repeatBecause).toMatch(/was stopped/);
  for (const run of stopped) expect(verdictOn(run, bench.rig.specimen)).toBeUndefined();
});
