import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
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
import { pluckCsv } from "../support/campaign.ts";
import { expectWithin } from "../support/close-to.ts";
import { labOf, serveLab } from "../support/dashboard.ts";
import { viscousCsv } from "../support/recording-files.ts";

async function drop(context, name, text) {
  const page = await openPage(context, `${await serveLab(labOf())}/file`);
  await page
    .getByLabel("Drop a recording here")
    .setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
  await page.getByRole("heading", { name: "Is this read correctly?" }).waitFor();
  return page;
}

const confirm = (page) => page.getByRole("button", { name: "Confirm and analyse" });

test("a dropped file shows its guessed columns, then its result beside the models, at an address of its own", async (context) => {
  const rows = pluckCsv({ tensionN: 500, seed: 4 }).replaceAll(",", ";").replaceAll(".", ",");
  const page = await drop(context, "цепь 500.csv", rows.replace(/.*/, "Время, с;Прогиб, мм;Натяжение, Н"));
  expect(await page.getByRole("columnheader").allTextContents()).toEqual([
    "1. Время, с → time",
    "2. Прогиб, мм → signal",
    "3. Натяжение, Н",
  ]);
  await expectAccessible(page);
  await screenshot(page, "file-confirm");

  await page.getByLabel("Specimen").selectOption("PR-12.7-1820-1");
  await confirm(page).click();
  await page.getByText("Give “Joints in the span”").waitFor();
  await page.getByLabel("Joints in the span").fill("49");
  await page.getByText("Energy balance").first().waitFor();
  await page.reload();
  // The gauge's noise leaves a tenth of this.
  expectWithin(await figure(page, "Static tension"), 500, 1);
  await expectAccessible(page);
  await screenshot(page, "file-result");

  const results = await downloadBy(page, page.getByRole("link", { name: "Results as CSV" }));
  expect(results.name).toBe("цепь 500-results.csv");
  expect(readFileSync(results.path, "utf8")).toContain("static tension (N)");
  const report = await downloadBy(page, page.getByRole("link", { name: "Report" }));
  expect(readFileSync(report.path, "utf8")).toContain("PR-12.7-1820-1");
});

test("a file with no times asks for the rate in the view's own words, takes a decimal comma, and is kept with it", async (context) => {
  const bare = viscousCsv().replace(/^.*,/gm, "");
  const page = await drop(context, "bare.txt", bare);
  expect(await page.getByRole("alert").textContent()).toMatch(/^It has no column of times.*“Sample rate”/);
  expect(await confirm(page).isDisabled()).toBe(true);
  await screenshot(page, "file-question");

  await page.getByLabel("Sample rate").fill("500,0");
  await confirm(page).click();
  // Half the true rate gives half of 20 Hz.
  expectWithin(await figure(page, "Frequency"), 10, 0.1);

  await press(page, "Keep");
  await page.getByText("by when the file was last changed").waitFor();
  await page.getByLabel("Date of the test").fill("2024-03-05");
  await page.getByLabel("Serial number").fill("A17");
  await expectAccessible(page);
  await screenshot(page, "file-keep");
  await press(page, "Keep the file");
  await page.getByRole("heading", { name: /^bare\.txt, 2024-03-05/ }).waitFor();
  expectWithin(await figure(page, "Frequency"), 10, 0.1);
  await screenshot(page, "file-kept");
  const original = await downloadBy(page, page.getByRole("link", { name: "Download the original" }));
  expect([original.name, readFileSync(original.path, "utf8")]).toEqual(["bare.txt", bare]);
});

test("a guessed unit of time can be settled, and a second mode is a click away", async (context) => {
  const ringing = (frequencyHz, timeS) =>
    Math.exp(-0.02 * Math.PI * frequencyHz * timeS) * Math.cos(2 * Math.PI * frequencyHz * timeS);
  const rows = Array.from(
    { length: 2000 },
    (_, ms) =>
      `${19_200_000 + 1000 * ms},${(ringing(20, ms / 1000) + 0.5 * ringing(70, ms / 1000)).toFixed(4)}`,
  );
  const page = await drop(context, "beam.csv", ["time,y", ...rows].join("\n"));
  const doubt = page.getByText("The file gives no unit of time");
  await doubt.waitFor();
  await page.getByLabel("Unit of time").selectOption("microseconds");
  await doubt.waitFor({ state: "detached" });

  await confirm(page).click();
  await expect.poll(() => figure(page, "Frequency")).toBeCloseTo(20, 1);
  await press(page, "Analyse the mode at 70 Hz");
  await expect.poll(() => figure(page, "Frequency")).toBeCloseTo(70, 0);
});

test("a steady hum is no decay, and is shown with its spectrum, whose band and lines can be had", async (context) => {
  const rows = Array.from(
    { length: 2000 },
    (_, ms) => `${ms / 1000},${Math.sin(0.1 * Math.PI * ms) + 0.01 * Math.sin(ms * ms)}`,
  );
  const page = await drop(context, "hum.csv", ["time (s),a (g)", ...rows].join("\n"));
  await confirm(page).click();
  const spectrum = card(page, /^Spectral density of a: 50\.0/);
  await spectrum.getByLabel("RMS from").fill("40");
  await expectText(spectrum, /40 to 500\s+0\.707/);
  await expectAccessible(page);
  await screenshot(page, "file-refused");
  const lines = await downloadBy(page, page.getByRole("link", { name: "All lines as CSV" }));
  expect(readFileSync(lines.path, "utf8")).toMatch(/^frequency \(Hz\),a \(g²\/Hz\)/);
});
