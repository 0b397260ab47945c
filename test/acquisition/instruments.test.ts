import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { SerialPort } from "serialport";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { simulateBearing } from "../../simulators/simulate.ts";
import { examineDevice } from "../../src/acquisition/doctor/examine-device.ts";
import { surveyPort } from "../../src/acquisition/doctor/survey-port.ts";
import { Instrument } from "../../src/acquisition/link/instrument.ts";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { PortFinder } from "../../src/acquisition/serial/port-finder.ts";
import { isSamePort, listPorts } from "../../src/acquisition/serial/port-list.ts";
import { openLab } from "../../src/bench/lab.ts";
import { logBench } from "../../src/cli/bench-log.ts";
import { rigWithFlags } from "../../src/cli/port-options.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { saveRig } from "../../src/rig/rig-file.ts";
import { bareRig, rigSchema } from "../../src/rig/rig-schema.ts";
import { writeWhole } from "../../src/storage/files.ts";
import { collect } from "../storage/sessions.ts";
import { statusOf } from "../support/bench.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

const baudRate = 115200;
const rigOf = (settings) => rigSchema.parse({ name: "Rig", kind: "generic", ...settings });

function newLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  return lab;
}

function pretend(platform) {
  vi.spyOn(process, "platform", "get").mockReturnValue(platform);
  onTestFinished(() => void vi.restoreAllMocks());
}

/** A gauge on a real port that answers "Q" once it has had "C", in 7E1, and keeps all that it is sent. */
async function gaugeOn(context) {
  const { host, device } = await ptyPair(context);
  const own = await openPort(device, baudRate);
  onTestFinished(() => void own.destroy());
  const withParity = (byte) => byte | (((byte.toString(2).split("1").length - 1) % 2) << 7);
  let heard = "";
  own.on("data", (bytes) => {
    heard += String(bytes);
    const polls = heard.includes("C") ? String(bytes).split("Q").length - 1 : 0;
    own.write(Buffer.from("1.25\r\n".repeat(polls)).map(withParity));
  });
  const port = { path: host, baudRate, dataBits: 7, parity: "even" };
  return { settings: { port, start: "\\x02C\\r", poll: { send: "Q\r\n", everyMs: 20 } }, heard: () => heard };
}

describe("an instrument is sent its start command and its polls, and nothing else", () => {
  // eslint-disable-next-line no-control-regex
  const ITS_OWN = /^\x02C\r(Q\r\n)+$/;

  test("by a bench, although another rig is looking for its device", async (context) => {
    const { settings, heard } = await gaugeOn(context);
    const lab = newLab();
    const seeker = rigOf({
      name: "Seeker",
      deviceId: "chain-1",
      port: { path: join(scratchDir(), "absent") },
    });
    const [bench] = await lab.addRigs([{ rig: rigOf(settings) }, { rig: seeker }]);
    await statusOf(bench, ({ health }) => health.samples).toBeGreaterThan(30);
    expect(new Set(bench.recent(1).channels[0].values)).toEqual(new Set([1.25]));
    await expect(bench.stop()).rejects.toThrow("takes no commands");
    await bench.newSession();
    await bench.close();
    // The seeker tries again four times a second, and the instrument's port is now free.
    await new Promise((resolve) => setTimeout(resolve, 600));
    expect(heard()).toMatch(ITS_OWN);
  });

  test("by the doctor", async (context) => {
    const { settings, heard } = await gaugeOn(context);
    const checks = await collect(examineDevice(rigOf(settings), 0.5));
    expect(checks.filter(({ outcome }) => outcome === "fail")).toEqual([]);
    expect(checks.at(-1).name).toBe("polls");
    expect(heard()).toMatch(ITS_OWN);
  });

  test("by the survey", async (context) => {
    const { settings, heard } = await gaugeOn(context);
    expect((await surveyPort(settings)).channels).toMatchObject([{ range: [1.25, 1.25] }]);
    expect(heard()).toMatch(ITS_OWN);
  });
});

test("an instrument that is slower than its polls is not asked while it answers", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const askedMs = [];
  const answerLate = () => {
    askedMs.push(performance.now());
    setTimeout(() => instrument.heardBytes(), 120);
  };
  const instrument = new Instrument(answerLate, { poll: { send: "Q", everyMs: 50 } });
  instrument.start();
  vi.advanceTimersByTime(500);
  expect(askedMs.map((atMs) => atMs - askedMs[0])).toEqual([0, 150, 300, 450]);
});

describe("a rig of two devices", () => {
  async function twoDevices(rig = {}) {
    const simulator = simulateBearing({ loadRateHz: 10, probes: 2, gauge: true, hostSilenceMs: Infinity });
    onTestFinished(() => simulator.close());
    const gauge = { stream: simulator.gauge.connect(), isPlugged: true };
    const toGauge = async () => {
      if (!gauge.isPlugged) throw new Error("It is unplugged.");
      if (gauge.stream.destroyed) gauge.stream = simulator.gauge.connect();
      return { stream: gauge.stream, name: "B" };
    };
    const lab = newLab();
    const bench = await lab.addBench({
      rig: { ...simulatorRig("bearing-two-ports"), ...rig },
      connect: [async () => ({ stream: simulator.connect(), name: "A" }), toGauge],
    });
    await statusOf(bench, ({ link }) => link.kind).toBe("streaming");
    const obey = vi.spyOn(simulator.plant, "obey");
    return { lab, bench, gauge, told: () => obey.mock.calls.map(([{ kind }]) => kind) };
  }

  test("with its gauge unplugged it goes safe, names the gauge, takes no load, and still stops", async () => {
    const { lab, bench, gauge, told } = await twoDevices();
    const printed = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => printed.mockRestore());
    const stopLog = logBench(bench);
    await bench.tare();
    expect(bench.status().channels.map(({ tare }) => tare !== undefined)).toEqual([false, true, true, false]);
    const onItsPort = rigOf({ port: bench.rig.devices[0].port });
    await expect(lab.addRig(onItsPort)).rejects.toMatchObject({ code: "port-taken" });

    gauge.isPlugged = false;
    gauge.stream.destroy();
    await expect.poll(told).toContain("safe");
    expect(bench.status()).toMatchObject({
      link: { kind: "lost", reason: expect.stringContaining('"gauge"') },
      devices: [{ link: { port: "A" } }, { name: "gauge", link: { kind: "lost" } }],
    });
    await expect(bench.setForce(100)).rejects.toThrow('The device "gauge" is sending nothing');
    await bench.stop();
    expect(told()).not.toContain("set");

    gauge.isPlugged = true;
    await statusOf(bench, ({ devices }) => devices.map(({ health }) => health.reconnects)).toEqual([0, 1]);
    stopLog();
    expect(printed.mock.calls.join("\n")).toMatch(/"gauge": The link to B is lost/);
  });

  test("an overload is seen while its samples still wait for the other device", async () => {
    const [cell, silent] = [new PassThrough(), new PassThrough()];
    const rig = rigOf({
      rateHz: 10,
      start: "",
      devices: [{ name: "gauge", port: { path: "B" }, start: "" }],
      channels: [
        { name: "load", role: "force", unit: "N" },
        { name: "y", device: "gauge" },
      ],
      limits: { forceN: 100 },
    });
    const connect = [cell, silent].map((stream) => async () => ({ stream, name: "wire" }));
    const bench = await newLab().addBench({ rig, connect });
    cell.write("500\n".repeat(20));
    await statusOf(bench, ({ alarm }) => alarm?.code).toBe("overload");
    expect(bench.status().health.samples).toBe(0);
  });
});

test.for([
  [{ devices: [{ name: "gauge", port: { path: "B" } }] }, "has no channel"],
  [{ channels: [{ name: "y", device: "gauge" }] }, "must be the name of one of the devices"],
  [{ devices: [{ name: "gauge" }], channels: [{ name: "y", device: "gauge" }] }, "needs a path"],
  [{ poll: { send: "Ж", everyMs: 50 } }, "single bytes"],
])("a rig file with %j is refused", ([settings, words]) => {
  expect(() => rigOf(settings)).toThrow(words);
});

test("flags set the line, and the system is told its stop bits", async (context) => {
  const { host } = await ptyPair(context);
  const { port } = rigWithFlags(undefined, { port: host, parity: "odd", stopBits: "2", dtr: "off" });
  const stream = await openPort(host, baudRate, port);
  onTestFinished(() => void stream.destroy());
  // A pseudo-terminal keeps these two, and has no control lines to set.
  const told = execFileSync("stty", ["-a", process.platform === "linux" ? "-F" : "-f", host], {
    encoding: "utf8",
  });
  expect(told.split(/\s+/)).toEqual(expect.arrayContaining(["cstopb", "parodd"]));
});

describe("on stand-ins that behave as the driver's source does", () => {
  /** serialport_win.cpp opens with DTR as `hupcl` says and RTS low, and a new baud rate applies that state again. */
  function windowsPort() {
    const lines = {};
    vi.spyOn(SerialPort.binding, "open").mockImplementation(async ({ hupcl }) => {
      const asOpened = async () => void Object.assign(lines, { dtr: hupcl, rts: false });
      await asOpened();
      const set = async ({ dtr, rts }) => void Object.assign(lines, { dtr, rts });
      return {
        isOpen: true,
        set,
        update: asOpened,
        getBaudRate: async () => ({ baudRate }),
        close: async () => {},
      };
    });
    return lines;
  }

  test.for([{}, { dtr: false }, { rts: false }])(
    "Windows has DTR and RTS raised as Unix does, but for %j",
    async (line) => {
      pretend("win32");
      const lines = windowsPort();
      const stream = await openPort("COM3", baudRate, line);
      expect(lines).toEqual({ dtr: true, rts: true, ...line });
      await stream.setBaudRate(9600);
      expect(lines).toEqual({ dtr: true, rts: true, ...line });
      stream.destroy();
    },
  );

  test("an adapter whose serial number Windows made up is found in another socket", () => {
    const adapter = (path, serialNumber) => ({
      path,
      usb: { vendorId: "1a86", productId: "7523", serialNumber },
    });
    const [before, moved] = [adapter("COM3", "5&376ABA2D&0&5"), adapter("COM7", "5&376ABA2D&0&2")];
    const finder = new PortFinder({ path: "COM3", baudRate });
    finder.opened("COM3", { ports: [before], named: before });
    expect(finder.candidates({ ports: [moved] })).toContain("COM7");
    const saved = new PortFinder({ usb: before.usb, baudRate });
    expect(saved.candidates({ ports: [moved] })).toEqual(["COM7"]);
    expect(saved.candidates({ ports: [moved, before] })).toEqual(["COM3"]);
    // It names a socket, not an adapter, so it does not outrank the path.
    expect(
      new PortFinder({ path: "COM7", usb: before.usb, baudRate }).candidates({
        ports: [moved, before],
        named: moved,
      }),
    ).toEqual(["COM7"]);
  });

  test("macOS's dial-in names are listed as people type them, and either names the port", async () => {
    pretend("darwin");
    vi.spyOn(SerialPort, "list").mockResolvedValue([{ path: "/dev/tty.usbserial-A1" }]);
    const [{ path }] = await listPorts();
    expect(path).toBe("/dev/cu.usbserial-A1");
    expect(isSamePort(path, "/dev/tty.usbserial-A1")).toBe(true);
    expect(isSamePort("\\\\.\\COM12", "com12")).toBe(true);
    expect(isSamePort("/dev/ttyUSB0", "/dev/ttyusb0")).toBe(false);
  });

  test("on Windows a file that a virus scanner holds for a moment is replaced all the same", async () => {
    const dir = scratchDir();
    const held = (code) => () => {
      throw Object.assign(new Error("held"), { code });
    };
    onTestFinished(syncBuiltinESMExports);
    pretend("win32");
    vi.spyOn(fs, "renameSync").mockImplementationOnce(held("EPERM")).mockImplementationOnce(held("EBUSY"));
    vi.spyOn(fs.promises, "rename").mockImplementationOnce(held("EACCES"));
    syncBuiltinESMExports();
    await writeWhole(join(dir, "notes"), "new");
    expect(fs.readFileSync(saveRig(dir, bareRig("Held")), "utf8")).toContain("Held");
    expect([fs.renameSync, fs.promises.rename].map(({ mock }) => mock.calls.length)).toEqual([3, 2]);
  });
});
