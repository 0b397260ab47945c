import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulatedLab, statusOf } from "../support/bench.ts";
import { openPage, press, screenshot } from "../support/browser.ts";
import { ask, labOf, serveLab } from "../support/dashboard.ts";
import { ROOT } from "../support/system.ts";

async function refusal(url, body = undefined) {
  const { status, text } = await ask(url, { body });
  expect(status).toBeGreaterThanOrEqual(400);
  return JSON.parse(text);
}

test("a field refuses 1,000 and takes 1 000, for a tension and for a reference", async (context) => {
  const { lab, bench } = await simulatedLab("chain", { device: { speed: 2 } });
  const url = await serveLab(lab);
  const page = await openPage(context, `${url}/bench/${bench.id}`);
  const tension = page.getByLabel("Tension, N", { exact: true });
  const ambiguous = page.getByText("The comma can be read two ways. Type 1200 or 1.200.");
  await tension.pressSequentially("1,200");
  await ambiguous.waitFor();
  expect(await tension.evaluate((input) => input.form.checkValidity())).toBe(false);
  await screenshot(page, "typed-tension");
  await tension.fill("");
  await tension.pressSequentially("1 200");
  await tension.press("Enter");
  await statusOf(bench, ({ setPointN }) => setPointN).toBe(1200);

  await page.goto(`${url}/calibrate/${bench.id}?channel=displacement`);
  const reference = page.getByLabel("Reference", { exact: true });
  await reference.fill("1,200");
  await ambiguous.waitFor();
  await reference.fill("1 200");
  await press(page, "Read this point");
  await page.getByRole("cell", { name: "1200", exact: true }).waitFor();
});

test("a refusal has the form's words, and gives a script the key", async () => {
  const { lab, bench } = await simulatedLab("chain", { device: { speed: 1 } });
  const api = `${await serveLab(lab)}/api`;
  const own = `/benches/${bench.id}`;
  const channels = [{ source: 2, name: "load", role: "force", unit: "mm" }];
  const points = (reference) => ({
    channel: "tension",
    referenceRelativeU: "0,01",
    validDays: "1 000",
    points: [
      { raw: 0, reference: 0 },
      { raw: 500, reference },
    ],
  });
  const figures = { type: "linear", unitsPerCount: 0 };
  const cases = [
    [`${own}/commands`, { kind: "pluck", amplitudeMm: 0 }, "amplitudeMm", "“Amplitude” must be above 0"],
    [`${own}/commands`, { kind: "set", forceN: "1,000" }, "forceN", "the force can be read two ways"],
    [
      `${own}/refit`,
      { specimen: { joints: 4.5 } },
      "specimen.joints",
      "“Joints in the span” must be a whole",
    ],
    [`${own}/refit`, { limits: { forceN: 0 } }, "limits.forceN", "“Force limit” must be above 0"],
    [`${own}/calibration/fit`, points("1,000"), "points[2].reference", "“Reference” can be read two ways"],
    [
      `${own}/calibration/data-sheet`,
      { channel: "tension", figures, relativeU: 0 },
      "channels[2].calibration.unitsPerCount",
      '“Units per count” of "tension" must not be zero',
    ],
    [
      "/connect/rigs",
      { name: "New", port: { path: "none" }, channels },
      "channels[1].unit",
      '“Unit” of "load" must be a force',
    ],
  ];
  for (const [path, body, key, words] of cases)
    expect(await refusal(api + path, body)).toMatchObject({ key, message: expect.stringContaining(words) });

  const fit = await ask(`${api}${own}/calibration/fit`, { body: points("1 000") });
  expect(JSON.parse(fit.text).unitsPerCount).toBeCloseTo(2, 9);
});

test("a refusal names a file without its folder, and a file's own keys as they are written", async () => {
  const lab = labOf();
  const api = `${await serveLab(lab)}/api`;
  mkdirSync(join(lab.dataDir, "plans"));
  writeFileSync(join(lab.dataDir, "plans", "old.yaml"), Buffer.from("name: \xff", "latin1"));
  const messageOf = async (path, body = undefined) => (await refusal(api + path, body)).message;
  expect(await messageOf("/plans/file?shipped=false&file=gone.yaml")).toMatch(/^Cannot read gone\.yaml: /);
  expect(await messageOf("/plans/file?shipped=false&file=old.yaml")).toMatch(/^old\.yaml is not UTF-8/);
  expect(await messageOf(`/files/analysis?file=${"x".repeat(300)}`)).not.toContain(lab.dataDir);
  expect(await messageOf("/plans/file", { file: "a.yaml", text: "name: ''" })).toMatch(
    /line 1: name must not/,
  );

  for (const path of ["/sessions/detail?session=gone", "/compare/report?session=plans"])
    expect(await messageOf(path)).not.toContain(lab.dataDir);
  expect(await messageOf("/compare", { file: "a.csv", tension: "1,000" })).toMatch(/“Tension” can be read/);
  mkdirSync(join(lab.dataDir, "monday"));
  for (const file of ["manifest.json", "journal.bin"]) writeFileSync(join(lab.dataDir, "monday", file), "{");
  expect(JSON.parse((await ask(`${api}/sessions`)).text).unreadable[0]).toMatch(
    /^monday\/manifest\.json is not/,
  );

  const reducer = readFileSync(join(ROOT, "examples/gears/reducer.yaml"), "utf8");
  const sheet = (text) => messageOf("/gearbox/sheet", { calculation: "strength", text });
  expect(await sheet(reducer.replace(/^ *(torqueNm|powerKw):.*\n/m, ""))).toMatch(
    /needs “Torque” or “Power”/,
  );
  expect(await sheet(reducer.replace(/^pair:\n/m, "pair:\n  addendum: 9\n"))).toMatch(
    /pair\.addendum must be/,
  );
});
