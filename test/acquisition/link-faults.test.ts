import { once } from "node:events";
import { expect, test } from "vitest";
import { serialConnector } from "../../src/acquisition/serial-port.ts";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";
import { chainDevice, inProcess, startLink } from "./linking.ts";

const baudRate = 1_000_000;
const RATE_HZ = 2000;
const USB = { vendorId: "1a86", productId: "7523" };

async function plugIn(context, device, options?) {
  const pair = await ptyPair(context, options);
  device.attach(await openPort(pair.device, baudRate));
  return pair;
}

/** The same seed gives the same samples, so an undisturbed run says what each one should be. */
async function undisturbedRows(sampleLimit) {
  const clean = startLink(inProcess(chainDevice({ speed: Infinity, sampleLimit })));
  await expect.poll(() => clean.health().samples).toBe(sampleLimit);
  return clean.summary().rows;
}

/** Samples sent = recorded + reported missing, and each recorded one is right and at its own time. */
async function expectWholeAccount(device, { link, summary }) {
  // Closing would first command the safe state, which the undisturbed run does not get.
  await link.send({ kind: "stop" });
  await link.close();
  const { rows, timeS, missing } = summary();
  expect(rows.length + missing).toBe(device.samplesSent);
  const truth = await undisturbedRows(device.samplesSent);
  expect(rows).toEqual(timeS.map((time) => truth[Math.round(time * RATE_HZ)]));
}

test.for(["samples", "blocks"])(
  "boot text, a wrap, flipped bits, dropped and repeated lines and endless bytes corrupt and hide no sample in %s",
  async (lines, context) => {
    const faults = [
      { kind: "boot-text" },
      { kind: "clock-wrap", atS: 1 },
      ...["flip-bits", "drop-lines", "repeat-lines"].map((kind) => ({ kind, amount: 0.1, atS: 0.1 })),
      { kind: "endless-bytes", atS: 2 },
    ];
    const device = chainDevice({ speed: 4, lines, faults, sampleLimit: 8000 });
    const { host } = await plugIn(context, device);
    const started = startLink(serialConnector({ path: host, baudRate }));
    await expect.poll(() => device.samplesSent).toBe(8000);
    await expectWholeAccount(device, started);
    expect(started.summary().skipped).toEqual(expect.arrayContaining(["bad-crc", "repeated", "too-long"]));
    expect(started.summary().gaps.every(({ cause }) => cause === "lost")).toBe(true);
  },
);

test("unplugged in mid-stream again and again, the link comes back by itself and accounts for every sample", async (context) => {
  const dir = scratchDir();
  const device = chainDevice();
  let pair = await plugIn(context, device, { dir });
  const started = startLink(serialConnector({ path: pair.host, baudRate }));
  for (let unplugs = 0; unplugs < 3; unplugs++) {
    await started.receives(200);
    await pair.unplug();
    await started.reaches("lost");
    pair = await plugIn(context, device, { dir });
  }
  await started.receives(200);
  await expectWholeAccount(device, started);
  expect(started.health().reconnects).toBe(3);
  expect(started.summary().gaps.map(({ cause }) => cause)).toContain("disconnected");
});

test("a port that dies with no event, as when it is not being waited on, is closed by the probe", async (context) => {
  const pair = await ptyPair(context);
  const stream = await openPort(pair.host, baudRate);
  const closed = once(stream, "close");
  await pair.unplug();
  // Every read now gives no bytes and no error, and the driver reads again at once.
  stream.resume();
  await closed;
  expect(stream.destroyed).toBe(true);
});

test("after a reboot the device is started again at the rig's rate, and time keeps rising", async (context) => {
  const device = chainDevice({ speed: 4, faults: [{ kind: "boot-text" }, { kind: "reboot", atS: 0.5 }] });
  const { host } = await plugIn(context, device);
  const started = startLink(serialConnector({ path: host, baudRate }), { rateHz: 500 });
  await started.receives(600);
  await started.link.close();
  const { timeS, gaps } = started.summary();
  expect(gaps).toEqual([{ kind: "gap", cause: "reboot" }]);
  expect(timeS).toHaveLength(device.samplesSent);
  const stepsMs = timeS.slice(1).map((time, i) => Math.round((time - timeS[i]) * 1000));
  expect(stepsMs.filter((step) => step !== 2)).toEqual([1000]);
});

test("replugged under another name, the rig is found by its USB identity and told from its twin by the handshake", async (context) => {
  const device = chainDevice();
  const twin = chainDevice({ deviceId: "another rig", seed: 6 });
  const first = await plugIn(context, device);
  // A pseudo-terminal has no USB identity, so the list of ports stands in for the system's.
  let plugged = [first];
  const list = async () => plugged.map(({ host }) => ({ path: host, usb: USB }));
  const started = startLink(serialConnector({ path: first.host, baudRate }, list));
  await started.receives(200);

  plugged = [];
  await first.unplug();
  await started.reaches("lost");
  plugged = [await plugIn(context, twin)];
  await expect.poll(() => started.link.state.code).toBe("other-device");
  plugged = [...plugged, await plugIn(context, device)];
  await started.receives(200);

  expect(started.link.state).toEqual({ kind: "streaming", port: plugged[1].host });
  expect(twin.samplesSent).toBe(0);
  await expectWholeAccount(device, started);
});
