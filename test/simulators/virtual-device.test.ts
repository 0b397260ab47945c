import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { decodeDeviceLine, encodeCommand } from "../../firmware-protocol/codec.ts";
import { parseFault } from "../../simulators/device/faults.ts";
import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";

/** A bare host that keeps every line. It sends no pings, so the device's watch is off unless a test wants it. */
function hostOf(options = {}, simulate = simulateChain) {
  const device = simulate({ speed: Infinity, hostSilenceMs: Infinity, sampleLimit: 4000, ...options });
  onTestFinished(() => device.close());
  let text = "";
  let commandId = 0;
  const host = {
    device,
    stream: undefined,
    connect() {
      host.stream = device.connect().on("data", (bytes) => (text += bytes.toString("latin1")));
    },
    lines: () => text.split("\n").slice(0, -1),
    messages: () => host.lines().map((line) => decodeDeviceLine(Buffer.from(line, "latin1"))),
    ofKind: (kind) => host.messages().filter((message) => message.kind === kind),
    channel: (index) =>
      host.ofKind("samples").flatMap(({ counts }) => [...counts].filter((_, i) => i % 2 === index)),
    /** Gives the refusal, if there is one. */
    async send(command) {
      const id = ++commandId;
      const reply = () => host.ofKind("reply").find((message) => message.commandId === id);
      host.stream.write(encodeCommand({ commandId: id, command }));
      await expect.poll(reply, { interval: 5 }).toBeDefined();
      return reply().refusal;
    },
    async runToLimit() {
      await host.send({ kind: "start" });
      await expect.poll(() => device.finished, { interval: 5 }).toBe(true);
      await host.send({ kind: "stop" });
      return host;
    },
  };
  host.connect();
  return host;
}

const withFaults = (...scripts) => hostOf({ lines: "samples", faults: scripts.map(parseFault) });
const sequencesOf = (host) => host.ofKind("samples").map(({ sequence }) => sequence);

test("it boots stopped, and says that it is simulated and what it can do", async () => {
  const host = hostOf({}, simulateBearing);
  await host.send({ kind: "identify" });
  expect(host.messages().map(({ kind }) => kind)).toEqual(["boot", "identity", "reply"]);
  expect(host.ofKind("identity")[0].identity).toMatchObject({
    simulated: true,
    rateHz: 2000,
    capabilities: ["rate", "tare", "set", "ramp", "pluck"],
    channels: [{ name: "displacement" }, { name: "load" }],
  });
});

test("it refuses what it cannot do, and says why", async () => {
  const host = hostOf();
  expect(await host.send({ kind: "ramp", forceN: 100, seconds: 1 })).toBe("unsupported");
  expect(await host.send({ kind: "set", forceN: 9000 })).toBe("out of range");
  expect(await host.send({ kind: "rate", rateHz: 0 })).toBe("out of range");
  expect(await host.send({ kind: "tare", channel: 3 })).toBe("no such channel");
  expect(await host.send({ kind: "safe" })).toBeUndefined();
  expect(await host.send({ kind: "pluck" })).toMatch(/slack/);
});

test("it obeys the rate, the set-point and a tare", async () => {
  const host = hostOf({ lines: "samples", sampleLimit: 3, noise: 0 });
  await host.send({ kind: "rate", rateHz: 500 });
  await host.send({ kind: "tare", channel: 2 });
  await host.send({ kind: "set", forceN: 1250 });
  await host.runToLimit();
  expect(host.ofKind("samples").map(({ clockUs }) => clockUs)).toEqual([0, 2000, 4000]);
  expect(host.channel(1)).toEqual([2500, 2500, 2500]);
  expect(host.ofKind("position").map(({ sequence }) => sequence)).toEqual([0, 3]);
});

test("a seed gives the same samples at any speed and in either style of line", async () => {
  const fast = await hostOf({ automatic: true, lines: "blocks" }).runToLimit();
  const paced = await hostOf({ automatic: true, lines: "samples", speed: 20 }).runToLimit();
  expect(fast.channel(0)).toHaveLength(4000);
  expect(Math.max(...fast.channel(0))).toBeGreaterThan(15_000);
  expect(paced.channel(0)).toEqual(fast.channel(0));
});

test("at full speed it waits for a host that does not read, and loses nothing", async () => {
  const host = hostOf({ sampleLimit: 200_000 });
  host.stream.pause().write(encodeCommand({ commandId: 99, command: { kind: "start" } }));
  await expect.poll(() => host.device.samplesSent).toBeGreaterThan(0);
  for (let turn = 0; turn < 500; turn++) await nextTurn();
  expect(host.device.samplesSent).toBeLessThan(40_000);
  host.stream.resume();
  expect((await host.runToLimit()).channel(0)).toHaveLength(200_000);
});

test("when the host falls silent it goes safe and says so; a new start lets the technician tension again", async () => {
  const host = hostOf({ hostSilenceMs: 20, automatic: true, sampleLimit: 0 });
  await host.send({ kind: "ping" });
  await expect.poll(() => host.ofKind("safe")).toEqual([{ kind: "safe", reason: "host silent" }]);
  expect(host.device.safe).toBe(true);
  expect(host.device.plant.forceN).toBe(0);

  const again = hostOf({ automatic: true, sampleLimit: 6200, noise: 0 });
  await again.send({ kind: "safe" });
  await again.runToLimit();
  expect([again.channel(1)[0], again.channel(1)[4000]]).toEqual([0, 10_000]);
  expect(Math.max(...again.channel(0))).toBeGreaterThan(15_000);
});

test("plain lines flow with no command, and carry the mark in their names", async () => {
  const host = hostOf({ lines: "plain", sampleLimit: 2, noise: 0 });
  await expect.poll(host.lines).toEqual(Array(2).fill("simulated_displacement:0,simulated_tension:10000\r"));
});

test("a new film can be fitted between runs", () => {
  const device = simulateBearing({ heldLoadN: 14_700 });
  const beforeM = device.plant.displacementM;
  device.changeSpecimen({ film: { thicknessMm: 1.1, modulusMPa: 200, poisson: 0.4 } });
  expect(1e6 * (device.plant.displacementM - beforeM)).toBeCloseTo(6.76, 1);
});

test("lines are dropped, repeated and damaged only while the script says, and all are counted as sent", async () => {
  const host = await withFaults(
    "drop-lines=1@0.25+0.25",
    "repeat-lines=1@1+0.05",
    "flip-bits=1@1.5+0.01",
  ).runToLimit();
  const sequences = sequencesOf(host);
  const timesSeen = (from, to) => sequences.filter((sequence) => sequence >= from && sequence < to).length;
  expect([timesSeen(0, 500), timesSeen(500, 1000), timesSeen(1000, 2000), timesSeen(2000, 2100)]).toEqual([
    500, 0, 1000, 200,
  ]);
  // A flip in the case of a hexadecimal digit, or in a line end, can leave a sample readable.
  expect(timesSeen(3000, 3020)).toBeLessThan(5);
  expect(host.device.samplesSent).toBe(4000);
});

test("unplugged, it goes on counting and cannot be reached until the time is up", async () => {
  const host = withFaults("unplug@0.5+1");
  host.device.inject({ kind: "unplug", atS: 1.9, forS: Infinity });
  await host.send({ kind: "start" });
  await expect.poll(() => host.stream.destroyed && host.device.samplesSent).toBe(3000);
  host.connect();
  await expect.poll(() => host.stream.destroyed).toBe(true);
  expect(sequencesOf(host).filter((sequence) => sequence >= 999 && sequence <= 3000)).toEqual([3000]);
  expect(() => host.connect()).toThrow(/unplugged/);
});

test("an outage ends even if the device is stopped", async () => {
  const { device } = withFaults("unplug@0+1");
  expect(device.unplugged).toBe(true);
  await expect.poll(() => device.unplugged).toBe(false);
});

test("a reboot prints the boot text, stops, and counts from zero", async () => {
  const host = withFaults("boot-text", "reboot@0.5");
  await host.send({ kind: "start" });
  await expect.poll(() => host.ofKind("boot")).toHaveLength(2);
  expect(host.device.samplesSent).toBe(1000);
  await host.runToLimit();
  expect(host.lines().filter((line) => line.includes("rst cause"))).toHaveLength(2);
  expect(host.ofKind("samples")[1000]).toMatchObject({ sequence: 0, clockUs: 0 });
});

test("the clock wraps when the script says, and shows a wrong rate only if it is itself sound", async () => {
  const clocksUs = async (script) =>
    (await withFaults(script).runToLimit()).ofKind("samples").map(({ clockUs }) => clockUs);
  expect((await clocksUs("clock-wrap@1")).slice(1999, 2001)).toEqual([2 ** 32 - 500, 0]);
  expect((await clocksUs("true-rate=1.25"))[1]).toBe(400);
  expect((await clocksUs("clock-rate=1.25"))[1]).toBe(500);
});

test("spikes, an overload and endless bytes appear as scripted", async () => {
  const host = await withFaults("spikes=0.02@0+1", "overload@1+0.1", "endless-bytes=50000@1.5").runToLimit();
  const spikes = host.channel(0).filter((count) => Math.abs(count) > 1000).length;
  // Half of 2 % of 2000 samples is 20, give or take 4.5.
  expect(Math.abs(spikes - 20)).toBeLessThan(14);
  expect(host.channel(1).filter((count) => count === 32_767)).toHaveLength(200);
  expect(host.lines().filter((line) => line.length > 50_000)).toHaveLength(1);
});

test.each([
  ["gremlins", /unknown. Choose from unplug/],
  ["drop-lines=2", /at most 1/],
  ["reboot@soon", /KIND=AMOUNT@START\+SECONDS/],
  ["reboot@1+2", /happens once/],
  ["unplug=3", /has no amount/],
])("the fault script %s is refused with the reason", (script, reason) => {
  expect(() => parseFault(script)).toThrow(reason);
});
