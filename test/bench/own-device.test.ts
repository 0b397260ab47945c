import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { openLab } from "../../src/bench/lab.ts";
import { addSerialBench } from "../../src/cli/port-options.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { simulatedLab, statusOf } from "../support/bench.ts";
import { ptyPair } from "../support/pty.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const baudRate = 1_000_000;

/** A device on a real port, with what its machine was told. */
async function plugIn(context, kind, options = {}) {
  const simulate = kind === "chain" ? simulateChain : simulateBearing;
  const device = simulate({ deviceId: `${kind}-1`, hostSilenceMs: Infinity, rateHz: 200, ...options });
  onTestFinished(() => device.close());
  const { host, device: path } = await ptyPair(context);
  device.attach(await openPort(path, baudRate));
  const obey = vi.spyOn(device.plant, "obey");
  return { device, host, told: () => obey.mock.calls.map(([command]) => command) };
}

const rigOn = (kind, path, more = {}) => ({
  ...simulatorRig(kind),
  rateHz: 200,
  port: { path, baudRate },
  ...more,
});

function newLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  return lab;
}

const linkOf = (bench) => statusOf(bench, ({ link }) => link);

test("with their ports swapped, two benches each find their own machine and move no other", async (context) => {
  const [chain, bearing] = [await plugIn(context, "chain"), await plugIn(context, "bearing")];
  const [chainBench, bearingBench] = await newLab().addRigs([
    { rig: rigOn("chain", bearing.host, { deviceId: "chain-1" }) },
    { rig: rigOn("bearing", chain.host, { deviceId: "bearing-1" }) },
  ]);
  await linkOf(chainBench).toEqual({ kind: "streaming", port: chain.host });
  await linkOf(bearingBench).toEqual({ kind: "streaming", port: bearing.host });
  await bearingBench.setForce(3000);
  expect([chain.told(), bearing.told()]).toEqual([[], [{ kind: "set", forceN: 3000 }]]);
});

test("a rig that knows no device yet leaves another rig's alone, and says whose it found", async (context) => {
  const [chain, plain] = [
    await plugIn(context, "chain"),
    await plugIn(context, "bearing", { lines: "plain" }),
  ];
  const [older, chainBench] = await newLab().addRigs([
    { rig: rigOn("bearing", chain.host) },
    { rig: rigOn("chain", plain.host, { deviceId: "chain-1" }) },
  ]);
  await linkOf(chainBench).toEqual({ kind: "streaming", port: chain.host });
  expect(older.status().link.reason).toMatch(/is "chain-1", which belongs to "Chain rig"/);
  await expect(older.setForce(3000)).rejects.toThrow(/not connected/);
  expect([chain.told(), older.status().health.samples]).toEqual([[], 0]);
});

test("plain lines are recorded beside a rig that knows its device", async (context) => {
  const [chain, plain] = [
    await plugIn(context, "chain"),
    await plugIn(context, "bearing", { lines: "plain" }),
  ];
  const [, plainBench] = await newLab().addRigs([
    { rig: rigOn("chain", chain.host, { deviceId: "chain-1" }) },
    { rig: rigOn("bearing", plain.host) },
  ]);
  await linkOf(plainBench).toEqual({ kind: "streaming", port: plain.host });
});

test("older rig files learn their device's id and keep their comments and line ends, and two devices of one id are warned of", async (context) => {
  const setups = [];
  for (const kind of ["chain", "bearing"]) {
    const rigFile = join(scratchDir(), "rig.yaml");
    const example = readFileSync(join(ROOT, `examples/rigs/${kind}.yaml`), "utf8");
    writeFileSync(rigFile, kind === "chain" ? example.replace(/\r?\n/g, "\r\n") : example);
    setups.push({ rigFile, rig: rigOn(kind, (await plugIn(context, kind, { deviceId: "007" })).host) });
  }
  const comments = () => setups.map(({ rigFile }) => readFileSync(rigFile, "utf8").match(/#.*\r?/g));
  const before = comments();
  const benches = await newLab().addRigs(setups);
  for (const bench of benches) await linkOf(bench).toMatchObject({ kind: "streaming" });
  expect(setups.map(({ rigFile }) => readRigFile(rigFile).deviceId)).toEqual(["007", "007"]);
  expect(comments()).toEqual(before);
  expect(benches[0].status().hints[0].message).toMatch(/"Bearing rig" calls itself "007" too/);
});

test("an id that cannot be saved is warned of, and the rig works on", async () => {
  const rigFile = join(scratchDir(), "rig.yaml");
  writeFileSync(rigFile, "name: [half edited");
  const { bench } = await simulatedLab("chain", { setup: { rigFile } });
  expect(bench.status().hints[0].code).toBe("device-id-unsaved");
  expect(readFileSync(rigFile, "utf8")).toBe("name: [half edited");
});

test("a command that is given another device's port is refused, and leaves no session", async (context) => {
  const bearing = await plugIn(context, "bearing");
  const out = join(scratchDir(), "session");
  await expect(
    addSerialBench(newLab(), { rig: rigOn("chain", bearing.host, { deviceId: "chain-1" }), out }),
  ).rejects.toThrow(/is "bearing-1", not "chain-1"/);
  expect([bearing.told(), bearing.device.samplesSent, existsSync(out)]).toEqual([[], 0, false]);
});

test("a device that is exchanged while the port stays open is not started", async (context) => {
  const { host, device: path } = await ptyPair(context);
  const [own, other] = [simulateChain({ rateHz: 200 }), simulateBearing({ rateHz: 200 })];
  onTestFinished(() => [own, other].forEach((device) => device.close()));
  const stream = await openPort(path, baudRate);
  own.attach(stream);
  const bench = await newLab().addRig(rigOn("chain", host));
  await linkOf(bench).toMatchObject({ kind: "streaming" });
  own.close();
  await expect.poll(() => stream.closed).toBe(true);
  other.attach(await openPort(path, baudRate));
  await linkOf(bench).toMatchObject({ code: "other-device" });
  await expect(bench.setForce(500)).rejects.toThrow(/not connected/);
  expect(other.samplesSent).toBe(0);
});
