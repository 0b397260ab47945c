import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { simulateChain } from "../../simulators/simulate.ts";
import { openLab } from "../../src/bench/lab.ts";
import { addDemoBenches } from "../../src/cli/demo-lab.ts";
import { benchOn, simulatedBench, simulatorRig } from "../../src/cli/simulated-bench.ts";
import { startDashboard } from "../../src/dashboard/server.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { streamingBench } from "../support/bench.ts";
import {
  card,
  downloadBy,
  expectAccessible,
  expectText,
  figure,
  openPage,
  press,
  screenshot,
} from "../support/browser.ts";
import { labOf, serveLab } from "../support/dashboard.ts";
import { scratchDir } from "../support/system.ts";

const state = (page) => page.locator('[role="status"][aria-label="State"]');
const readout = (page, name) => figure(card(page, /^Result/), name);

/** The safe state takes the force off the specimen. */
/** A slack chain still hangs on its gauge with 24 N. */
const isSlack = (bench) => bench.recent(0.05).channels[1].values.every((forceN) => Math.abs(forceN) < 30);

async function enter(page, label, text) {
  await page.getByLabel(label).fill(text);
  await page.keyboard.press("Enter");
}

async function openBench(context, setup, pageOptions?) {
  const lab = openLab({ dataDir: scratchDir() });
  const bench = await streamingBench(lab, setup);
  const page = await openPage(context, await serveLab(lab), pageOptions);
  await expectText(state(page), /^Armed/);
  return { bench, page };
}

async function openDemoLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  await addDemoBenches(lab);
  return lab;
}

test("the demo shows a result over the models without a click, and the chart downloads", async (context) => {
  const lab = await openDemoLab();
  const page = await openPage(context, await serveLab(lab), { locale: "ru-RU" });
  const chart = card(page, /^Absorption coefficient/);
  await card(page, /^Result of run/).waitFor();
  await expectText(chart, /Published model[^]*SIMULATED/);
  await expectText(card(page, /^Decay of run/), /Envelope\s+Turning points/);
  await expectText(page.getByRole("banner"), /No database/);
  const notice = page.getByText("The demo runs plucks by itself");
  await notice.waitFor();
  await screenshot(page, "bench-demo");
  await press(page, "Stop all");
  await notice.waitFor({ state: "detached" });
  await expect.poll(() => lab.benches().every(isSlack)).toBe(true);
  await expectAccessible(page);
  await screenshot(page, "bench-chain");

  const saved = async (format) =>
    readFileSync((await downloadBy(page, chart.getByRole("button", { name: format }))).path);
  expect(String(await saved("SVG"))).toMatch(/^<svg xmlns=.*Energy.balance model.*SIMULATED/i);
  expect(String((await saved("PNG")).subarray(1, 4))).toBe("PNG");
  expect(String(await saved("CSV"))).toMatch(/\n1000 N;0,0\d+;0,\d+;[\d,e-]+;simulated\n/);
});

test("a technician runs, judges, excludes and annotates plucks from the keyboard", async (context) => {
  const { bench, page } = await openBench(context, simulatedBench("chain", { speed: 2 }));
  await page.evaluate(() => {
    window.pitches = [];
    OscillatorNode.prototype.start = function () {
      window.pitches.push(this.frequency.value);
    };
    OscillatorNode.prototype.stop = () => {};
  });
  await page.keyboard.press("b");
  await enter(page, "Amplitude, mm", "17,5");
  await expectText(state(page), /^Good\s+Run 1/);
  // The span is 609.6 mm, and the first half cycle lies a few per cent below the release.
  expect(bench.results()[0].chain.points[0].relativeAmplitude).toBeCloseTo(17.5 / 609.6, 2);
  expect(await readout(page, "Static tension")).toBeCloseTo(1000, -1);
  await expect.poll(() => page.evaluate("pitches.length")).toBe(2);
  await expectText(page.getByLabel("Readings"), /Tension\s+(999|1000|1001) N/);
  await expectText(card(page, /^Session/), /Missing\s+none\s+Lines skipped\s+none/);

  // The P key on a Russian layout.
  await page.dispatchEvent("body", "keydown", { key: "з", code: "KeyP" });
  const means = page.getByRole("table", { name: "Mean and scatter" }).getByRole("row", { name: "Frequency" });
  await expectText(means, /±.*\s2$/);

  // Escape closes a dialog even after the focus has left it.
  await page.keyboard.press("x");
  await page.getByLabel("Reason").blur();
  await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "detached" });
  await page.keyboard.press("x");
  await enter(page, "Reason", "задели <b>стол</b>");
  await expectText(card(page, "Runs"), /Excluded: задели <b>стол<\/b>/);
  await expectText(means, /\s1$/);
  await page.keyboard.press("n");
  await page.keyboard.type("смазка: sparse");
  await page.keyboard.press("Enter");
  await expectText(card(page, "Notes"), /run 2: смазка: sparse/);
  expect(await (await openSession(bench.sessionDir)).annotations()).toMatchObject([
    { kind: "exclude", run: 2 },
    { kind: "note", run: 2 },
  ]);

  await page.keyboard.press("a");
  await expectText(state(page), /^Disarmed/);
  await press(page, "New session");
  await enter(page, "Operator", "Ольга");
  await expectText(card(page, /^Session/), /Ольга/);
  await expectText(card(page, "Runs"), /no runs yet/);

  await page.getByLabel("Tension, N").focus();
  await page.keyboard.press("s");
  await expect.poll(() => isSlack(bench)).toBe(true);
});

test("a bearing shows its live loop and its verdict, on a tablet in the dark", async (context) => {
  const tablet = { viewport: { width: 768, height: 1024 }, colorScheme: "dark", hasTouch: true };
  const { page } = await openBench(context, simulatedBench("bearing", { speed: 3 }), tablet);
  await enter(page, "Greatest load, N", "20000");
  await page.getByText("Type at most 16000.").waitFor();
  await enter(page, "Greatest load, N", "14700");
  await expectText(card(page, /^Result of run 1/), /Pass\. .* meets \[C\] = 70\.13 N\/µm/);
  // The formula gives 192 N/µm; the simulator's ball-by-ball contacts are a few per cent stiffer.
  expect(Math.abs((await readout(page, "Secant")) / 192 - 1)).toBeLessThan(0.08);

  await press(page, "Freeze");
  const loop = card(page, "Live loop");
  const frozen = await loop.innerHTML();
  const samples = card(page, /^Session/).locator('dt:text-is("Samples") + dd');
  await expect.poll(() => samples.innerText()).not.toBe(await samples.innerText());
  expect(await loop.innerHTML()).toBe(frozen);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(768);
  await expectAccessible(page);
  await screenshot(page, "bench-bearing");
  await press(page, "Follow");
  await expect.poll(() => loop.innerHTML()).not.toBe(frozen);
});

test("a rig with no specimen asks to repeat a run that lost samples, an overload is loud, and an old reading is withdrawn", async (context) => {
  const device = simulateChain({ speed: 2 });
  const rig = { ...simulatorRig("chain"), kind: "generic", specimen: undefined };
  const { bench, page } = await openBench(context, benchOn(device, rig, 2));
  device.inject({ kind: "drop-lines", amount: 0.2, forS: 3600 });
  await page.keyboard.press("p");
  await expectText(state(page), /^Repeat\s+.*(missing|lost|gap)/i);
  await expectText(page.getByRole("main"), /Recording.*, \d[\d\s]* missing/);

  device.inject({ kind: "overload" });
  await expectText(state(page), /^Alarm/);
  await page.getByRole("link", { name: "Sessions" }).click();
  await expectText(page.getByRole("banner").getByRole("alert"), /Alarm on Chain rig/);

  await page.goBack();
  await expectText(page.getByLabel("Readings"), /Tension\s+\S*\d N/);
  await bench.close();
  await expectText(card(page, "Last received"), /Tension\s+– N/);
});

test("a page says Armed only once it is live, and its keys work from the moment that they show", async (context) => {
  const { bench, page } = await openBench(context, simulatedBench("chain", { speed: 2 }));
  const held = [];
  await page.routeWebSocket(/socket\.io/, (socket) => held.push(socket));
  await page.addInitScript(() => {
    new MutationObserver((_, observer) => {
      if (!document.querySelector('[aria-label="State"]')) return;
      observer.disconnect();
      dispatchEvent(new KeyboardEvent("keydown", { key: "b" }));
    }).observe(document, { childList: true, subtree: true });
  });
  await page.reload();
  await expectText(state(page), /^Connecting/);
  expect(await page.getByRole("button", { name: "Pluck" }).isDisabled()).toBe(true);
  expect(await page.getByLabel("Beep").isChecked()).toBe(true);
  await expect.poll(() => held.length).toBe(1);
  held[0].connectToServer();
  await expectText(state(page), /^Armed/);
  await page.keyboard.press("p");
  await expect.poll(() => bench.results().length).toBe(1);
});

test("the page asks for a token, shows the database's backlog, and outlives its server", async (context) => {
  const tokens = { token: "control-token-1234", viewToken: "view-only-token-1234" };
  const database = {
    kind: "failing",
    url: "http://127.0.0.1:1",
    backlog: 12,
    rejected: 0,
    reason: "Start it.",
  };
  const lab = Object.assign(labOf(), { database: () => database });
  const first = await startDashboard(lab, { port: 0, ...tokens });
  onTestFinished(() => first.close());
  const page = await openPage(context, first.url);
  await enter(page, "Token", "a guess");
  await expectText(page.getByRole("alert"), /not this dashboard's token/);
  await enter(page, "Token", tokens.viewToken);
  await expectText(page.getByRole("banner"), /InfluxDB failing, 12 waiting\s+View only/);
  await expectText(page.getByRole("main"), /No rig is connected[^]*Connect a rig/);

  await first.close();
  await expectText(page.getByRole("alert"), /^Disconnected/);
  await page.getByRole("link", { name: "Sessions" }).click();
  await expectText(page.getByRole("main"), /rigscope does not answer/);
  await serveLab(lab, { port: Number(new URL(first.url).port), ...tokens });
  await expectText(page.getByRole("main"), /Nothing has been recorded yet/);
  await page.getByRole("alert").waitFor({ state: "detached" });
});
