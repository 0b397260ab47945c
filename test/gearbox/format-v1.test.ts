import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseYaml } from "../../src/core/yaml-text.ts";
import { CALCULATIONS } from "../../src/gearbox/calculations.ts";
import { descriptionSchema } from "../../src/gearbox/description.ts";
import { ROOT } from "../support/system.ts";

const TEXT = readFileSync(join(ROOT, "test/fixtures/gearbox-v1/gearbox.yaml"), "utf8");
const parse = (text) => parseYaml(text, descriptionSchema, "gearbox.yaml");

test("a description of version 1 keeps its meaning in every calculation", async () => {
  const figures = async (name) => (await CALCULATIONS[name](parse(TEXT))).figures;
  // m·(z₁ + z₂)/2, since the shifts cancel.
  expect((await figures("pair")).centreDistanceMm).toBeCloseTo(180, 9);
  // 60·Σ n·t·(share of the torque)³.
  expect((await figures("strength")).gears[0].contact.equivalentCycles).toBeCloseTo(
    60 * (1000 * 100 + (500 * 1600) / 8),
    3,
  );
  // M/r_b, shared by the lever rule.
  const normalForceN = 120 / (0.06 * Math.cos(Math.PI / 9));
  expect((await figures("supports")).reactionsN.a).toBeCloseTo(0.75 * normalForceN, 6);
  // Twice the capacity, cubed; none to spare; 10⁷ cycles at twice the load, cubed, and 100 a kilometre.
  expect((await figures("life")).parts.map(({ lifeKm }) => Math.round(lifeKm))).toEqual([8e5, 1e5, 8e5]);
  // A line that bends away from the pitch line relieves the first contact.
  const { involute, synthesised } = await figures("synthesis");
  expect(synthesised.firstContactRatio).toBeLessThan(involute.firstContactRatio);
});

test.each([
  ["version: 1", "version: 2", /line 1: .*newer rigscope/],
  ["torqueNm: 120", "torqueNm: 1,220", /load.torqueNm can be read two ways, so write 1220 or 1.220/],
  ["filmMm: 0.2", "filmMm: 0,2", /decimal comma in quotes/],
])("with %j written as %j it is refused", (right, wrong, message) => {
  expect(() => parse(TEXT.replace(right, wrong))).toThrow(message);
});
