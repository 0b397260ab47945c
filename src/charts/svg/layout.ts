import { COVERAGE, type Chart, type Series } from "../chart.ts";
import { textWidth } from "./element.ts";
import { extentOf, scaleOf, ticksOf, type Extent, type Tick } from "./scale.ts";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Where the data goes within the picture. */
export interface Layout {
  plot: Box;
  toX: (value: number) => number;
  toY: (value: number) => number;
  xTicks: Tick[];
  yTicks: Tick[];
  /** Category names too long to stand side by side are slanted. */
  slantedXTicks: boolean;
}

export const LONGEST_TICK_LABEL = 170;
const AXIS_LABEL_ROOM = 30;
const TICK_SPACING = { x: 90, y: 48 };

/** An uncertainty far larger than the data is cut off at the frame, so that it does not flatten the rest. */
function yExtent({ y: axis, series }: Chart): Extent {
  const hasBars = series.some(({ style }) => style === "bars");
  const values = [...series.flatMap(({ y }) => y), ...(hasBars ? [0] : [])];
  const [low, high] = extentOf(axis, values);
  const isWithinReach = (value: number) =>
    axis.log ? value > low / 2 && value < high * 2 : Math.abs(value - (low + high) / 2) < high - low;
  const ends = series.flatMap(({ y, u = [] }) =>
    u.flatMap((each, index) => [y[index] - COVERAGE * each, y[index] + COVERAGE * each]),
  );
  const isAlone = new Set(values).size === 1;
  return extentOf(axis, values.concat(isAlone ? ends : ends.filter(isWithinReach)));
}

/** The least distance between two bars, in the units of x. */
export function barPitch(series: Series[]): number {
  const places = [...new Set(series.flatMap(({ style, x }) => (style === "bars" ? x : [])))];
  const sorted = places.filter(Number.isFinite).sort((a, b) => a - b);
  const gaps = sorted.slice(1).map((place, index) => place - sorted[index]);
  return gaps.reduce((a, b) => Math.min(a, b), gaps[0] ?? 1);
}

function xExtent({ x: axis, series }: Chart): Extent {
  const half = barPitch(series) / 2;
  const values = series.flatMap(({ style, x }) =>
    style === "bars" ? x.flatMap((place) => [place - half, place + half]) : x,
  );
  return extentOf(axis, values);
}

/** Widens whichever extent is needed for one unit to be as long on both axes. */
function equalised(x: Extent, y: Extent, { width, height }: Box): [Extent, Extent] {
  const unitsPerPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const about = ([low, high]: Extent, pixels: number): Extent => [
    (low + high - unitsPerPixel * pixels) / 2,
    (low + high + unitsPerPixel * pixels) / 2,
  ];
  return [about(x, width), about(y, height)];
}

const widestLabel = (ticks: Tick[]) =>
  Math.min(LONGEST_TICK_LABEL, Math.max(0, ...ticks.map(({ label }) => textWidth(label))));

/** Fits the axes and their labels into `area`. */
export function layOut(chart: Chart, area: Box): Layout {
  const data: [Extent, Extent] = [xExtent(chart), yExtent(chart)];
  const extentsIn = (box: Box) => (chart.equalScale ? equalised(...data, box) : data);
  const yCount = (area.height - 50) / TICK_SPACING.y;

  const left = AXIS_LABEL_ROOM + widestLabel(ticksOf(chart.y, extentsIn(area)[1], yCount)) + 8;
  const width = Math.max(40, area.width - left);
  const xLabelWidth = widestLabel(ticksOf(chart.x, data[0], width / TICK_SPACING.x));
  const slantedXTicks = xLabelWidth * (chart.x.categories?.length ?? 0) > width;
  const bottom = AXIS_LABEL_ROOM + 16 + (slantedXTicks ? xLabelWidth / 2 : 0);
  const plot = { x: Math.round(area.x + left), y: area.y, width, height: Math.max(40, area.height - bottom) };

  const [x, y] = extentsIn(plot);
  return {
    plot,
    toX: scaleOf(chart.x, x, plot.x, plot.x + plot.width),
    toY: scaleOf(chart.y, y, plot.y + plot.height, plot.y),
    xTicks: ticksOf(chart.x, x, width / Math.max(TICK_SPACING.x, xLabelWidth * 1.7)),
    yTicks: ticksOf(chart.y, y, yCount),
    slantedXTicks,
  };
}
