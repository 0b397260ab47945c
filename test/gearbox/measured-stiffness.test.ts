import { join } from "node:path";
import { expect, test } from "vitest";
import { measuredStiffness } from "../../src/gearbox/measured-stiffness.ts";
import { calculateSupports } from "../../src/gearbox/supports.ts";
import { annotate } from "../../src/storage/annotations.ts";
import { expectWithin } from "../support/close-to.ts";
import { scratchDir } from "../support/system.ts";
import { example, storeBearingSession } from "./support.ts";

/** A cycle on a Hertz contact, whose secant stiffness is `factor` times the cube root of the load. */
function cycle(run, greatestN, factor = 10) {
  const secantAt = (load) => ({ value: factor * Math.cbrt(load), u: 1 });
  const curve = [0.1, 0.5, 1].map((share) => ({
    load: share * greatestN,
    secant: secantAt(share * greatestN),
  }));
  const stiffness = {
    greatestLoad: { value: greatestN, u: 1 },
    secant: secantAt(greatestN),
    curve,
    warnings: [],
  };
  return {
    run,
    test: "stiffness",
    startS: run,
    endS: run + 1,
    simulated: true,
    stiffness,
    trace: { x: [], y: [] },
    warnings: [],
  };
}

const THREE_CYCLES = [cycle(1, 27_000, 9), cycle(2, 27_000), cycle(3, 27_000, 11)];
const stored = (results = THREE_CYCLES, kind?) =>
  storeBearingSession(join(scratchDir(), "session"), { results, kind });

test("the stiffness is the mean at the support's own load, from the cycles that passed through it", async () => {
  const found = await measuredStiffness(await stored([...THREE_CYCLES, cycle(4, 1000)]), 8000);
  expect([found.runs, found.warnings]).toEqual([[1, 2, 3], []]);
  // 180, 200 and 220 N/µm.
  expect(found.secantNPerUm.value).toBeCloseTo(200, 6);
  expect(found.secantNPerUm.u).toBeCloseTo(20 / Math.sqrt(3), 6);
});

test("a load beyond the test is not extrapolated, and a warning says so", async () => {
  const { secantNPerUm, warnings } = await measuredStiffness(await stored(), 64_000);
  expect(secantNPerUm.value).toBeCloseTo(300, 6);
  expect(warnings[0].message).toMatch(/measured at 27000 N, but the support carries 64000 N/);
});

test("excluded runs are left out, and cannot be asked for", async () => {
  const session = await stored();
  await annotate(session, { kind: "exclude", run: 2, reason: "slipped" });
  expect((await measuredStiffness(session, 5000)).runs).toEqual([1, 3]);
  expect((await measuredStiffness(session, 5000, 3)).runs).toEqual([3]);
  await expect(measuredStiffness(session, 5000, 2)).rejects.toThrow(/Run 2 is not a good load cycle/);
});

test("a chain's session is refused", async () => {
  await expect(measuredStiffness(await stored([], "chain"), 5000)).rejects.toThrow(
    /Choose one of a bearing rig/,
  );
});

test("a session's uncertainty reaches the life, and its simulated data is marked", async () => {
  const session = await storeBearingSession(join(scratchDir(), "session"));
  const { figures, sheet } = await calculateSupports(
    example("restored-seat", { supports: { a: { session } } }),
  );
  // The simulator's own contact law, with its clearance, lies some 5 % from the published one.
  expectWithin(figures.fitted.stiffnessNPerUm.a.value, figures.asBuilt.stiffnessNPerUm.a.value, 10);
  expect(figures.fitted.lifeRatio.u).toBeGreaterThan(0);
  expect([figures.simulated, sheet.simulated, sheet.charts[0].simulated]).toEqual([true, true, true]);
});

test("a session of another bearing is warned of, and one of the same under another name is not", async () => {
  const session = await stored();
  const warned = async (bearing) => {
    const { sheet } = await calculateSupports(
      example("restored-seat", { supports: { bearing, b: { session } } }),
    );
    return sheet.warnings.filter(({ code }) => code === "other-bearing").map(({ message }) => message);
  };
  expect(await warned({ catalogue: "6209", name: "Input shaft" })).toEqual([]);
  expect(await warned({ catalogue: "6209", name: "6210", outerDiameterMm: 90 })).toEqual([
    expect.stringContaining("support B tested a 6209, but the description has a 6210"),
  ]);
});
