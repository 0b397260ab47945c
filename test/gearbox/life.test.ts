import { describe, expect, test } from "vitest";
import { calculateLife } from "../../src/gearbox/life.ts";
import { expectWithin } from "../support/close-to.ts";
import { example } from "./support.ts";

const lifeOf = (equalLife = {}) => calculateLife(example("gaz-53", { equalLife })).figures;

describe("the GAZ-53 gearbox", () => {
  test("has bearings that last 41, 229, 56, 849 and 606 thousand km, the input shaft's least", () => {
    const { parts, weakest } = lifeOf();
    expect(parts.slice(0, 5).map(({ lifeKm }) => Math.round(lifeKm / 1000))).toEqual([41, 229, 56, 849, 606]);
    expect(weakest.name).toBe("Input shaft, rear");
    expect(parts.at(-1).lifeKm).toBeUndefined();
  });

  test("follows the published table as far as its readings off diagrams allow", () => {
    for (const { name, calculated, published } of lifeOf().levels) {
      const percent = name === "Gear 2, contact" ? 11 : name.startsWith("Gear") ? 4 : 3;
      for (const [column, level] of published.entries())
        expectWithin(calculated[column], level, percent, name);
    }
  });

  test("is shown beside that table, with its largest difference", () => {
    const rows = calculateLife(example("gaz-53")).sheet.tables.flatMap((table) => table.rows);
    expect(rows).toContainEqual(["Input shaft, rear", "39000", "67080", "41.1", "50"]);
    expect(rows).toContainEqual(["", "difference", "0.0 %", "-5.5 %", "-8.6 %", "-10.3 %", "-6.8 %"]);
  });

  test("changes its weakest part at the load where two lives are equal", () => {
    const [light, heavy] = lifeOf().weakestByLoad;
    expect([light.name, heavy.name]).toEqual(["Input shaft, rear", "Gear 3, bending"]);
    expect(lifeOf({ load: 0.999 * light.toLoad }).weakest.name).toBe(light.name);
    expect(lifeOf({ load: 1.001 * light.toLoad }).weakest.name).toBe(heavy.name);
  });
});

test("parts built to the planned levels all last the planned distance, and at that load only", () => {
  const plan = { plannedKm: 400_000, load: 1.2 };
  const parts = lifeOf(plan).parts.map(({ name, kind, baseLevel, plannedLevel }) =>
    kind === "bearing"
      ? { name, kind, needed: baseLevel, fitted: plannedLevel }
      : { name, kind, limit: baseLevel, acting: plannedLevel / plan.load },
  );
  const balanced = lifeOf({ ...plan, parts });
  for (const { lifeKm } of balanced.parts) expect(lifeKm).toBeCloseTo(400_000, 3);
  expect(balanced.checks.map(({ status }) => status)).toEqual(["pass"]);
  const doubled = lifeOf({ ...plan, parts, load: 2.4 }).parts;
  expect([0, 5, 6].map((index) => Math.round(400_000 / doubled[index].lifeKm))).toEqual([10, 512, 8]);
});

test("a part's duty gives its life from its load and its turns", () => {
  const parts = [
    { name: "bearing", kind: "bearing", exponent: 3, fitted: 30_000, duty: { load: 3000, turnsPerKm: 2000 } },
    { name: "gear", kind: "bending", acting: 600, duty: { limit: 300, cycles: 512e6, cyclesPerKm: 10 } },
  ];
  // 10³ million turns, and 512 million cycles over 2⁹.
  expect(lifeOf({ parts }).parts.map(({ lifeKm }) => Math.round(lifeKm))).toEqual([500_000, 100_000]);
});
