import { strFromU8, unzipSync } from "fflate";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replayResults } from "../../src/results/sources/reanalyse.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { chainRig, storedSession } from "../storage/sessions.ts";
import { card, downloadBy, expectAccessible, figure, openPage, screenshot } from "../support/browser.ts";
import { expectWithin } from "../support/close-to.ts";
import { labOf, serveLab } from "../support/dashboard.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const FIXTURE = join(ROOT, "test/fixtures/session-v1");
const NAME = "2026/цепь #1";
const PATH = `/sessions/${encodeURIComponent(NAME)}`;

async function serveArchive() {
  const dataDir = scratchDir();
  cpSync(FIXTURE, join(dataDir, NAME), { recursive: true });
  return { dataDir, url: await serveLab(labOf([], dataDir)) };
}

const button = (page, name) => page.getByRole("button", { name });
const queryOf = (page, name) => new URL(page.url()).searchParams.getAll(name).map(Number);

async function drag(page, plot, fromShare, toShare) {
  const { x, y, width, height } = await plot.locator(".u-over").boundingBox();
  await page.mouse.move(x + fromShare * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + toShare * width, y + height / 2, { steps: 3 });
  await page.mouse.up();
}

test("a session is found by specimen, date and operator, and shows its runs, notes and revisions", async (context) => {
  const { dataDir, url } = await serveArchive();
  const rig = { ...chainRig, specimen: { ...chainRig.specimen, name: "<b>ПР-19</b>" } };
  await storedSession(dataDir, { rig, operator: "Оператор 2" });
  const page = await openPage(context, `${url}/sessions`);
  const specimens = () => page.locator("tbody td:nth-child(2)").allTextContents();
  await expect.poll(specimens).toHaveLength(2);
  await expectAccessible(page);
  await screenshot(page, "sessions-list");

  await page.getByLabel("Specimen").selectOption("<b>ПР-19</b>");
  await expect.poll(specimens).toEqual(["<b>ПР-19</b>"]);
  await page.getByLabel("To", { exact: true }).fill("2001-01-01");
  await page.getByRole("link", { name: "Show all 2 sessions" }).click();
  await page.getByLabel("Operator").selectOption("Оператор 1");
  await page.getByLabel("Search").fill("СМАЗАНА");
  await page.reload();
  await expect.poll(specimens).toEqual(["PR-12.7-1820-1"]);

  await page.locator("tbody a").click();
  await page.getByText("Excluded: Rig was knocked").waitFor();
  await card(page, "Notes").getByText("Цепь смазана").waitFor();
  expectWithin(await figure(card(page, "Run 1"), "Static tension"), (1000 * 2) / 2.1, 0.5);
  await button(page, "Include run 2").click();
  await button(page, "Exclude run 2").waitFor();
  await page.getByRole("checkbox", { name: "Run 3" }).check();
  await card(page, "Decays overlaid").getByText("Run 3").waitFor();
  expect(queryOf(page, "run")).toEqual([1, 3]);
  await button(page, "Correct these").click();
  await page.getByRole("dialog").getByLabel("Serial number").fill("A17");
  await button(page, "Add a factor").click();
  await page.getByLabel("Factor 1").fill("lubricant");
  await page.getByLabel("Value 1").fill("oil");
  await screenshot(page, "sessions-identify");
  await button(page, "Save").click();
  await page.getByText("set to no. A17, lubricant = oil").waitFor();
  await expectAccessible(page);
  await screenshot(page, "sessions-runs");

  await page.getByRole("link", { name: "Revision 1" }).click();
  await page.getByText("has been superseded").waitFor();
  expectWithin(await figure(card(page, "Run 1"), "Static tension"), 1000, 0.5);

  await page.goto(`${url}/sessions?search=a17 lubricant=oil`);
  await expect.poll(specimens).toEqual(["PR-12.7-1820-1, no. A17, lubricant = oil"]);
});

test("the recording zooms, and the result and the spectrogram follow the window as it is dragged", async (context) => {
  const { url } = await serveArchive();
  const [first, , third] = await replayResults(await openSession(FIXTURE));
  const page = await openPage(context, `${url}${PATH}/recording`, { colorScheme: "dark" });
  const plot = page.getByRole("img", { name: "displacement against time" });
  const frequencyHz = () => figure(card(page, "Result of the window"), "Frequency");
  const share = (timeS) => timeS / 5.5;

  // The plucks differ in size, and so by tenths of a hertz; the same pluck in another window agrees to a few thousandths.
  await drag(page, plot, share(first.startS), share(first.endS + 0.2));
  await expect.poll(frequencyHz).toBeCloseTo(first.decay.frequencyHz.value, 1);
  await page.getByRole("img", { name: /^Spectrogram/ }).waitFor();
  await drag(page, plot, share(first.startS + 0.5), share(third.startS + 0.5));
  await expect.poll(frequencyHz).toBeCloseTo(third.decay.frequencyHz.value, 1);

  // The pointer is still on the plot.
  expect(await plot.locator(".plot-value").textContent()).toMatch(/^Displacement, mm: -?[\d.]+ at 5\.\d+ s$/);

  await button(page, "Drag to zoom").click();
  await drag(page, plot, 0.5, 1);
  await expect.poll(() => queryOf(page, "range")[0]).toBeCloseTo(2.75, 1);
  await plot.press("ArrowLeft");
  await expect.poll(() => queryOf(page, "range")[0]).toBeCloseTo(2.2, 1);
  await page.reload();
  await expect.poll(frequencyHz).toBeCloseTo(third.decay.frequencyHz.value, 1);
  await page.getByRole("img", { name: /^Spectrogram/ }).waitFor();
  const density = await card(page, "Spectral density of displacement").locator("h2").textContent();
  // The chain's frequency glides this far to either side as its swings die.
  expectWithin(parseFloat(density.split(":")[1]), third.decay.frequencyHz.value, 13);
  await expectAccessible(page);
  await screenshot(page, "sessions-recording");

  await button(page, "Show all").click();
  await button(page, "Clear the window").click();
  await button(page, "Analyse what is in sight").click();
  await card(page, "3 runs in the window").getByRole("checkbox", { name: "Run 3" }).check();
  expectWithin(
    await figure(card(page, "Run 3 of the window"), "Frequency"),
    third.decay.frequencyHz.value,
    0.2,
  );
  await screenshot(page, "sessions-window");
});

test("report, CSV and figures come in one click, and a colleague replays the session from one file", async (context) => {
  const page = await openPage(context, `${(await serveArchive()).url}${PATH}/hand-over`);
  await page.getByLabel("CSV separator").selectOption("semicolon");
  await expectAccessible(page);
  await screenshot(page, "sessions-hand-over");
  const zip = await downloadBy(page, page.getByRole("link", { name: "Download report, CSV and figures" }));
  const files = unzipSync(readFileSync(zip.path));
  expect(zip.name).toBe("цепь #1.zip");
  expect(strFromU8(files["report.html"])).toContain("Rig was knocked");
  expect(strFromU8(files["results.csv"]).trim().split("\n")).toHaveLength(1 + 3);
  expect(strFromU8(files["samples.csv"])).toMatch(/\n5,4995;.*\s*$/);
  for (const ending of ["svg", "png", "csv"]) {
    expect(Object.keys(files)).toContainEqual(expect.stringMatching(`^figures/01-.*\\.${ending}$`));
  }

  const { name, path } = await downloadBy(page, page.getByRole("link", { name: "Download the session" }));
  const colleague = await openPage(context, `${await serveLab(labOf())}/sessions`, {
    viewport: { width: 820, height: 1100 },
  });
  await colleague.getByText("Nothing has been recorded yet").waitFor();
  await colleague
    .getByLabel("Open a colleague's session")
    .setInputFiles({ name, mimeType: "", buffer: readFileSync(path) });
  await colleague.getByRole("link", { name: "Replay" }).click();
  const position = colleague.getByRole("slider", { name: "Position" });
  const atS = async () => Number(await position.inputValue());

  await button(colleague, "0.25×").click();
  await button(colleague, "Play").click();
  await expect.poll(atS).toBeGreaterThan(0);
  await button(colleague, "Pause").click();
  await position.fill("4");
  await card(colleague, "Run 2").getByText("Excluded: Rig was knocked").waitFor();
  await expect.poll(() => queryOf(colleague, "at")).toEqual([4]);
  await expectAccessible(colleague);
  await screenshot(colleague, "sessions-replay");

  await button(colleague, "16×").click();
  await button(colleague, "Play").click();
  await expect.poll(atS).toBeCloseTo(5.5, 2);
  await card(colleague, "Run 3").waitFor();
});
