import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { chartCsv } from "../../src/charts/chart-csv.ts";
import { PALETTES } from "../../src/charts/palette.ts";
import { renderChart } from "../../src/charts/svg/render-chart.ts";

/** Parses strictly, as a browser does with a downloaded file. */
function parse(svg) {
  const parser = new SaxesParser();
  const elements = [];
  parser.on("opentag", ({ name, attributes }) => elements.push({ name, ...attributes }));
  parser.on("text", (text) => (elements.at(-1).text = text));
  parser.write(svg).close();
  return elements;
}

const texts = (svg) => parse(svg).flatMap(({ name, text }) => (name === "text" ? [text] : []));
const line = (x, y, more = {}) => ({ label: "a", style: "line", colour: 0, x, y, ...more });
const chartOf = (series, more = {}) => ({
  title: "T",
  x: { label: "X" },
  y: { label: "Y" },
  series,
  ...more,
});
const pathsOf = (svg) => parse(svg).filter(({ stroke }) => stroke === PALETTES.light.series[0]);
const numbersIn = (path) => path.d.match(/-?[\d.]+/g).map(Number);

test("ticks are round numbers with one number of decimals", () => {
  const shown = texts(renderChart(chartOf([line([0.0113, 0.0297], [-1, 1])])));
  expect(shown).toEqual(expect.arrayContaining(["0.020", "0.028", "−1.0", "0.0", "1.0"]));
});

test("a value stands level with its tick", () => {
  const svg = renderChart(chartOf([line([0, 1], [20, 60])]));
  const tick = parse(svg).find(({ text }) => text === "60");
  // The label's baseline is 4 px below its tick.
  expect(numbersIn(pathsOf(svg)[0])[3]).toBeCloseTo(tick.y - 4, 1);
});

test("a log axis gives every decade the same height", () => {
  const chart = chartOf([line([0, 1, 2], [0.1, 1, 10])], { y: { label: "Y", log: true } });
  const [, low, , middle, , high] = numbersIn(pathsOf(renderChart(chart))[0]);
  expect(low - middle).toBeCloseTo(middle - high, 1);
});

test("an error bar reaches two standard uncertainties either side", () => {
  const svg = renderChart(chartOf([line([1], [5], { style: "points", u: [1] }), line([0, 2], [7, 3])]));
  const [reference, bar] = pathsOf(svg).slice(-2).map(numbersIn);
  expect([bar[1], bar[2]]).toEqual([reference[1], reference[3]]);
});

test("with an equal scale a square is drawn square", () => {
  const svg = renderChart(chartOf([line([0, 1], [0, 1])], { equalScale: true }));
  const [left, bottom, right, top] = numbersIn(pathsOf(svg)[0]);
  expect(right - left).toBeCloseTo(bottom - top, 1);
});

test("a missing value breaks the line", () => {
  const [{ d }] = pathsOf(renderChart(chartOf([line([0, 1, 2, 3, 4], [1, 2, NaN, 2, 1])])));
  expect(d.match(/M/g)).toHaveLength(2);
});

test("names stay text, and simulated data is marked in the picture", () => {
  const title = `Цепь <script>&"x"`;
  const svg = renderChart(chartOf([line([0, 1], [0, 1])], { title, simulated: true }));
  expect(texts(svg)).toEqual(expect.arrayContaining([title, "SIMULATED"]));
  expect(parse(svg).map(({ name }) => name)).not.toContain("script");
});

test("any data gives a well-formed picture with finite coordinates", () => {
  const value = fc.oneof(fc.double({ min: -1e100, max: 1e100 }), fc.constantFrom(0, 1, NaN, Infinity));
  const values = fc.array(value, { maxLength: 5 });
  const label = fc.string({ unit: "binary", maxLength: 5 });
  const axis = fc.record({ label, log: fc.boolean(), min: value, max: value }, { requiredKeys: ["label"] });
  const style = fc.constantFrom("line", "dashed", "points", "bars");
  const series = fc.record({ label, style, colour: fc.nat(20), x: values, y: values, u: values });
  const chart = fc.record({ title: label, x: axis, y: axis, series: fc.array(series, { maxLength: 3 }) });
  fc.assert(
    fc.property(chart, (each) => {
      expect(JSON.stringify(parse(renderChart(each)))).not.toMatch(/NaN|Infinity/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("the data downloads as CSV that a spreadsheet does not run", () => {
  const chart = chartOf([line([0.5, 1], [-2.5, NaN], { label: "=1+1", u: [0.1, 0.1] })], {
    x: { label: "Load, N" },
    simulated: true,
  });
  expect(chartCsv(chart)).toBe(
    `series,"Load, N",Y,standard uncertainty,data\n'=1+1,0.5,-2.5,0.1,simulated\n`,
  );
  expect(chartCsv(chart, "semicolon")).toContain("'=1+1;0,5;-2,5;0,1;simulated");
});
