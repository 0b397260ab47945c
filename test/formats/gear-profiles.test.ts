import DxfParser from "dxf-parser";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { profilesText } from "../../src/formats/gear-profiles.ts";
import { calculatePair } from "../../src/gearbox/pair.ts";
import { calculateSynthesis } from "../../src/gearbox/synthesis.ts";
import { example } from "../gearbox/support.ts";

const outlines = calculateSynthesis(example("excavator-balanced")).outlines();

function csvPoints(text, part) {
  const rows = text
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  return rows.filter(([name]) => name === part).map(([, x, y]) => [Number(x), Number(y)]);
}

test("one part is written about its own centre, with all its teeth and the handbook diameters", () => {
  const text = profilesText(calculatePair(example("reducer")).outlines(), "csv", { part: "pinion" });
  const radii = csvPoints(text, "pinion").map(([x, y]) => Math.hypot(x, y));
  expect(text).not.toMatch(/wheel|rack/);
  // m·(z + 2)/2 and m·(z − 2.5)/2.
  expect(Math.max(...radii)).toBeCloseTo(39, 4);
  expect(Math.min(...radii)).toBeCloseTo(32.25, 4);
  expect(radii.filter((radius, index) => radius > 36 && radii.at(index - 1) <= 36)).toHaveLength(24);
});

test("a gear's outline closes on itself with no gap and no repeated point", () => {
  for (const part of ["pinion", "wheel"]) {
    const points = csvPoints(profilesText(outlines, "csv", { part }), part);
    const steps = points.map(([x, y], index) =>
      Math.hypot(x - points.at(index - 1)[0], y - points.at(index - 1)[1]),
    );
    // The longest step is a sixth of a tip land.
    expect(Math.min(...steps)).toBeGreaterThan(0);
    expect(Math.max(...steps)).toBeLessThan(2);
  }
});

test("another program's DXF reader finds the same points as the CSV holds, in closed outlines 330 mm apart", () => {
  const { entities, header } = new DxfParser().parseSync(profilesText(outlines, "dxf"));
  const polylines = entities.filter(({ type }) => type === "POLYLINE");
  expect(polylines.map(({ layer, shape }) => [layer, shape])).toEqual([
    ["PINION", true],
    ["WHEEL", true],
    ["RACK", false],
  ]);
  const csv = profilesText(outlines, "csv");
  for (const { layer, vertices } of polylines) {
    expect(JSON.stringify(vertices.map(({ x, y }) => [x, y]))).toBe(
      JSON.stringify(csvPoints(csv, layer.toLowerCase())),
    );
  }
  const [pinion, wheel] = entities.filter(({ type }) => type === "POINT").map(({ position }) => position.y);
  expect(wheel - pinion).toBeCloseTo(330, 4);
  expect(header.$INSUNITS).toBe(4);
});

test("the SVG is sound XML at true size", () => {
  const tags = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ attributes }) => tags.push(attributes));
  parser.write(profilesText(outlines, "svg")).close();
  const [{ width, viewBox }, ...paths] = tags;
  expect(width).toBe(`${viewBox.split(" ")[2]}mm`);
  expect(paths.map(({ id }) => id)).toEqual(["pinion", "wheel", "rack"]);
});

test("the rack's teeth repeat at the pair's pitch, and its flank passes through the pitch point", () => {
  const points = csvPoints(profilesText(outlines, "csv"), "rack");
  const onPitchLine = points.filter(([, y]) => y === 0).map(([x]) => x);
  expect(onPitchLine).toContain(0);
  expect(onPitchLine[2] - onPitchLine[0]).toBeCloseTo((2 * Math.PI * 330) / 45, 4);
});
