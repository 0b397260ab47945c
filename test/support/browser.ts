import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findProgram, needs, ROOT } from "./system.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Headless or not, each window would build its address bar as a web page, for two seconds of a processor. */
const OWN_INTERFACE = [
  "InitialWebUI",
  "PreloadTopChromeWebUI",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
  "WebUIOmniboxPopup",
  "WebUIReloadButton",
];
/** Naming any feature replaces Playwright's list. These are the ones of it that reach the network or hold back a page. */
const UNASKED = [
  "AimEnabled",
  "HttpsUpgrades",
  "HttpsFirstBalancedModeAutoEnable",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "DestroyProfileOnBrowserClose",
];
const FLAGS = [
  "--disable-gpu",
  `--disable-features=${[...OWN_INTERFACE, ...UNASKED, "SpareRendererForSitePerProcess"].join()}`,
];

/**
 * Drawing 40 frames a second without a graphics card takes a whole processor. The server sends a frame only when the last
 * has been acknowledged, so this slows them to a few, as a poor network would. The frame rate has a benchmark.
 */
function acknowledgeLate() {
  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (packet) {
    if (String(packet).startsWith("43")) setTimeout(() => send.call(this, packet), 200);
    else send.call(this, packet);
  };
}

/** One browser serves all the tests of a process, and ends with it. */
let launched;

/**
 * A page in real Chromium, closed when the test ends. The test fails if the page throws, or asks anything of another
 * origin. `options` are Playwright's, such as `viewport`, `colorScheme` and `locale`.
 */
export async function openPage(context, url, options = {}) {
  const program = NAMES.find(findProgram) ?? NAMES[0];
  needs(context, program);
  launched ??= chromium.launch({ executablePath: findProgram(program), args: FLAGS });
  const page = await (
    await launched
  ).newPage({ viewport: { width: 1440, height: 900 }, reducedMotion: "reduce", ...options });
  await page.addInitScript(acknowledgeLate);
  page.setDefaultTimeout(60_000);

  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (request) => {
    const isOutside = /^http/.test(request.url()) && new URL(request.url()).origin !== new URL(url).origin;
    if (isOutside) faults.push(`The page asked for ${request.url()}`);
  });
  onTestFinished(async ({ task }) => {
    if (task.result.state === "fail") console.error(`${page.url()} shows:\n${await page.innerText("body")}`);
    await page.context().close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** Fails on any serious or critical finding of axe-core. */
export async function expectAccessible(page) {
  if (!(await page.evaluate("'axe' in window"))) {
    await page.evaluate(readFileSync(join(ROOT, "node_modules/axe-core/axe.min.js"), "utf8"));
  }
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const findings = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
  expect(findings).toEqual([]);
}

/** Saves NAME.png in the folder that RIGSCOPE_SCREENSHOTS names, and does nothing without it. */
export async function screenshot(page, name) {
  const folder = process.env.RIGSCOPE_SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await page.evaluate("scrollTo(0, 0)");
  await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

/** Clicks, and gives the name and the path of the file that the browser saved. */
export async function downloadBy(page, locator) {
  const [download] = await Promise.all([page.waitForEvent("download"), locator.click()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

/** The card whose heading holds this text or matches this pattern. */
export const card = (page, title) => page.locator(".card", { has: page.locator("h2", { hasText: title }) });

export const press = (page, name) => page.getByRole("button", { name }).click();

/** The number of a readout, without its uncertainty. */
export async function figure(within, name) {
  return Number(await within.locator(`dt:text-is("${name}") + dd strong`).first().textContent());
}

export const expectText = (locator, pattern) => expect.poll(() => locator.innerText()).toMatch(pattern);
