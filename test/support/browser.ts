import axe from "axe-core";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { findProgram, needs } from "./system.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** One browser serves all the tests of a file. */
let launched;
afterAll(async () => (await launched)?.close());

/**
 * A page in real Chromium, closed when the test ends. The test fails if the page throws, or asks anything of another
 * origin. `options` are Playwright's, such as `viewport`, `colorScheme` and `locale`.
 */
export async function openPage(context, url, options = {}) {
  const program = NAMES.find(findProgram) ?? NAMES[0];
  needs(context, program);
  launched ??= chromium.launch({ executablePath: findProgram(program), args: ["--disable-gpu"] });
  const page = await (await launched).newPage({ viewport: { width: 1440, height: 900 }, ...options });
  page.setDefaultTimeout(60_000);

  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (request) => {
    const isOutside = /^http/.test(request.url()) && new URL(request.url()).origin !== new URL(url).origin;
    if (isOutside) faults.push(`The page asked for ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** Fails on any serious or critical finding of axe-core. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source);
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
