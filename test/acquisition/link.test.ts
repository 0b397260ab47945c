import { duplexPair } from "node:stream";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { decodeCommand, encodeDeviceLine, HOST_SILENCE_MS } from "../../firmware-protocol/codec.ts";
import { BOOT, IDENTITY, sampleLine } from "./decoding.ts";
import { startLink } from "./linking.ts";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] }));
afterEach(() => void vi.useRealTimers());

/** Lets fake time pass in small steps, with the streams flowing between them. */
async function pass(milliseconds) {
  for (let passed = 0; passed <= milliseconds; passed += 100) {
    await new Promise((resolve) => setImmediate(resolve));
    await vi.advanceTimersByTimeAsync(100);
  }
}

/** A device that does only as it is scripted: `answer` gives a refusal, or null for no reply. */
function scriptedDevice(answer = () => undefined) {
  const [host, own] = duplexPair();
  const device = { heard: [], rateHz: 1000, say: (text) => own.write(text), unplug: () => host.destroy() };
  own.on("data", (line) => {
    const { commandId, command } = decodeCommand(line);
    device.heard.push(command.kind);
    const refusal = answer(command, device.heard.filter((kind) => kind === command.kind).length);
    if (refusal === null) return;
    if (command.kind === "rate" && !refusal) device.rateHz = command.rateHz;
    const identity = { ...IDENTITY, rateHz: device.rateHz, capabilities: ["rate"] };
    if (command.kind === "identify") device.say(encodeDeviceLine({ kind: "identity", identity }));
    device.say(encodeDeviceLine({ kind: "reply", commandId, refusal }));
  });
  const commands = () => device.heard.filter((kind) => kind !== "ping");
  return Object.assign(device, { commands, connect: async () => ({ stream: host, name: "scripted" }) });
}

async function linked(answer?, timing?) {
  const device = scriptedDevice(answer);
  const started = startLink(device.connect, timing);
  await pass(0);
  return { device, ...started };
}

test("the handshake identifies the device, sets its rate and starts it", async () => {
  const { device, link } = await linked(undefined, { rateHz: 2000 });
  expect(device.commands()).toEqual(["identify", "stop", "rate", "identify", "start"]);
  expect(link.identity.rateHz).toBe(2000);
});

test("a device that refuses the rate is started at its own", async () => {
  const { device, link } = await linked(({ kind }) => (kind === "rate" ? "too fast" : undefined), {
    rateHz: 9000,
  });
  expect(device.commands().at(-1)).toBe("start");
  expect(link.identity.rateHz).toBe(1000);
});

test("a device that did not take the exact rate is not stopped again by the handshake of a new session", async () => {
  const { device, link } = await linked(({ kind }) => (kind === "rate" ? "too fast" : undefined), {
    rateHz: 9000,
  });
  device.heard = [];
  link.handshake();
  await pass(0);
  expect(device.commands()).toEqual(["identify", "start"]);
});

test("the handshake is repeated until a board is out of its boot loader", async () => {
  const { device } = await linked(({ kind }, times) => (kind === "identify" && times < 4 ? null : undefined));
  await pass(1500);
  expect(device.commands()).toEqual([...Array(4).fill("identify"), "start"]);
});

test("a rebooted device gets its rate again", async () => {
  const { device } = await linked(undefined, { rateHz: 2000 });
  Object.assign(device, { rateHz: 1000, heard: [] }).say(BOOT);
  await pass(0);
  expect([device.rateHz, device.commands().at(-1)]).toEqual([2000, "start"]);
});

test("the device hears from the host several times within its patience", async () => {
  const { device } = await linked();
  await pass(HOST_SILENCE_MS);
  expect(device.heard.filter((kind) => kind === "ping").length).toBeGreaterThanOrEqual(4);
});

test("when samples stop the link is stalled, starts the device again and recovers", async () => {
  const { device, states } = await linked();
  device.say(sampleLine(0));
  device.heard = [];
  await pass(2500);
  expect(device.commands()).toEqual(["identify", "start"]);
  device.say(sampleLine(1));
  await pass(0);
  expect(states.map(({ kind }) => kind)).toEqual(["waiting", "streaming", "stalled", "streaming"]);
});

test("a refused command rejects with the device's reason", async () => {
  const { link } = await linked(({ kind }) => (kind === "pluck" ? "the chain is slack" : undefined));
  await expect(link.send({ kind: "pluck" })).rejects.toMatchObject({
    code: "command-refused",
    message: expect.stringContaining("slack"),
  });
});

test("an unanswered set-point is repeated, but a pluck never is", async () => {
  const { device, link } = await linked(({ kind }, times) =>
    ["set", "pluck"].includes(kind) && times === 1 ? null : undefined,
  );
  const outcomes = Promise.allSettled([
    link.send({ kind: "set", forceN: 500 }),
    link.send({ kind: "pluck" }),
  ]);
  await pass(4000);
  expect(await outcomes).toMatchObject([{ status: "fulfilled" }, { reason: { code: "command-unanswered" } }]);
  expect(device.heard.filter((kind) => kind === "pluck")).toHaveLength(1);
});

test("a set-point is not repeated after the safe state, which it would undo", async () => {
  const { device, link } = await linked(({ kind }) => (kind === "set" ? null : undefined));
  const outcomes = Promise.allSettled([link.send({ kind: "set", forceN: 500 }), link.send({ kind: "safe" })]);
  await pass(4000);
  await outcomes;
  expect(device.heard.lastIndexOf("set")).toBeLessThan(device.heard.indexOf("safe"));
});

test("a command under way when the cable is pulled is rejected at once", async () => {
  const { device, link } = await linked(({ kind }) => (kind === "set" ? null : undefined));
  const sent = link.send({ kind: "set", forceN: 500 });
  device.unplug();
  await expect(sent).rejects.toMatchObject({ code: "link-lost" });
});

test("closing leaves the rig safe and stopped", async () => {
  const { device, link } = await linked();
  await link.close();
  expect(device.commands().slice(-2)).toEqual(["safe", "stop"]);
  expect(link.state).toEqual({ kind: "closed" });
});

test("a device that prints plain lines is sent nothing more, even when it pauses", async () => {
  const { device, link } = await linked(() => null, { rateHz: 100 });
  device.say("1,2\n".repeat(10));
  await pass(6000);
  await expect(link.send({ kind: "pluck" })).rejects.toMatchObject({ code: "no-commands" });
  await link.close();
  expect(device.heard).toEqual(["identify"]);
});
