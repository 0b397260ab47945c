import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { encodeCommand } from "../../firmware-protocol/codec.ts";
import { chainPluck, trueAbsorptionAt } from "../../simulators/chain/chain-pluck.ts";
import { examineDevice } from "../../src/acquisition/doctor/examine-device.ts";
import { serialConnector } from "../../src/acquisition/serial-port.ts";
import { openLab } from "../../src/bench/lab.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { startLink } from "../acquisition/linking.ts";
import { statusOf, streamingBench } from "../support/bench.ts";
import { expectWithin } from "../support/close-to.ts";
import { ROOT, scratchDir } from "../support/system.ts";
import { powerUp, SIGNAL_HZ } from "./board.ts";

const workDir = mkdtempSync(join(tmpdir(), "rigscope-arduino-"));
afterAll(() => rmSync(workDir, { recursive: true, force: true }));

async function linkTo(board, timing?) {
  const started = startLink(serialConnector({ path: board.port, baudRate: 115200 }), timing);
  await started.reaches("streaming");
  return started;
}

const exampleRig = (kind) => readRigFile(join(ROOT, `examples/rigs/arduino-${kind}.yaml`));

function benchOn(board, rig, setup = {}) {
  const connect = serialConnector({ ...rig.port, path: board.port });
  // On a busy machine the simulated board runs slower than real time.
  return streamingBench(openLab({ dataDir: scratchDir() }), { rig, connect, realTime: false, ...setup });
}

test("with a plucked chain on its converter, the sketch is recorded at 1 kHz without a gap and ψ is recovered", async (context) => {
  const pluck = chainPluck({
    tensionN: 1000,
    relativeAmplitude: 0.025,
    rateHz: SIGNAL_HZ,
    restS: 0.6,
    seed: 3,
  });
  // The sensors of the example rig file: 40 mm and 3000 N over 5 V.
  const millivolts = Array.from(pluck.timeS, (_, i) => [
    2500 + pluck.displacementM[i] * 125e3,
    (pluck.forceN[i] * 5000) / 3000,
  ]);
  const board = await powerUp(context, workDir, { millivolts: millivolts.flat() });
  const samples = Math.floor(pluck.timeS.at(-1) * 1000);
  const bench = await benchOn(board, exampleRig("chain"), { limit: { samples } });
  await expect.poll(() => bench.reachedLimit).toBe(true);
  await bench.close();
  await board.powerOff();

  const session = await openSession(bench.sessionDir);
  const { timeS } = await readSessionRecording(session);
  expect(Array.from(timeS, (atS) => Math.round(atS * 1e6))).toEqual(
    Array.from({ length: samples }, (_, i) => 1000 * i),
  );

  const results = await session.results();
  expect(results).toHaveLength(1);
  const compared = results[0].decay.curve.flatMap(({ amplitude, absorption }) => {
    const truth = trueAbsorptionAt(pluck, amplitude / 1000 / pluck.spanM);
    // Below 2 mm a swing is under 50 steps of the converter.
    return truth && amplitude > 2 ? [[absorption.value, truth]] : [];
  });
  expect(compared.length).toBeGreaterThan(5);
  for (const [found, truth] of compared) expectWithin(found, truth, 10, "ψ");
});

test("the sketch passes the doctor's checks of the protocol", async (context) => {
  const { port } = await powerUp(context, workDir);
  const outcomes = {};
  const rig = rigSchema.parse({ name: "Uno", kind: "generic", port: { path: port }, rateHz: 40 });
  for await (const { name, outcome, detail } of examineDevice(rig, 1))
    outcomes[name] = outcome === "pass" || detail;
  // On a busy machine the simulated board runs slower than real time, so the checks against the clock are left out.
  const judged = ["identity", "commands", "rate", "samples", "start, stop"];
  expect(outcomes).toMatchObject(Object.fromEntries(judged.map((name) => [name, true])));
});

test("commands set, ramp, pluck and tare while the samples go on, and too high a rate is refused", async (context) => {
  const board = await powerUp(context, workDir);
  const { link, summary, receives } = await linkTo(board);
  const latest = (output) => board.changesOf(output).at(-1)?.value;

  await expect(link.send({ kind: "set", forceN: 3001 })).rejects.toThrow("out of range");
  await link.send({ kind: "set", forceN: 1000 });
  await expect.poll(() => [latest("enable"), latest("duty")]).toEqual([1, 255 / 3]);

  await link.send({ kind: "ramp", forceN: 2000, seconds: 0.5 });
  await link.send({ kind: "pluck" });
  await link.send({ kind: "tare", channel: 2 });
  await receives(600);
  expect(summary().rows.at(-1)).toEqual([511, 0]);
  // The outputs are not updated while a line waits for the port, for up to 10 ms: 4 steps of this ramp.
  expect(Math.max(...board.changesOf("duty").map(({ value }) => value))).toBeGreaterThanOrEqual(166);
  expect(latest("duty")).toBe(85);
  const [raised, dropped] = board.changesOf("release").slice(-2);
  expectWithin(dropped.atS - raised.atS, 0.2, 10, "the release pulse");
  expect(summary().gaps).toEqual([]);

  await link.send({ kind: "stop" });
  await expect(link.send({ kind: "rate", rateHz: 2000 })).rejects.toThrow("the link is too slow");
});

test("the outputs drop by themselves when the host falls silent", async (context) => {
  const board = await powerUp(context, workDir);
  const { stream } = await serialConnector({ path: board.port, baudRate: 115200 })();
  let said = "";
  stream.on("data", (bytes) => (said += bytes));
  const enables = () => board.changesOf("enable").filter(({ atS }) => atS > 0.001);
  await expect
    .poll(() => {
      if (enables().length === 0)
        stream.write(encodeCommand({ commandId: 1, command: { kind: "set", forceN: 900 } }));
      return enables().map(({ value }) => value);
    })
    .toEqual([1, 0]);
  await expect.poll(() => said).toContain("$ALARM,host silent*");
  stream.destroy();
  const [on, off] = enables();
  expect(off.atS - on.atS).toBeGreaterThan(1.99);
});

test("an HX711 that paces the samples gives each of its readings once, at its own true rate", async (context) => {
  const board = await powerUp(context, workDir, { hx711Mode: "HX711_PACES" });
  const { link, summary, receives } = await linkTo(board);
  await receives(46);
  const { rows, timeS } = summary();
  const loads = rows.map((row) => row[2]);
  expect(loads).toEqual(loads.map((_, i) => loads[0] - i));
  expect(loads.at(-1)).toBeLessThan(0);
  // The sketch notices a reading within a millisecond, in half a second.
  expectWithin((timeS.length - 1) / timeS.at(-1), 92, 0.3, "the rate");

  // Each answer keeps the main loop waiting for the port for about a period of the HX711.
  const lateBefore = board.changesOf("late read").length;
  await Promise.all(Array.from({ length: 3 }, () => link.send({ kind: "identify" })));
  await receives(5);
  expect(board.changesOf("late read")).toHaveLength(lateBefore);
});

test("an HX711 that is held rides along with two analogue channels at the highest rate allowed", async (context) => {
  const board = await powerUp(context, workDir, { hx711Mode: "HX711_HELD" });
  const { summary, receives } = await linkTo(board, { rateHz: 1538 });
  await receives(1001);
  const { rows, timeS, gaps } = summary();
  expect([gaps, timeS[1000]]).toEqual([[], 0.65]);
  // Each end may be a reading behind.
  expect(Math.abs(rows[0][2] - rows[1000][2] - 0.65 * 92)).toBeLessThanOrEqual(2);
});

test("an HX711 that falls silent stops the rig, spoils the run and is named, and its last load is not repeated", async (context) => {
  // From half a second on, the chain swings at 20 Hz for longer than the test lasts.
  const swing = (sinceS) => (sinceS > 0 ? Math.exp(-sinceS / 8) * Math.sin(40 * Math.PI * sinceS) : 0);
  const millivolts = new Uint16Array(2 * 30 * SIGNAL_HZ).map(
    (_, i) => 2500 + 1000 * swing(i / 2 / SIGNAL_HZ - 0.5),
  );
  const board = await powerUp(context, workDir, { hx711Mode: "HX711_HELD", millivolts });
  const chain = exampleRig("chain");
  const bench = await benchOn(board, {
    ...chain,
    channels: chain.channels.with(1, exampleRig("bearing").channels[1]),
  });
  await bench.setForce(1000);
  await statusOf(bench, ({ trigger }) => trigger).toBe("capturing");
  await expect.poll(() => bench.recent(1).timeS.at(-1)).toBeGreaterThan(1);
  board.toggleHx711();
  await statusOf(bench, ({ alarm }) => alarm?.message).toContain("the HX711 gives no readings");
  await expect.poll(() => board.changesOf("enable").at(-1).value).toBe(0);
  await expect(bench.ramp(1000)).rejects.toThrow("the HX711 gives no readings");

  const { timeS, channels } = bench.recent(1);
  const changed = channels[1].values.findLastIndex((load, i, loads) => load !== loads[i - 1]);
  expect(timeS.at(-1) - timeS[changed]).toBeLessThan(0.35);
  board.toggleHx711();
  await expect.poll(() => bench.recent(1).timeS.at(-1)).toBeGreaterThan(timeS.at(-1) + 0.1);
  bench.arm(false);
  await expect.poll(() => bench.results()[0]?.repeatBecause).toMatch(/was stopped during this run/);
});
