import { COVERAGE, type Chart, type Series } from "../chart.ts";
import { seriesColour, type Palette } from "../palette.ts";
import { element, px, type Attributes } from "./element.ts";
import { barPitch, type Layout } from "./layout.ts";
import { isDrawable } from "./scale.ts";

/** One value in pixels, with the ends of its uncertainty if it has one. */
interface Placed {
  x: number;
  y: number;
  reach?: { top: number; bottom: number };
}

const DASHES: Partial<Record<Series["style"], string>> = { dashed: "7 5", dotted: "0.5 4.5" };

/** Corners of the markers after the circle. Shape repeats what colour says, for readers who cannot tell colours apart. */
const POLYGONS = [
  [[-0.88, -0.88], [0.88, -0.88], [0.88, 0.88], [-0.88, 0.88]],
  [[0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
  [[0, -1.3], [1.2, 0], [0, 1.3], [-1.2, 0]],
  [[0, 1.3], [1.2, -0.85], [-1.2, -0.85]],
]; // prettier-ignore

/** Renderers lose precision on coordinates far outside the picture. */
const bounded = (pixels: number) => px(Math.max(-1e5, Math.min(1e5, pixels)));

export function markerPath(colour: Series["colour"], x: number, y: number, radius: number): string {
  const shape = colour === "neutral" ? 0 : colour % (POLYGONS.length + 1);
  if (shape === 0) {
    const halfTurn = `a${radius} ${radius} 0 1 0`;
    return `M${px(x - radius)} ${px(y)}${halfTurn} ${2 * radius} 0${halfTurn} ${-2 * radius} 0z`;
  }
  const corners = POLYGONS[shape - 1].map(([dx, dy]) => `${px(x + dx * radius)} ${px(y + dy * radius)}`);
  return `M${corners.join("L")}z`;
}

export function strokeOf(style: Series["style"], colour: string): Attributes {
  return {
    fill: "none",
    stroke: colour,
    "stroke-width": style === "dotted" ? 2 : 1.6,
    "stroke-dasharray": DASHES[style],
    "stroke-linecap": style === "dashed" ? undefined : "round",
    "stroke-linejoin": "round",
  };
}

/** The series in pixels, split wherever a value cannot be drawn. */
function stretchesOf(series: Series, chart: Chart, { plot, toX, toY }: Layout): Placed[][] {
  const heightOf = (value: number) =>
    isDrawable(value, chart.y) ? bounded(toY(value)) : plot.y + plot.height;
  const stretches: Placed[][] = [[]];
  series.x.forEach((x, index) => {
    const y = series.y[index];
    if (!isDrawable(x, chart.x) || !isDrawable(y, chart.y)) {
      stretches.push([]);
      return;
    }
    const span = COVERAGE * (series.u?.[index] ?? NaN);
    const reach = Number.isFinite(span) ? { top: heightOf(y + span), bottom: heightOf(y - span) } : undefined;
    stretches[stretches.length - 1].push({ x: bounded(toX(x)), y: heightOf(y), reach });
  });
  return stretches.filter((stretch) => stretch.length > 0);
}

function errorBars(points: Placed[], stroke: string, capped: boolean): string {
  const bars = points.map(({ x, reach }) => {
    if (!reach) return "";
    const caps = `M${px(x - 2.5)} ${reach.top}h5M${px(x - 2.5)} ${reach.bottom}h5`;
    return `M${px(x)} ${reach.top}V${reach.bottom}${capped ? caps : ""}`;
  });
  const d = bars.join("");
  return d && element("path", { d, stroke, fill: "none", "stroke-opacity": capped ? 0.85 : 0.45 });
}

function drawPoints(series: Series, points: Placed[], palette: Palette): string {
  const isCrowded = points.length > 80;
  const colour = seriesColour(series.colour, palette);
  const d = points.map(({ x, y }) => markerPath(series.colour, x, y, isCrowded ? 2.25 : 3.25)).join("");
  const outline = isCrowded ? { "fill-opacity": 0.8 } : { stroke: palette.paper, "stroke-width": 0.6 };
  return errorBars(points, colour, !isCrowded) + element("path", { d, fill: colour, ...outline });
}

function band(stretch: Placed[]): string {
  const upper = stretch.map(({ x, y, reach }) => `${x} ${reach?.top ?? y}`);
  const lower = stretch.map(({ x, y, reach }) => `${x} ${reach?.bottom ?? y}`).reverse();
  return `M${[...upper, ...lower].join("L")}z`;
}

function drawLine(series: Series, stretches: Placed[][], colour: string): string {
  // The closing "h0" gives a lone point a length, so that its round cap is drawn.
  const d = stretches.map((stretch) => `M${stretch.map(({ x, y }) => `${x} ${y}`).join("L")}h0`).join("");
  const thinner = series.style === "line" && series.x.length > 400 ? { "stroke-width": 1.1 } : {};
  const line = element("path", { d, ...strokeOf(series.style, colour), ...thinner });
  if (!series.u) return line;
  return element("path", { d: stretches.map(band).join(""), fill: colour, "fill-opacity": 0.16 }) + line;
}

/** Bars that share a place stand side by side in it. */
function drawBars(series: Series, points: Placed[], chart: Chart, layout: Layout, palette: Palette): string {
  const { plot, toX, toY } = layout;
  const sharing = chart.series.filter(
    (other) => other.style === "bars" && other.x.some((place) => series.x.includes(place)),
  );
  const first = series.x.find((place) => isDrawable(place, chart.x)) ?? 1;
  const pitch = bounded(toX(first + barPitch(chart.series))) - bounded(toX(first)) || plot.width;
  const width = Math.min(56, (0.76 * pitch) / sharing.length);
  const shift = (sharing.indexOf(series) - (sharing.length - 1) / 2) * width;
  const shifted = points.map((point) => ({ ...point, x: point.x + shift }));
  const base = chart.y.log ? plot.y + plot.height : bounded(toY(0));
  const d = shifted.map(({ x, y }) => `M${px(x - width * 0.47)} ${base}V${y}h${px(width * 0.94)}V${base}z`);
  const fill = seriesColour(series.colour, palette);
  return element("path", { d: d.join(""), fill }) + errorBars(shifted, palette.ink, true);
}

function drawSeries(series: Series, chart: Chart, layout: Layout, palette: Palette): string {
  const stretches = stretchesOf(series, chart, layout);
  if (stretches.length === 0) return "";
  if (series.style === "points") return drawPoints(series, stretches.flat(), palette);
  if (series.style === "bars") return drawBars(series, stretches.flat(), chart, layout, palette);
  return drawLine(series, stretches, seriesColour(series.colour, palette));
}

/** Every series, cut off at the frame. A nested `svg` clips without an id, so that charts can share a page. */
export function drawMarks(chart: Chart, layout: Layout, palette: Palette): string {
  const { x, y, width, height } = layout.plot;
  const depth = ({ style }: Series) => (style === "bars" ? 0 : style === "points" ? 2 : 1);
  const marks = chart.series
    .toSorted((a, b) => depth(a) - depth(b))
    .map((series) => drawSeries(series, chart, layout, palette));
  const viewBox = [x, y, width, height].map(px).join(" ");
  return element("svg", { x, y, width, height, viewBox, overflow: "hidden" }, ...marks);
}
