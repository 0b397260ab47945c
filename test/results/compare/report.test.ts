import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { VERSION } from "../../../src/core/package-files.ts";
import { campaignReport, sessionReport } from "../../../src/results/report/report.ts";
import { readSource } from "../../../src/results/sources/read-sources.ts";
import { annotate } from "../../../src/storage/annotations.ts";
import { downloadBy, expectAccessible, openPage } from "../../support/browser.ts";
import { bearingSet, chainSet, exampleBearing } from "../../support/campaign.ts";
import { runInThisProcess } from "../../support/command.ts";
import { storeSet } from "../../support/sessions-with-results.ts";
import { scratchDir } from "../../support/system.ts";

const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

test("a chain's report stands alone, shows what people typed as text, and gives up its charts", async (context) => {
  const dir = join(scratchDir(), "monday");
  const operator = "Иванова <script>throw 1</script>";
  const set = chainSet({ tensionsN: [500, 750, 1000, 1000] });
  // A mixed law is the longest text that shares a table with the figures.
  const lawParts = ["coulomb", "viscous", "quadratic"].map((kind) => ({ kind, share: 1 / 3 }));
  Object.assign(set.results[0].decay, { law: "mixed", lawParts });
  await storeSet(dir, set, { operator });
  await annotate(dir, { kind: "exclude", run: 4, reason: "<b>A knock</b>" });
  await annotate(dir, { kind: "note", text: "Oiled & wiped" });
  const out = join(scratchDir(), "report.html");
  await runInThisProcess("report", [dir, "--out", out]);
  expect(readFileSync(out, "utf8")).not.toMatch(/<script|src=|href="(?!data:)/);

  const page = await openPage(context, pathToFileURL(out).href);
  const text = await page.locator("main").innerText();
  const wanted = [
    ...[
      "SIMULATED DATA",
      "Published model: disagrees",
      "Energy balance model: agrees",
      "3 runs from 1 source",
    ],
    ...["PR-12.7-1820-1", "0.001 mm a count", operator, "Excluded: <b>A knock</b>", "Oiled & wiped"],
    ...[`rigscope ${VERSION}`, sha256(join(dir, "journal.bin"))],
  ];
  for (const part of wanted) expect(text).toContain(part);
  expect(text).toMatch(/750\.\d\u00a0±\u00a02\.\d/);
  await expectAccessible(page);

  const saved = async (name) =>
    readFileSync((await downloadBy(page, page.getByRole("link", { name }).first())).path);
  expect(String(await saved("SVG"))).toMatch(/^<svg.*Absorption coefficient/s);
  expect((await saved("PNG")).subarray(1, 4).toString()).toBe("PNG");
  expect(String(await saved("CSV"))).toMatch(/^500 N,0\.029\d+,0\.0\d+,0\.00\d+,simulated$/m);

  // The width of A4 between its margins.
  await page.setViewportSize({ width: 680, height: 1000 });
  await page.emulateMedia({ media: "print" });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(680);
  const figures = page.locator('h3:text-matches("^Decays") + div td', { hasText: "±" });
  const lineCounts = await figures.evaluateAll((cells) =>
    cells.map((cell) => {
      const range = cell.ownerDocument.createRange();
      range.selectNodeContents(cell);
      return range.getClientRects().length;
    }),
  );
  expect(new Set(lineCounts)).toEqual(new Set([1]));
});

test("a bearing's report judges it against the least stiffness allowed", async () => {
  const dir = join(scratchDir(), "soft");
  await storeSet(dir, bearingSet({ specimen: exampleBearing({ leastStiffnessNPerUm: 250 }), cycles: 1 }));
  const html = await sessionReport(dir);
  expect(html).toContain("Least stiffness allowed: fail");
  expect(html).toContain("Published model: too little data");
  expect(html).toContain("0.1 mm, E = 200 MPa");
});

test("a report of real and simulated sources says of each which it is", async () => {
  const dir = scratchDir();
  const set = bearingSet({ specimen: exampleBearing({ leastStiffnessNPerUm: 250 }), cycles: 1 });
  const results = set.results.map((result) => ({ ...result, simulated: false }));
  await storeSet(join(dir, "trial"), set);
  await storeSet(join(dir, "rig"), { ...set, results }, { simulated: false });
  const sources = await Promise.all(
    ["trial", "rig"].map((label) => readSource({ path: join(dir, label), label })),
  );
  const html = await campaignReport(sources);
  for (const name of ["trial (simulated)", "rig (real)"]) {
    expect(html).toContain(`<h2>Session ${name}</h2>`);
    expect(html).toContain(`${name}, run 1, the worst`);
  }
  expect(html).toMatch(/<h3>Real<\/h3><ul>\s*<li>rig<.*<h3>Simulated<\/h3><ul>\s*<li>trial</s);
});

test("a file with no specimen gets a report with its hash and no verdict", async () => {
  const dir = scratchDir();
  const [file, out] = [join(dir, "spring.csv"), join(dir, "spring.html")];
  const rows = Array.from(
    { length: 200 },
    (_, row) => `${row / 100},${(row / 50).toFixed(3)},${row + 0.01 * Math.sin(row)}`,
  );
  writeFileSync(file, ["time (s),extension (mm),load (N)", ...rows].join("\n"));
  await runInThisProcess("report", [file, "--test", "stiffness", "--out", out]);
  const html = readFileSync(out, "utf8");
  expect(html).toContain(sha256(file));
  expect(html).toMatch(/slope, N\/mm.*>(50\.00|49\.99)\d*\u00a0±\u00a0/s);
  expect(html).not.toMatch(/class="verdict|SIMULATED/);
  await expect(runInThisProcess("report", [file, "--out", file])).rejects.toThrow(/End the name in .html/);
});

test("a session with no run still gets its report", async () => {
  const dir = join(scratchDir(), "idle");
  await storeSet(dir, { specimen: exampleBearing(), results: [] });
  expect(await sessionReport(dir)).toContain("No run gave a result.");
});
