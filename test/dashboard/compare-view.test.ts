import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { specimenSchema } from "../../src/rig/specimen-schema.ts";
import { syncOnce } from "../../src/storage/influx/influx-sync.ts";
import { influxSettings } from "../../src/storage/influx/settings.ts";
import { downloadBy, expectAccessible, openPage, screenshot } from "../support/browser.ts";
import { chainSet, pluckCsv } from "../support/campaign.ts";
import { expectWithin } from "../support/close-to.ts";
import { labOf, serveLab } from "../support/dashboard.ts";
import { startInflux } from "../support/influx.ts";
import { storeSet } from "../support/sessions-with-results.ts";
import { ROOT, scratchDir } from "../support/system.ts";

test("a session, another bench and a kept file add up to a verdict, a specimen and a report", async (context) => {
  const influx = influxSettings((await startInflux(context)).env);
  const [dataDir, otherBench] = [scratchDir(), scratchDir()];
  const plant = { span: { friction: 0.12 } };
  await storeSet(join(dataDir, "ours"), chainSet({ tensionsN: [500, 750], plant }));
  await storeSet(join(otherBench, "theirs"), chainSet({ tensionsN: [1000], seed: 2, plant }), {
    operator: "Ada",
  });
  for (const dir of [dataDir, otherBench]) await syncOnce(dir, influx);

  const url = await serveLab(Object.assign(labOf([], dataDir), { influx }));
  const page = await openPage(context, `${url}/compare`);
  const verdictOf = (name) =>
    expect.poll(() => page.getByRole("group", { name, exact: true }).locator("strong").textContent());
  await page.getByText("Nothing chosen yet").waitFor();
  await page.getByRole("list", { name: "Sessions" }).getByRole("checkbox").check();
  await verdictOf("Energy balance").toBe("too little data");

  // The bench's own session is in the database too, and is not offered twice.
  await page.getByRole("list", { name: "Other benches" }).getByRole("checkbox").check();
  await verdictOf("Energy balance").toBe("agrees");
  await verdictOf("Published").toBe("disagrees");

  // The file has no times, so it can be compared only with the rate that is given for it here.
  const csv = `# simulated\n${pluckCsv({ tensionN: 250, seed: 3, ...plant }).replace(/^[^,]*,/gm, "")}`;
  await page.getByRole("link", { name: "Add a file" }).click();
  await page
    .getByLabel("Drop a recording here")
    .setInputFiles({ name: "цепь.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
  await page.getByLabel("Sample rate").fill("2000");
  await page.getByLabel("Specimen").selectOption("PR-12.7-1820-1");
  await page.getByLabel("Joints in the span").fill("49");
  for (const name of ["Confirm and analyse", "Compare with more runs", "Keep and compare"])
    await page.getByRole("button", { name }).click();
  await page.getByRole("list", { name: "Sessions" }).getByRole("checkbox", { checked: false }).click();
  await page.getByRole("list", { name: "Other benches" }).getByRole("checkbox").check();
  await page
    .getByLabel("Add a model of your own")
    .setInputFiles(join(ROOT, "examples/models/elastic-string.csv"));
  // The table was worked out for a friction of 0.1.
  await verdictOf("elastic-string").toBe("disagrees");
  await page.reload();
  await page.getByRole("heading", { name: "4 runs from 3 sources" }).waitFor();
  await page.getByText("Energy balance model, fitted").waitFor();
  await expectAccessible(page);
  await screenshot(page, "compare");

  await page.getByRole("button", { name: "Save as a specimen" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Наша цепь");
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByText("in the catalogue.").waitFor();
  expectWithin(specimenSchema.parse({ catalogue: "Наша цепь" }).friction, 0.12, 5);
  expect(readFileSync(join(dataDir, "rigscope-catalogue.yaml"), "utf8")).toContain("Наша цепь");

  const { path } = await downloadBy(page, page.getByRole("link", { name: "Report" }));
  expect(readFileSync(path, "utf8")).toMatch(/4 runs from 3 sources.*Imported from.*цепь\.csv/s);
  expect(readFileSync(path, "utf8")).toMatch(/Session [^<]* on .*Ada.*Calibration.*a count.*start, s/s);

  await page.getByLabel("Misfit allowed").fill("2..5");
  await page.getByText("A number is mistyped").waitFor();
  expect(await page.getByRole("link", { name: "Report" }).count()).toBe(0);
  await page.getByLabel("Misfit allowed").fill("2,5");
  await page.getByText("a misfit of 2.5 %").waitFor();

  const oiled = chainSet({ tensionsN: [500, 750], seed: 4, plant: { span: { friction: 0.08 } } });
  await storeSet(join(dataDir, "oiled"), oiled, { operator: "Grace", factors: { lubricant: "oil" } });
  for (let copy = 0; copy < 6; copy++)
    cpSync(join(dataDir, "ours"), join(dataDir, `copy ${copy}`), { recursive: true });
  await page.getByRole("button", { name: "Refresh" }).click();
  await page.getByLabel("Search sessions").fill("grace oil");
  await page.getByRole("list", { name: "Sessions" }).getByRole("checkbox").check();
  await page.getByRole("heading", { name: "6 runs from 4 sources" }).waitFor();
  await page.getByText("make a study by lubricant").waitFor();
  await screenshot(page, "compare-groups");

  rmSync(join(dataDir, "oiled"), { recursive: true });
  await page.getByRole("button", { name: "Refresh" }).click();
  await page.getByText("oiled is no longer there").waitFor();
  await page.getByRole("heading", { name: "4 runs from 3 sources" }).waitFor();
  await page.getByRole("checkbox", { name: "No longer there" }).click();
  await page.getByText("oiled is no longer there").waitFor({ state: "detached" });
});

test("a study tells oils apart, follows a trend to a limit, and heads the report", async (context) => {
  const dataDir = scratchDir();
  for (const [seed, friction] of [0.06, 0.09, 0.12].entries()) {
    const set = chainSet({ seed, tensionsN: [500, 500], plant: { span: { friction } } });
    const factors = { lubricant: ["oil", "<b>grease", "dry"][seed], hours: `${100 * seed} h` };
    await storeSet(join(dataDir, `s${seed}`), set, { factors });
  }
  const url = await serveLab(labOf([], dataDir));
  const page = await openPage(context, `${url}/compare?session=s0&session=s1&session=s2`);
  await page.getByRole("button", { name: "Study" }).click();
  await page.getByLabel("Group by").selectOption("lubricant");
  await page.getByText(/^ψ at ȳ = 0.01 is higher for .*for dry than for oil/).waitFor();
  await page.getByRole("cell", { name: "<b>grease" }).first().waitFor();
  await screenshot(page, "study-groups");

  await page.getByLabel("Quantity").selectOption("friction");
  await page.getByLabel("Group by").selectOption("hours");
  await page.getByLabel("Limit").fill("x");
  await page.getByText("A number is mistyped").waitFor();
  await page.getByLabel("Limit").fill("0,15");
  await page.getByText(/Joint friction rises .* crosses the limit of 0.15 at \d{3}/).waitFor();
  await screenshot(page, "study-trend");
  await expectAccessible(page);
  const href = await page.getByRole("link", { name: "Report" }).getAttribute("href");
  const report = await (await fetch(`${url}${href}`)).text();
  expect(report).toMatch(/Joint friction by hours \(simulated\).*crosses the limit of 0.15/s);
});
