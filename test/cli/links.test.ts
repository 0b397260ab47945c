import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linkPluck } from "../../simulators/links/link-pluck.ts";
import { absorptionAt } from "../../simulators/links/true-cycles.ts";
import { runCli, runCliJson } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { scratchDir } from "../support/system.ts";

const pluck = linkPluck({ tensionN: 750, relativeAmplitude: 0.03 });
const trueAt = (at) => absorptionAt(pluck.midSpan.cycles.slice(5), at);

test("the shipped campaign passes link by link, and that model agrees with it", async () => {
  const { outcome, sessions } = await runCliJson([
    "run",
    "chain-campaign",
    "--simulate",
    "--mode",
    "links",
    "--speed",
    50,
    "--data-dir",
    scratchDir(),
  ]);
  expect(outcome).toBe("pass");
  const [{ models }] = (await runCliJson(["compare", sessions[0]])).comparisons;
  const verdicts = Object.fromEntries(models.map(({ id, verdict }) => [id, verdict]));
  expect(verdicts).toMatchObject({ linkByLink: "agrees", published: "disagrees" });
}, 180_000);

test.for([
  ["an accelerometer", ["--sensor", "acceleration"]],
  ["a sensor at a quarter of the span", ["--sensor-position", 0.25]],
])("a live rig with %s gives ψ at the stated amplitude", async ([, flags]) => {
  const [out, csv] = ["session", "results.csv"].map((name) => join(scratchDir(), name));
  const made = await runCli([
    "simulate",
    "chain",
    "--mode",
    "links",
    ...flags,
    "--tension",
    750,
    "--runs",
    1,
    "--at",
    0.008,
    "--speed",
    "max",
    "--out",
    out,
  ]);
  expect(made.status, made.stderr).toBe(0);
  const { decays } = await runCliJson(["analyze", out, "--out", csv]);
  expectWithin(decays[0].chain.referenceAbsorption.value, trueAt(0.008), 6);
  expect(readFileSync(csv, "utf8")).toContain("reference absorption,u reference absorption");
  const restated = await runCliJson(["analyze", out, "--at", 0.006]);
  expectWithin(restated.decays[0].chain.referenceAbsorption.value, trueAt(0.006), 6);
});

test("an acceleration cannot be relabelled as a length", async () => {
  const file = join(scratchDir(), "pluck.csv");
  const rows = Array.from(pluck.timeS, (atS, row) => `${atS},${pluck.accelerationMPerS2[row]}`);
  writeFileSync(file, ["time (s),a (m/s2)", ...rows].join("\n"));
  const { status, stderr } = await runCli(["analyze", file, "--signal-unit", "mm"]);
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining("Leave --signal-unit out")]);
});
