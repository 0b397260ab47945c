import { once } from "node:events";
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { autopilot } from "../../src/bench/autopilot.ts";
import { TapeFeed } from "../../src/bench/replay/tape-feed.ts";
import { openTape } from "../../src/bench/replay/tape.ts";
import { openBench } from "../../src/bench/rig-bench.ts";
import { simulatedBench, simulatorRig } from "../../src/cli/simulated-bench.ts";
import { RigError } from "../../src/core/rig-error.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { correctSession } from "../../src/results/archive/correct-session.ts";
import { replayResults } from "../../src/results/sources/reanalyse.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";
import { expectWithin } from "../support/close-to.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const asStored = (value) => JSON.parse(JSON.stringify(value));

async function forDeviceSeconds(bench, seconds) {
  const now = () => bench.recent(0).timeS.at(-1);
  const untilS = now() + seconds;
  while (!(now() >= untilS)) await once(bench, "samples");
}

/** A bench on a device whose replies the test gives by hand, through `answer`. */
async function scriptedBench() {
  const answer = [];
  let sink;
  const feed = {
    state: { kind: "streaming", port: "script" },
    identity: { capabilities: ["set"] },
    start() {},
    send: () => new Promise((resolve, reject) => answer.push({ resolve, reject })),
    close: () => Promise.resolve(),
  };
  const open = (given) => {
    sink = given;
    return feed;
  };
  const bench = await openBench({ rig: simulatorRig("chain"), dataDir: scratchDir(), feed: open });
  onTestFinished(() => bench.close());
  return { bench, sink, answer };
}

test("a stop during the ring-down makes the run one to repeat", async () => {
  const { bench } = await simulatedLab("chain", { device: { speed: 1 } });
  const result = await resultOf(bench, async () => {
    await bench.setForce(250);
    await forDeviceSeconds(bench, 1);
    await bench.pluck(18);
    // The span is let go after 0.45 s, and rings for a second.
    await forDeviceSeconds(bench, 0.7);
    await bench.stop();
  });
  expect(result.repeatBecause).toMatch(/stopped during this run/);
});

test("a session gives the same results live, replayed and analysed again, with its tares and set-points", async () => {
  const { lab, bench } = await simulatedLab("chain", {
    device: { faults: [{ kind: "flip-bits", amount: 0.002 }], lines: "samples", speed: 5 },
  });
  await resultOf(bench, () => bench.pluck(15));
  await bench.setForce(500);
  await forDeviceSeconds(bench, 2);
  await bench.tare();
  await resultOf(bench, () => bench.pluck(18));
  await bench.close();

  const session = await openSession(bench.sessionDir);
  const live = await session.results();
  expect(live.map(({ setPointN, simulated }) => [setPointN, simulated])).toEqual([
    [undefined, true],
    [500, true],
  ]);
  expectWithin(live[1].chain.staticTensionN.value, 500, 1);
  expect(asStored(await replayResults(session))).toEqual(live);

  const tape = await openTape(bench.sessionDir);
  const rig = { ...tape.rig, name: "Replay" };
  const replay = await lab.addBench({ ...tape, rig, feed: (sink) => new TapeFeed(tape, Infinity, sink) });
  await statusOf(replay, ({ link }) => link.kind).toBe("closed");
  await replay.close();
  const replayed = await openSession(replay.sessionDir);
  expect(await replayed.results()).toEqual(live);
  expect(replayed.manifest).toMatchObject({ replayOf: session.manifest.id, simulated: true });
});

test("a run that spans a gap is flagged, and every sample is either recorded or reported missing", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "samples", speed: 5 } });
  const whole = await resultOf(bench, () => bench.pluck(15));
  device.inject({ kind: "drop-lines", amount: 0.01 });
  const holed = await resultOf(bench, () => bench.pluck(15));
  await bench.close();
  expect([whole, holed].map(({ warnings }) => warnings.some(({ code }) => code === "gap"))).toEqual([
    false,
    true,
  ]);
  const { samples, missingSamples } = bench.status().health;
  expect(missingSamples).toBeGreaterThan(0);
  expect(samples + missingSamples).toBe(device.samplesSent);
  expect((await readSessionRecording(await openSession(bench.sessionDir))).timeS).toHaveLength(samples);
});

test("the simulator's plain lines are known as simulated, though they have no identity", async () => {
  const { bench } = await simulatedLab("chain", { device: { lines: "plain" }, setup: { simulated: false } });
  await bench.close();
  expect((await openSession(bench.sessionDir)).manifest.simulated).toBe(true);
});

test("a set-point beyond the rig's limits is refused, and the rig does not move", async () => {
  const { bench, device } = await simulatedLab("chain");
  await expect(bench.setForce(3001)).rejects.toThrow(/beyond the rig's limit of 3000 N/);
  await expect(bench.setForce(-1)).rejects.toThrow(/not negative/);
  await expect(bench.pluck(25)).rejects.toThrow(/limits.amplitudeMm/);
  await forDeviceSeconds(bench, 1);
  expect(device.plant.forceN).toBe(1000);
});

test("an overload commands the safe state, and a lone spike does not", async () => {
  const faults = [{ kind: "spikes", amount: 0.005 }];
  const { bench, device } = await simulatedLab("chain", {
    device: { faults },
    rig: { limits: { forceN: 1100 } },
  });
  await forDeviceSeconds(bench, 3);
  expect([device.safe, bench.status().alarm]).toEqual([false, undefined]);
  device.inject({ kind: "overload" });
  await expect.poll(() => device.safe).toBe(true);
  expect(bench.status().alarm.code).toBe("overload");
});

test("a rig whose link was lost is put in the safe state when it is back, without its own watchdog", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { hostSilenceMs: Infinity } });
  await bench.setForce(700);
  device.inject({ kind: "unplug" });
  await expect.poll(() => device.safe).toBe(true);
  await statusOf(bench, ({ link, setPointN }) => [link.kind, setPointN]).toEqual(["streaming", undefined]);
  expect(bench.status().alarm.message).toMatch(/safe state, as the link was lost/);
});

test("while the force reads beyond the limit, the rig may only be unloaded", async () => {
  const { bench, device } = await simulatedLab("chain");
  device.inject({ kind: "overload", forS: 1e6 });
  await expect.poll(() => device.safe).toBe(true);
  await expect(bench.setForce(500)).rejects.toThrow(/still reads beyond/);
  await expect(bench.pluck(10)).rejects.toThrow(/still reads beyond/);
  expect([device.safe, bench.status().alarm.code]).toEqual([true, "overload"]);
  await bench.setForce(0);
});

test("an alarm outlives the reply to a command that was sent before it", async () => {
  const { bench, sink, answer } = await scriptedBench();
  const set = bench.setForce(500);
  sink.failed(new Error("The gauge fell off."));
  answer[0].resolve();
  await set;
  expect(bench.status().alarm.message).toBe("The gauge fell off.");
});

test("a rig that does not confirm its safe state raises an alarm", async () => {
  const { bench, answer } = await scriptedBench();
  const stopped = bench.stop();
  answer[0].reject(new RigError("command-unanswered", "No answer."));
  await expect(stopped).rejects.toThrow("No answer.");
  expect(bench.status().alarm.message).toMatch(/may still be under load/);
});

test("no command follows the safe state that closing sends", async () => {
  const { bench, device } = await simulatedLab("chain");
  const closed = bench.close();
  await Promise.resolve();
  await expect(bench.setForce(500)).rejects.toThrow(/rigscope is ending/);
  await closed;
  expect(device.safe).toBe(true);
});

test("the autopilot moves nothing after Stop, even one that comes just before its first command", async () => {
  const { bench, device } = await simulatedLab("chain");
  const flown = autopilot(bench, [{ name: "Pluck", test: "decay", forceN: 500, repeats: 1, limits: [] }]);
  await once(bench, "samples");
  await bench.stop();
  await flown;
  expect([device.safe, bench.results()]).toEqual([true, []]);
});

test("when the session cannot be written the rig is made safe, and moves again only in a new session", async () => {
  const { bench, device } = await simulatedLab("chain");
  rmSync(bench.sessionDir, { recursive: true });
  await expect.poll(() => device.safe).toBe(true);
  await expect(bench.setForce(500)).rejects.toThrow(/Nothing is being recorded. Cannot write/);
  await bench.newSession();
  await bench.setForce(500);
  expect(bench.status().alarm).toBeUndefined();
});

test("a new session loses no sample, and keeps the tare and the set-point", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "samples", speed: 2 } });
  await bench.setForce(600);
  await forDeviceSeconds(bench, 1);
  await bench.tare("tension");
  const dirs = [bench.sessionDir];
  await bench.newSession({ operator: "Смена Б" });
  await statusOf(bench, ({ health }) => health.samples).toBeGreaterThan(500);
  expect(bench.status()).toMatchObject({ setPointN: 600, session: { operator: "Смена Б" } });
  await bench.close();
  const recordings = await Promise.all(
    [...dirs, bench.sessionDir].map(async (dir) => readSessionRecording(await openSession(dir))),
  );
  expect(recordings[0].timeS.length + recordings[1].timeS.length).toBe(device.samplesSent);
  // The gauge's noise is 0.5 N.
  expect(Math.abs(recordings[1].channels[1].values[100])).toBeLessThan(3);
});

test("a calibration is saved into the rig file, whose comments stay", async () => {
  const rigFile = join(scratchDir(), "chain.yaml");
  copyFileSync(join(ROOT, "examples/rigs/chain.yaml"), rigFile);
  const { bench } = await simulatedLab("chain", { setup: { rigFile } });
  const calibration = {
    type: "linear",
    unitsPerCount: 1.1,
    zero: 4,
    relativeU: 0.001,
    date: "2020-01-01",
    validDays: 30,
  };
  await bench.calibrate("displacement", calibration, "µm");
  expect(readRigFile(rigFile).channels[0]).toMatchObject({ unit: "µm", calibration });
  expect(readFileSync(rigFile, "utf8")).toContain("# pitch, pin and mass come from the catalogue");
  expect((await openSession(bench.sessionDir)).manifest.rig.channels[0].calibration).toEqual(calibration);
  expect(bench.status().hints.map(({ code }) => code)).toContain("calibration-expired");
});

test("a corrected calibration adds a revision and keeps the first", async () => {
  const { bench } = await simulatedLab("bearing");
  const live = await resultOf(bench, () => bench.ramp(10_000, 2));
  await bench.close();
  await correctSession(
    bench.sessionDir,
    [{ name: "load", unitsPerCount: 0.55, relativeU: 0.002 }],
    "New load cell",
  );
  const session = await openSession(bench.sessionDir);
  const [[first], [second]] = [await session.results(1), await session.results()];
  expect(first).toEqual(asStored(live));
  expect(second.stiffness.greatestLoad.value / first.stiffness.greatestLoad.value).toBeCloseTo(1.1, 4);
});

test("one lab serves several rigs, each under a name of its own", async () => {
  const { lab } = await simulatedLab("chain");
  await lab.addBench(simulatedBench("bearing"));
  expect(lab.benches().map(({ id }) => id)).toEqual(["chain-rig", "bearing-rig"]);
  await expect(lab.addBench(simulatedBench("chain"))).rejects.toThrow(/already running/);
});
