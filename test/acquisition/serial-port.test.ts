import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { serialConnector } from "../../src/acquisition/serial-port.ts";
import { portError } from "../../src/acquisition/serial/open-port.ts";
import { listLinuxPorts } from "../../src/acquisition/serial/port-list.ts";
import { runCliJson } from "../support/cli.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

const baudRate = 115200;
const USB = { vendorId: "2341", productId: "0043" };

async function connected(connect) {
  const { stream, name } = await connect();
  onTestFinished(() => void stream.destroy());
  return { name, release: () => once(stream.destroy(), "close") };
}

test("a port that is missing, busy or no port at all is told apart, each with its next step", async (context) => {
  const { host } = await ptyPair(context);
  const file = join(scratchDir(), "notes.txt");
  writeFileSync(file, "");
  const open = (path) => serialConnector({ path, baudRate })();
  await expect(open(`${host}-absent`)).rejects.toMatchObject({ code: "port-missing" });
  await expect(open(file)).rejects.toMatchObject({ code: "not-a-port" });
  await expect(open(undefined)).rejects.toMatchObject({ code: "no-port" });
  const { release } = await connected(() => open(host));
  await expect(open(host)).rejects.toThrow(/another program is using it\. Close/);
  await release();
  await connected(() => open(host));
});

test("a write that waits for room goes on although a read has begun to wait since", async (context) => {
  const { host, device } = await ptyPair(context);
  const open = async (path) => (await serialConnector({ path, baudRate })()).stream;
  const [sender, receiver] = [await open(device), await open(host)];
  onTestFinished(() => [sender, receiver].forEach((stream) => stream.destroy()));
  sender.write(Buffer.alloc(500_000));
  // The pauses only bring the order about; any order must work.
  await sleep(100);
  sender.resume();
  await sleep(50);
  let received = 0;
  receiver.on("data", (bytes) => (received += bytes.length));
  await expect.poll(() => received).toBe(500_000);
});

test.each([
  ["Error: Permission denied, cannot open /dev/ttyACM0", "port-permission"],
  ["Error: Device or resource busy, cannot open /dev/ttyACM0", "port-busy"],
  ["Opening COM3: Access denied", "port-busy"],
  ["Opening COM3: File not found", "port-missing"],
])("the driver's words %j mean %s", (words, code) => {
  expect(portError("the port", new Error(words)).code).toBe(code);
});

test("a rig file's USB identity finds the port, by its serial number among adapters of one kind", async (context) => {
  const pairs = [await ptyPair(context), await ptyPair(context)];
  const list = async () =>
    pairs.map(({ host }, index) => ({ path: host, usb: { ...USB, serialNumber: `A${index}` } }));
  const usb = { vendorId: "2341", productId: "43" };
  await expect(serialConnector({ usb, baudRate }, list)()).rejects.toMatchObject({ code: "port-ambiguous" });
  const { name } = await connected(
    serialConnector({ path: "COM99", usb: { ...usb, serialNumber: "A1" }, baudRate }, list),
  );
  expect(name).toBe(pairs[1].host);
});

test("an adapter that was there beside the rig's is never taken for it", async (context) => {
  const [own, neighbour] = [await ptyPair(context), await ptyPair(context)];
  let plugged = [own, neighbour];
  const connect = serialConnector({ path: own.host, baudRate }, async () =>
    plugged.map(({ host }) => ({ path: host, usb: USB })),
  );
  await (await connected(connect)).release();
  plugged = [neighbour];
  await own.unplug();
  await expect(connect()).rejects.toMatchObject({ code: "port-missing" });
});

test.skipIf(process.platform === "win32")("Linux ports are listed from sysfs, with no udevadm", async () => {
  const sys = scratchDir();
  const write = (dir, files) => {
    mkdirSync(join(sys, dir), { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(sys, dir, name), `${text}\n`);
  };
  const tty = (name, device, files = {}) => {
    write(`tty/${name}`, files);
    write(device, {});
    symlinkSync(join(sys, device), join(sys, "tty", name, "device"));
  };
  write("usb/1-1", {
    idVendor: "2341",
    idProduct: "0043",
    serial: "7583",
    manufacturer: "Arduino",
    product: "Uno",
  });
  write("usb/1-2", { idVendor: "1A86", idProduct: "7523" });
  write("tty/tty1", {});
  write("tty/ptmx", {});
  tty("ttyACM0", "usb/1-1/interface");
  tty("ttyS0", "platform/serial8250", { type: 4 });
  tty("ttyS1", "platform/serial8250", { type: 0 });
  tty("ttyUSB0", "usb/1-2/interface/ttyUSB0");
  expect(await listLinuxPorts(join(sys, "tty"))).toEqual([
    { path: "/dev/ttyACM0", description: "Arduino Uno", usb: { ...USB, serialNumber: "7583" } },
    { path: "/dev/ttyS0" },
    { path: "/dev/ttyUSB0", usb: { vendorId: "1a86", productId: "7523" } },
  ]);
});

test("`ports --json` gives a list with no helper program on the path", async () => {
  expect(await runCliJson(["ports"], { env: { PATH: "" } })).toEqual({ ports: expect.any(Array) });
});

test("with no serial number, another adapter of the kind does not stand in for a named port that is missing", async () => {
  const list = async () => [{ path: join(scratchDir(), "another-rig"), usb: USB }];
  const path = join(scratchDir(), "own");
  await expect(serialConnector({ path, usb: USB, baudRate }, list)()).rejects.toThrow(`Cannot open ${path}`);
});
