import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { downloadBy, expectAccessible, openPage, screenshot } from "../support/browser.ts";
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

const figure = async (page, name) =>
  Number(await page.locator(".readouts > div", { hasText: name }).first().locator("strong").textContent());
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

test("a file with no times asks for the rate in the view's own words, and takes a decimal comma", async (context) => {
  const page = await drop(context, "bare.txt", viscousCsv().replace(/^.*,/gm, ""));
  expect(await page.getByRole("alert").textContent()).toMatch(/^It has no column of times.*“Sample rate”/);
  expect(await confirm(page).isDisabled()).toBe(true);
  await screenshot(page, "file-question");

  await page.getByLabel("Sample rate").fill("500,0");
  await confirm(page).click();
  // Half the true rate gives half of 20 Hz.
  expectWithin(await figure(page, "Frequency"), 10, 0.1);
});
