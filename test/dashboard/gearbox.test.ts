import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { storeBearingSession } from "../gearbox/support.ts";
import { downloadBy, expectAccessible, openPage, screenshot } from "../support/browser.ts";
import { labOf, serveLab } from "../support/dashboard.ts";

const tab = (page, name) =>
  page.getByRole("navigation", { name: "Calculations" }).getByRole("link", { name }).click();
const readout = (page, label) => page.locator(".readouts > div", { hasText: label });
const shows = (page, label, text) => readout(page, label).filter({ hasText: text }).waitFor();

test("each calculation opens on its example, with charts, and is accessible in light and dark", async (context) => {
  const page = await openPage(context, `${await serveLab(labOf())}/gearbox`);
  const tabs = [
    ["Pair", "Centre distance", /331\.15[23]/, "Line of action"],
    ["Strength", "Governing failure", "Pitting", "Pinion, acting"],
    ["Supports", "Least stiffness", "70.48", "Both coated"],
    ["Equal life", "Weakest part", "Input shaft, rear", "Planned"],
    ["Line of action", "Stress ratio at first contact", /1\.277 → (0\.99|1\.00)/, "Pitch circles"],
  ];
  for (const [index, [name, label, figure, legend]] of tabs.entries()) {
    await page.emulateMedia({ colorScheme: index % 2 === 0 ? "light" : "dark" });
    await tab(page, name);
    await shows(page, label, figure);
    await page.locator(".chart svg", { hasText: legend }).first().waitFor();
    await screenshot(page, `gearbox-${index + 1}`);
    if (index === 1 || index === 4) await expectAccessible(page);
  }
  const { name, path } = await downloadBy(
    page,
    page.getByRole("button", { name: "Download the profiles as DXF" }),
  );
  expect([name, readFileSync(path, "utf8").match(/POLYLINE/g).length]).toEqual(["profiles.dxf", 3]);
});

test("on a tablet, typed settings are calculated, refused by name, kept and saved", async (context) => {
  const page = await openPage(context, `${await serveLab(labOf())}/gearbox/pair`, {
    viewport: { width: 768, height: 1024 },
  });
  await page.getByLabel("Pinion shift").fill("-3");
  await page.getByRole("alert").filter({ hasText: "shift sum of -1.912" }).waitFor();
  await page.getByLabel("Module, mm").fill("");
  await page.getByLabel("Module, mm").pressSequentially("3,5");
  await page.getByLabel("Or centre distance").fill("82,5");
  // A quarter of the excavator at 330 mm.
  await page.getByRole("row", { name: "Shift 0.6104 0.6280" }).waitFor();
  expect(await page.getByRole("table", { name: "Beside the publication" }).count()).toBe(0);
  expect(await page.evaluate("document.documentElement.scrollWidth <= innerWidth")).toBe(true);
  await screenshot(page, "gearbox-tablet");

  await page.getByLabel("Start from").selectOption("reducer");
  await page.reload();
  await page.getByLabel("Start from").selectOption("Your own");
  await tab(page, "Strength");
  await page.getByRole("button", { name: "Add the example's settings" }).click();
  await page.getByLabel("Steel of the pinion").selectOption("25KhGT carburised");
  await page.getByRole("row", { name: "Steel 25KhGT carburised 45 tempered" }).waitFor();
  const { path } = await downloadBy(page, page.getByRole("button", { name: "Save as a file" }));
  expect(readFileSync(path, "utf8")).toMatch(/moduleMm: 3.5[^]*steel: 25KhGT/);
});

test("a bearing session gives the life its uncertainty, and only from the data folder", async (context) => {
  const lab = labOf();
  await storeBearingSession(join(lab.dataDir, "опора"));
  const page = await openPage(context, `${await serveLab(lab)}/gearbox/supports`);
  await page.getByLabel("Or a bearing session").selectOption("опора");
  await shows(page, "Life, against as built", "±");
  await page.getByRole("main").locator(".badge", { hasText: "Simulated" }).waitFor();

  await page.getByText("Open a file, or edit every setting").click();
  await screenshot(page, "gearbox-session");
  const text = await page.getByLabel("The description as YAML").inputValue();
  const buffer = Buffer.from(text.replace("session: опора", "session: ../elsewhere"));
  await page
    .getByLabel("Drop a description here")
    .setInputFiles({ name: "вал.yaml", mimeType: "text/yaml", buffer });
  await page.getByRole("alert").filter({ hasText: "not inside the data folder" }).waitFor();
});

test("an edited example is kept beside the user's own description, in a new tab too", async (context) => {
  const url = `${await serveLab(labOf())}/gearbox/pair`;
  const page = await openPage(context, url);
  await page.getByLabel("Module, mm").fill("7");
  await page.getByLabel("Start from").selectOption("reducer");
  await page.getByLabel("Module, mm").fill("2,5");

  const [other] = await Promise.all([
    page.context().waitForEvent("page"),
    page.evaluate(`void open("${url}", "_blank", "noopener")`),
  ]);
  const module = () => other.getByLabel("Module, mm").inputValue();
  await expect.poll(module).toBe("2.5");
  await screenshot(other, "gearbox-own");
  await other.getByRole("button", { name: "Delete “Your own 2”" }).click();
  await other.getByRole("button", { name: "Delete it" }).click();
  await page.getByRole("option", { name: "Your own 2" }).waitFor({ state: "detached" });
  await other.getByLabel("Start from").selectOption("Your own");
  await expect.poll(module).toBe("7");
});

test("no result stands beside a field that it ignores", async (context) => {
  const page = await openPage(context, `${await serveLab(labOf())}/gearbox/pair`);
  const alert = (text) => page.getByRole("alert").filter({ hasText: text }).waitFor();
  await page.getByLabel("Pinion shift").fill("");
  await page.getByRole("row", { name: /^Shift 0\.0000 1\.0878/ }).waitFor();
  expect(await page.getByLabel("Pinion shift").inputValue()).toBe("");
  await page.getByLabel("Pinion shift").pressSequentially("0,5");
  await page.getByRole("row", { name: /^Shift 0\.5000 1\.0878/ }).waitFor();

  await page.getByLabel("Pressure angle").fill("20,000");
  await alert("“Pressure angle” can be read two ways");
  await page.getByLabel("Pressure angle").fill("");
  await page.getByLabel("Wheel teeth").fill("");
  await alert("“Wheel teeth” is empty");
  await screenshot(page, "gearbox-emptied");
});
