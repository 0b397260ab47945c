import { expect, onTestFinished, test } from "vitest";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { openLab } from "../../src/bench/lab.ts";
import { readRigFile, savedRigFiles } from "../../src/rig/rig-file.ts";
import { chainDevice } from "../acquisition/linking.ts";
import { plainDevice } from "../acquisition/plain-device.ts";
import { card, expectAccessible, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { ask, serveLab } from "../support/dashboard.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

async function emptyLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  return { lab, url: await serveLab(lab) };
}

/** The system does not list pseudo-terminals, so the path is typed. */
async function listenOn(page, path) {
  await page.getByLabel("Port", { exact: true }).selectOption({ label: "Another port…" });
  await page.getByLabel("Path").fill(path);
  await page.getByRole("button", { name: "Listen" }).click();
}

test("a sketch that prints plain lines at another baud rate becomes a running chain rig", async (context) => {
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

test("a rate that was only measured goes into the rig file with its uncertainty", async (context) => {
  const port = await plainDevice(context, (i) => `${512 + (i % 5)}\r\n`, { rateHz: 200, baudRate: 9600 });
  const { lab, url } = await emptyLab();
  const page = await openPage(context, `${url}/connect`);
  await listenOn(page, port);
  await page.getByLabel("Rig name").fill("Beam");
  await page.getByRole("button", { name: "Save and start" }).click();
  await page.waitForURL(/\/bench\//);
  expect(readRigFile(savedRigFiles(lab.dataDir)[0]).clockRelativeU).toBeGreaterThan(1e-4);
});
