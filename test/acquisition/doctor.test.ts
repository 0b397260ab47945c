import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { encodeDeviceLine } from "../../firmware-protocol/codec.ts";
import { examineDevice } from "../../src/acquisition/doctor/examine-device.ts";
import { Hearing } from "../../src/acquisition/doctor/port-listener.ts";
import { checkStream } from "../../src/acquisition/doctor/stream-checks.ts";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { runCli } from "../support/cli.ts";
import { ptyPair } from "../support/pty.ts";
import { IDENTITY, INFO, range } from "./decoding.ts";
import { chainDevice } from "./linking.ts";
import { plainDevice } from "./plain-device.ts";

async function examine(path, { seconds = 0.5, ...settings } = {}) {
  const checks = {};
  const rig = rigSchema.parse({ name: "Rig", kind: "generic", port: { path }, ...settings });
  for await (const check of examineDevice(rig, seconds)) checks[check.name] = check;
  return { checks, failures: Object.keys(checks).filter((name) => checks[name].outcome === "fail") };
}

async function simulatorOnPort(context, options) {
  const { host, device } = await ptyPair(context);
  const simulator = chainDevice({ automatic: false, hostSilenceMs: 1500, ...options });
  simulator.attach(await openPort(device, 115200));
  return host;
}

test("sound firmware passes, and the command says so with status 0", async (context) => {
  const port = await simulatorOnPort(context, {});
  const { status, stdout } = await runCli(["doctor", "--port", port, "--rate", 100, "--seconds", 1]);
  expect(stdout).toMatch(/ok +identity +"simulated-chain".*displacement, tension/);
  expect(stdout).toMatch(/ok +safe state/);
  expect(status, stdout).toBe(0);
});

test("a noisy cable fails the check of the samples", async (context) => {
  const { checks, failures } = await examine(
    await simulatorOnPort(context, { faults: [{ kind: "flip-bits", amount: 0.1 }] }),
  );
  expect(failures).toEqual(["samples"]);
  expect(checks.samples.detail).toMatch(/failed the CRC/);
});

test("firmware that says OK to anything and does nothing fails each rule that it breaks", async (context) => {
  const { host, device } = await ptyPair(context);
  const stream = await openPort(device, 115200);
  onTestFinished(() => void stream.destroy());
  createInterface({ input: stream }).on("line", (line) => {
    const reply = encodeDeviceLine({ kind: "reply", commandId: parseInt(line.split(",")[1]) });
    stream.write(line.startsWith("$IDENTIFY") ? INFO + reply : reply);
  });
  const { checks, failures } = await examine(host);
  expect(failures).toEqual(["commands", "samples", "start, stop", "safe state"]);
  expect(checks.commands.detail).toMatch(/wrong CRC/);
});

test("a wrong baud rate is diagnosed with the right one, and the command gives status 1", async (context) => {
  const port = await plainDevice(context, (i) => `${500 + (i % 7)},12\r\n`, { baudRate: 57600 });
  const { status, stdout } = await runCli(["doctor", "--port", port, "--seconds", 0.2, "--json"]);
  const [, baudRate, lines] = JSON.parse(stdout).checks;
  expect(baudRate).toMatchObject({ outcome: "fail", detail: expect.stringContaining("--baud 57600") });
  expect(lines.detail).toMatch(/2 channels/);
  expect(status).toBe(1);
});

test("a converter sold as 80 samples a second that gives 10 is found out", async (context) => {
  const port = await plainDevice(context, (i) => `${8_388_000 + i}\n`, { rateHz: 10 });
  const { checks } = await examine(port, { rateHz: 80, seconds: 3 });
  expect(checks["true rate"]).toMatchObject({
    outcome: "fail",
    detail: expect.stringContaining("timed as 80 Hz"),
  });
});

/** Five seconds at a declared 1 kHz, of which a link carries `kept` samples in each hundred, at so many bytes each. */
function linkSpeed({ kept, bytesPerSample }) {
  const hearing = new Hearing();
  for (const tenth of range(0, 50)) {
    const timeS = Float64Array.from(range(0, kept), (i) => tenth / 10 + i / 1000);
    const gap = kept < 100 ? [{ kind: "gap", cause: "lost", missingSamples: 100 - kept }] : [];
    for (const item of [{ kind: "samples", timeS, raw: [] }, ...gap])
      hearing.items.push({ item, hostMs: 100 * tenth });
    hearing.bytes += kept * bytesPerSample;
  }
  return checkStream(hearing, { baudRate: 115200, identity: IDENTITY, isTimed: true }).find(
    ({ name }) => name === "link speed",
  );
}

test("a link too slow for the rate is diagnosed with the baud rate that would do", () => {
  // 115200 baud carries 11520 bytes a second: 720 lines of 16 bytes.
  expect(linkSpeed({ kept: 72, bytesPerSample: 16 })).toMatchObject({
    outcome: "fail",
    detail: expect.stringMatching(/need 160000 baud.*runs at 115200.*to 230400/),
  });
  expect(linkSpeed({ kept: 100, bytesPerSample: 11 }).outcome).toBe("warn");
  expect(linkSpeed({ kept: 100, bytesPerSample: 8 }).outcome).toBe("pass");
});

test("a scale's lines that end in CR alone are read, with their unit and a column that is a clock", async (context) => {
  const port = await plainDevice(context, (i) => `${10 * i},-  ${(i % 7) + 0.5} kg\r`);
  const { checks, failures } = await examine(port, { seconds: 1 });
  expect([failures, checks.lines.detail]).toEqual([[], expect.stringContaining("ch2 in kg")]);
  expect(checks.clock.detail).toContain("clock: { source: 1, unit: ms }");
});
