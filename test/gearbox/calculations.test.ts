import fc from "fast-check";
import { expect, test } from "vitest";
import { renderChart } from "../../src/charts/svg/render-chart.ts";
import { RigError } from "../../src/core/rig-error.ts";
import { parseYaml } from "../../src/core/yaml-text.ts";
import { CALCULATIONS } from "../../src/gearbox/calculations.ts";
import { descriptionSchema } from "../../src/gearbox/description.ts";
import { example } from "./support.ts";

const EXAMPLES = [
  ["pair", "excavator"],
  ["pair", "excavator-balanced"],
  ["strength", "reducer"],
  ["supports", "restored-seat"],
  ["life", "gaz-53"],
  ["synthesis", "excavator-balanced"],
  ["synthesis", "composed-line"],
];

function expectOnlyRealNumbers({ figures, sheet }) {
  JSON.stringify(figures, (key, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`${key} is ${value}`);
    return value;
  });
  expect(JSON.stringify({ ...sheet, charts: [] })).not.toMatch(/NaN|Infinity|undefined/);
}

test.each(EXAMPLES)(
  "%s of the example %s passes, draws, and marks its formulas",
  async (calculation, name) => {
    const result = await CALCULATIONS[calculation](example(name));
    expectOnlyRealNumbers(result);
    expect(result.sheet.checks.filter(({ status }) => status === "fail")).toEqual([]);
    for (const chart of result.sheet.charts) expect(renderChart(chart)).not.toMatch(/NaN/);
    expect(result.sheet.formulas.map(([source]) => source)).toEqual(
      expect.arrayContaining(["published", "derived"]),
    );
  },
);

test.each(EXAMPLES)(
  "%s of %s with any number changed gives real numbers or a plain refusal",
  async (calculation, name) => {
    const numbersIn = (settings) =>
      Object.entries(settings).flatMap(([key, value]) => {
        if (typeof value === "number") return [{ settings, key }];
        return typeof value === "object" && key !== "published" ? numbersIn(value) : [];
      });
    const factor = fc.constantFrom(0, -1, 1e-5, 0.1, 0.5, 0.97, 1.03, 2, 10, 1e5);
    const property = fc.asyncProperty(fc.nat(), factor, async (choice, times) => {
      const description = example(name);
      const numbers = numbersIn(description);
      const { settings, key } = numbers[choice % numbers.length];
      settings[key] *= times;
      if (!descriptionSchema.safeParse(description).success) return;
      try {
        expectOnlyRealNumbers(await CALCULATIONS[calculation](description));
      } catch (error) {
        if (!(error instanceof RigError)) throw new Error(`with ${key} = ${settings[key]}`, { cause: error });
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 8, endOnFailure: true });
  },
);

test("a description may hold decimal commas and Cyrillic", () => {
  const text = `name: Редуктор
pair: { teeth: [24, 96], moduleMm: "2,5" }
load:
  torqueNm: 40,5
  speedRpm: 100
  widthMm: 50
strength: { hours: 50, pinion: { steel: 20Х }, wheel: { steel: 45, treatment: tempered } }`;
  const { figures, sheet } = CALCULATIONS.strength(parseYaml(text, descriptionSchema, "файл"));
  expect(sheet.title).toBe("Редуктор: 24 and 96 teeth, module 2.5 mm");
  expect([figures.torqueNm, figures.gears[0].steel.grade]).toEqual([40.5, "20Kh"]);
});

test.each([
  ["version: 2", /line 1: version must be 1/],
  ["pair:\n  teeth: [13, 32]\n  module: 14", /line 3: pair.module is not a known setting/],
  ["pair:\n  teeth: 13\n  moduleMm: 14", /line 2: pair.teeth must be a list of two/],
  [
    "pair: { teeth: [13, 32], moduleMm: 14, shift: [0, 0], centreDistanceMm: 330 }",
    /centreDistanceMm cannot be given with shift/,
  ],
  ["load: { widthMm: 5, powerKw: 3 }", /load.powerKw needs speedRpm/],
  ["synthesis: { line: { recess: [{ type: straight }, { type: straight }] } }", /recess needs a lengthMm/],
])("a mistake in a description is named: %j", (text, message) => {
  expect(() => parseYaml(text, descriptionSchema, "box.yaml")).toThrow(message);
});

test.each([
  ["strength", "excavator", {}, /no strength section.* example reducer/],
  ["strength", "reducer", { strength: { wheel: { steel: "4140" } } }, /wheel's steel "4140" is not known/],
  [
    "strength",
    "reducer",
    { strength: { wheel: { steel: "45" } } },
    /normalised or tempered or induction-hardened/,
  ],
  ["strength", "reducer", { pair: { teeth: [10, 80], shift: [0.9, 0] } }, /pointed.* Lower its shift/],
  ["supports", "restored-seat", { supports: { gearFromAMm: 240 } }, /gearFromAMm/],
])("%s of %s with %j says what to change", async (calculation, name, changes, message) => {
  await expect(async () => CALCULATIONS[calculation](example(name, changes))).rejects.toThrow(message);
});
