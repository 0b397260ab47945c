import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { storeBearingSession } from "../gearbox/support.ts";
import { runCli, runCliJson } from "../support/cli.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const gear = (line, options?) => runCli(["gear", ...line.split(" ")], options);
const gearJson = (line, options?) => runCliJson(["gear", ...line.split(" ")], options);

test("gear pair gives the excavator's published geometry", async () => {
  const pair = await gearJson("pair --teeth 13,32 --module 14 --shift 0.2578,1.0878");
  expect(pair.centreDistanceMm).toBeCloseTo(331.1525, 3);
  expect(pair.workingAngleDeg).toBeCloseTo(26.638, 3);
  expect(pair.contactRatio).toBeCloseTo(1.208, 3);
});

test("a shift may begin with a minus sign, and numbers may have decimal commas", async () => {
  const pair = await gearJson("pair --teeth 40,30 --module 2,5 --shift -0,3;0,3");
  expect([pair.shift, pair.centreDistanceMm, pair.workingAngleDeg]).toEqual([[-0.3, 0.3], 87.5, 20]);
});

test("a failed check exits 1 with its figures, and impossible geometry 2 with one line", async () => {
  const weak = await gear("strength reducer --width 20");
  expect([weak.status, weak.stderr]).toEqual([1, ""]);
  expect(weak.stdout).toMatch(/FAILED +Against pitting/);
  const impossible = await gear("pair --teeth 13,32 --module 14 --shift -1,-1 --json");
  expect([impossible.status, impossible.stdout]).toEqual([2, ""]);
  expect(impossible.stderr).toMatch(/^With a shift sum of -2 .*\n$/);
});

test("a description takes its stiffness from a session beside it", async () => {
  const dir = scratchDir();
  await storeBearingSession(join(dir, "опора"));
  const example = readFileSync(join(ROOT, "examples/gears/restored-seat.yaml"), "utf8");
  writeFileSync(join(dir, "вал.yaml"), example.replace(/filmMm: 0\.5/, "session: опора"));
  const life = await runCliJson([
    "gear",
    "supports",
    join(dir, "вал.yaml"),
    "--support",
    "b",
    "--stiffness",
    "130",
  ]);
  expect(life.origins).toEqual({ a: "simulated, 3 runs", b: "typed in" });
  expect(life.fitted.lifeRatio.u).toBeGreaterThan(0);
});

test("gear synthesis meets its aim and writes the profiles and the charts", async () => {
  const cwd = scratchDir();
  const { synthesised } = await gearJson(
    "synthesis excavator-balanced --out a.dxf --out a.csv --plot a.svg",
    { cwd },
  );
  expect(synthesised.firstContactRatio).toBeLessThanOrEqual(1.1);
  expect(synthesised.contactRatio).toBeGreaterThanOrEqual(1.1);
  expect(readFileSync(join(cwd, "a.dxf"), "utf8")).toMatch(/EOF\r\n$/);
  expect(readFileSync(join(cwd, "a.csv"), "utf8")).toMatch(/^part,x \(mm\),y \(mm\)\npinion,/);
  expect(readFileSync(join(cwd, "a.svg"), "utf8")).toContain("Line of action");
});
