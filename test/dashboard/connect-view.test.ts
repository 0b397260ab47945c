import { expect, onTestFinished, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { simulateBearing } from "../../simulators/simulate.ts";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { openLab } from "../../src/bench/lab.ts";
import { readRigFile, savedRigFiles } from "../../src/rig/rig-file.ts";
import { chainDevice } from "../acquisition/linking.ts";
import { plainDevice } from "../acquisition/plain-device.ts";
import { card, expectAccessible, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { expectWithin } from "../support/close-to.ts";
import { ask, serveLab } from "../support/dashboard.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

async function emptyLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  return { lab, url: await serveLab(lab) };
}

/** The system does not list pseudo-terminals, so the path is typed. */
async function listenOn(within, path) {
  await within.getByLabel("Port", { exact: true }).selectOption({ label: "Another port…" });
  await within.getByLabel("Path").fill(path);
  await press(within, "Listen");
}

async function fillIn(within, texts) {
  for (const [label, text] of Object.entries(texts)) await within.getByLabel(label).fill(text);
}

test("a sketch that prints plain lines at another baud rate becomes a chain rig, which is edited and removed", async (context) => {
  const line = (i) => `${7000 + 5 * i}\t${512 + (i % 5)}\t${340 + (i % 3)}\r\n`;
  const port = await plainDevice(context, line, { rateHz: 200, baudRate: 9600 });
  const { lab, url } = await emptyLab();
  const page = await openPage(context, `${url}/connect`);

  await listenOn(page, `${port}-absent`);
  await page.getByText("there is no such port").waitFor();
  await listenOn(page, port);
  await page.getByText("9600 baud").waitFor();
  expect(await page.getByRole("group", { name: "Raw lines" }).textContent()).toMatch(/^\d+\t51\d\t34\d$/m);
  expect(await page.getByLabel("Use of channel 1").inputValue()).toBe("ms");

  await page.getByLabel("Rig name").fill("Стенд 1");
  await page.getByLabel("Specimen").selectOption("PR-12.7-1820-1");
  await page.getByLabel("Joints in the span").fill("41");
  await page.getByRole("button", { name: "Save and start" }).click();
  await page.getByText("A chain rig needs a channel that measures displacement or tension").waitFor();
  await page.getByLabel("Use of channel 3").selectOption("force");
  await page.getByLabel("Name of channel 3").fill("натяжение");
  await page.getByLabel("Units per count of channel 3").fill("2,5");
  await expectAccessible(page);
  await screenshot(page, "connect-plain");
  await page.getByLabel("Use of channel 2").selectOption("unused");
  await page.getByRole("button", { name: "Save and start" }).click();
  await page.waitForURL(/\/bench\//);

  expect(readRigFile(savedRigFiles(lab.dataDir)[0])).toMatchObject({
    name: "Стенд 1",
    kind: "chain",
    port: { path: port, baudRate: 9600 },
    clock: { source: 1, unit: "ms" },
    specimen: { pitchMm: 12.7, joints: 41 },
  });
  const [bench] = lab.benches();
  await expect.poll(() => bench.status().health.samples).toBeGreaterThan(10);
  const [{ name, unit, values }, ...others] = bench.recent(1).channels;
  expect([name, unit, others]).toEqual(["натяжение", "N", []]);
  expect(new Set(values)).toEqual(new Set([850, 852.5, 855]));

  const other = await openPage(context, page.url());
  await page.getByRole("link", { name: "Connect a rig" }).click();
  await page.getByRole("link", { name: "Edit Стенд 1" }).click();
  await fillIn(page, { "Rig name": "Stand 2", "Name of channel 2": "pull", "Unit of channel 2": "mm" });
  await page.getByText("It is calibrated in N.").waitFor();
  await screenshot(page, "connect-edit");
  await page.getByLabel("Unit of channel 2").fill("kN");
  await press(page, "Listen");
  expect(await page.getByLabel("Use of channel 3").inputValue()).toBe("unused");
  await press(page, "Save and begin a session");
  await other.waitForURL(/\/bench\/stand-2$/);
  await expectText(other.getByLabel("Readings"), /Pull\s+0\.85\d* kN/);

  await page.getByRole("link", { name: "Connect a rig" }).click();
  await press(page, "Remove Stand 2");
  await screenshot(page, "connect-remove");
  await press(page, "Remove the rig");
  await other.getByText("No rig is connected").waitFor();
  await card(page, "Your rigs").waitFor({ state: "detached" });
  expect(savedRigFiles(lab.dataDir)).toEqual([]);
});

test("a device that speaks the protocol fills the form in, is calibrated next, and its name and port cannot be taken twice", async (context) => {
  const [first, second] = [await ptyPair(context), await ptyPair(context)];
  chainDevice({ automatic: false }).attach(await openPort(first.device, 115200));
  const { lab, url } = await emptyLab();
  const page = await openPage(context, `${url}/connect`, {
    colorScheme: "dark",
    viewport: { width: 820, height: 1100 },
  });
  await listenOn(page, first.host);
  await page.getByLabel("Rig name").fill("Chain 2");
  expect(await page.getByLabel("Use of channel 2").inputValue()).toBe("force");
  expect(await page.getByLabel("Sample rate").inputValue()).toBe("2000");
  await page.getByLabel("Amplitude limit").fill("20,5");
  await screenshot(page, "connect-protocol");
  await page.getByRole("button", { name: "Save and start" }).click();
  await expect.poll(() => lab.benches()[0]?.status().link.kind).toBe("streaming");
  expect(lab.benches()[0].rig.limits).toEqual({ amplitudeMm: 20.5 });

  const typeIn = async (figures) => {
    for (const [label, text] of Object.entries(figures)) await page.getByLabel(label).fill(text);
    await press(page, "Save these figures");
    await page.locator("dialog").waitFor({ state: "detached" });
  };
  await press(page, "From the data sheet");
  await typeIn({ "Units per count": "0,001" });
  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await expectText(page.locator(".bench-state"), /"tension" has no calibration.*counts and not N/);
  await page.getByRole("link", { name: "Calibrate it" }).click();
  await press(page, "From the data sheet");
  await press(page, "Strain-gauge bridge");
  await screenshot(page, "calibrate-data-sheet");
  await typeIn({ "Gauge factor": "2", Excitation: "5", gain: "500", step: "0,0001", "E·A": "5e6" });
  // A count is 0.0001 V / (500 × 5 V) / 2 = 0.02 µm/m, and so 0.1 N.
  await expectText(card(page, "In use now"), /0\.1000 ± 0\.0010 N\/count/);
  await card(page, "Shunt check").waitFor();
  expect(
    readRigFile(savedRigFiles(lab.dataDir)[0]).channels.map(({ calibration }) => calibration),
  ).toMatchObject([
    { type: "linear", unitsPerCount: 0.001, date: expect.any(String) },
    { type: "bridge", gain: 500 },
  ]);

  const add = async (name, path) => {
    const body = { name, port: { path }, channels: [{ source: 1, name: "x", role: "other" }] };
    return JSON.parse((await ask(`${url}/api/connect/rigs`, { body })).text).code;
  };
  expect(await add("chain 2", second.host)).toBe("rig-exists");
  expect(await add("Chain 3", first.host)).toBe("port-taken");
  expect(savedRigFiles(lab.dataDir).map((path) => readRigFile(path).port.path)).toEqual([first.host]);
});

/** What a port at 8N1 makes of 7E1: the parity bit is each byte's highest. */
const withParity = (text) =>
  Buffer.from(text).map((byte) => byte | (((byte.toString(2).split("1").length - 1) % 2) << 7));

test("a polled scale at 7E1 is mended with one click, beside a device of binary frames, in a narrow window", async (context) => {
  const scale = await ptyPair(context);
  const scaleEnd = await openPort(scale.device, 115200);
  onTestFinished(() => void scaleEnd.destroy());
  let written = "";
  scaleEnd.on("data", (bytes) => {
    written += bytes;
    if (bytes.includes("\n")) scaleEnd.write(withParity("ST,GS,+ 12.5 N\r\n"));
  });
  const frames = await plainDevice(context, (i) => Buffer.of(0xfa, 0x2c + (i % 2), 1));
  const { lab, url } = await emptyLab();
  const page = await openPage(context, `${url}/connect`, {
    colorScheme: "dark",
    viewport: { width: 420, height: 900 },
  });
  await page.getByText("Parity, commands and binary frames").click();
  await fillIn(page, { "Start command": "\\x1BZ", "Poll command": "Q\\r\\n", "Ask every": "50" });
  await listenOn(page, scale.host);
  await expectText(page.getByRole("alert"), /7E1.*12\.\d N/);
  await screenshot(page, "connect-parity");
  await press(page, "Read it as 7E1");

  await press(page, "Add another device");
  const second = card(page, "The port of");
  await second.getByText("Parity, commands and binary frames").click();
  await second.getByLabel("It sends").selectOption("binary");
  await fillIn(second, { "Sync bytes": "FA", "Factor of field 1": "0,01", "Unit of field 1": "mm" });
  await listenOn(second, frames);
  await press(page, "Delay and filters of channel 2");
  await press(page, "Add a filter");
  await fillIn(page, { Frequency: "20", "Rig name": "Beam" });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(420);
  await expectAccessible(page);
  await screenshot(page, "connect-frames");
  await press(page, "Save and start");
  await expectText(page.getByLabel("Readings"), /12\.\d+ N[^]*3\.0\d* mm/);

  const rig = readRigFile(savedRigFiles(lab.dataDir)[0]);
  expect(rig).toMatchObject({
    port: { dataBits: 7, parity: "even" },
    channels: [
      { role: "force", unit: "N" },
      { role: "displacement", unit: "mm", filters: [{ type: "low-pass", hz: 20 }] },
    ],
  });
  // The rate was only measured.
  expect(rig.devices[0].clockRelativeU).toBeGreaterThan(1e-4);
  expect(new Set(written.replaceAll("Q\r\n", "").split("Z"))).toEqual(new Set(["\x1B", ""]));
});

const VERDICT = /(?<outcome>\w+)\. The secant stiffness, (?<secant>[\d.]+) ± (?<u>[\d.]+)/;

test("a 10 Hz load cell and two probes, on two ports, are connected and calibrated, and give the true stiffness and verdict", async (context) => {
  // With no clearance the plant's own deflection is the truth. The limit is 5 % above, so the bearing must fail.
  const support = { film: undefined, clearanceUm: 0 };
  const { displacementM } = new BearingPlant({
    heldLoadN: 14_700,
    support: { ...support, frameComplianceUmPerKn: 0 },
  });
  const secantNPerUm = 14_700 / (1e6 * displacementM);
  const [cell, gauge] = [await ptyPair(context), await ptyPair(context)];
  const rig = simulateBearing({
    support,
    loadRateHz: 10,
    loadZeroCount: 300,
    probes: 2,
    gauge: { rateHz: 50, clockRate: 1.002 },
    hostSilenceMs: 60_000,
  });
  onTestFinished(() => rig.close());
  rig.attach(await openPort(cell.device, 115200));
  rig.gauge.attach(await openPort(gauge.device, 115200));
  const { url } = await emptyLab();
  const page = await openPage(context, `${url}/connect`);

  await listenOn(page, cell.host);
  await press(page, "Add another device");
  await listenOn(card(page, "The port of"), gauge.host);
  await fillIn(page, { "Name of channel 3": "a", "Unit of channel 3": "µm", "Name of channel 4": "b" });
  await press(page, "Delay and filters of channel 1");
  await press(page, "Add a channel by formula");
  await page.getByLabel("Use of channel 5").selectOption("displacement");
  await fillIn(page, {
    "Delay, ms": "200",
    "Unit of channel 4": "µm",
    "Name of channel 5": "shaft",
    "Unit of channel 5": "µm",
    "Formula of channel 5": "(a + load) / 2",
  });
  await page.getByText("The formula adds or compares a length and a force.").waitFor();
  await page.getByLabel("Specimen").selectOption("6209");
  await fillIn(page, {
    "Rig name": "Press",
    "Least stiffness": (1.05 * secantNPerUm).toFixed(0),
    "Frame's compliance": "1",
  });
  await screenshot(page, "connect-two-ports");
  await page.getByLabel("Formula of channel 5").fill("(a + b) / 2");
  await press(page, "Save and start");

  await page.waitForURL(/\/calibrate\//);
  for (const [row, forceN] of [10_000, 5000, 0].entries()) {
    rig.plant.obey({ kind: "set", forceN });
    await expect.poll(() => rig.plant.atRest).toBe(true);
    await page.getByLabel("Reference", { exact: true }).fill(String(forceN));
    await press(page, "Read this point");
    await page.getByRole("button", { name: `Remove point ${row + 1}` }).waitFor();
  }
  await press(page, "Save this calibration");
  await expectText(card(page, "In use now"), /0\.(499|500)\d* ± [\d.]+ N\/count/);

  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await expectText(page.locator(".bench-state"), /^Armed/);
  // A busy host blurs the time between two ports, and the result then says so. The cycle is repeated, as it would be.
  let verdict;
  for (let run = 1; !(verdict?.u < 0.01 * secantNPerUm);) {
    rig.plant.obey({ kind: "ramp", forceN: 14_700, seconds: 8 });
    await expect.poll(() => rig.plant.atRest).toBe(true);
    const result = card(page, /^Result of run/);
    const shownRun = async () => Number(/\d+/.exec(await result.innerText()));
    await expect.poll(shownRun).toBeGreaterThanOrEqual(run);
    run = (await shownRun()) + 1;
    verdict = VERDICT.exec(await result.innerText())?.groups;
  }
  await screenshot(page, "connect-verdict");
  expect(verdict.outcome).toBe("Fail");
  expectWithin(Number(verdict.secant), secantNPerUm, 1.5);
});
