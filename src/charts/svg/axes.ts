import type { Chart } from "../chart.ts";
import type { Palette } from "../palette.ts";
import { element, fitted, px, text, textWidth } from "./element.ts";
import { LONGEST_TICK_LABEL, type Box, type Layout } from "./layout.ts";

const SIMULATED_MARK_ROOM = 90;

/** On the middle of a pixel, so that a hairline stays sharp. */
const crisp = (position: number) => Math.round(position) + 0.5;

function grid(chart: Chart, { plot, toX, toY, xTicks, yTicks }: Layout, palette: Palette): string {
  const upright = xTicks.map(({ value }) => `M${crisp(toX(value))} ${px(plot.y)}v${px(plot.height)}`);
  const level = yTicks.map(({ value }) => `M${plot.x} ${crisp(toY(value))}h${px(plot.width)}`);
  const lines = [...(chart.x.categories ? [] : upright), ...level];
  const frame = `M${crisp(plot.x)} ${px(plot.y)}V${crisp(plot.y + plot.height)}h${px(plot.width)}`;
  return (
    element("path", { d: lines.join(""), stroke: palette.grid, fill: "none" }) +
    element("path", { d: frame, stroke: palette.frame, fill: "none" })
  );
}

function tickLabels({ plot, toX, toY, xTicks, yTicks, slantedXTicks }: Layout, palette: Palette): string {
  const y = plot.y + plot.height + 18;
  const below = xTicks.map(({ value, label }) => {
    const x = toX(value);
    const slant = { "text-anchor": "end", transform: `rotate(-30 ${px(x)} ${px(y)})` };
    const placing = slantedXTicks ? slant : { "text-anchor": "middle" };
    return label && text(fitted(label, LONGEST_TICK_LABEL), { x, y, ...placing });
  });
  const beside = yTicks.map(({ value, label }) => {
    const placing = { x: plot.x - 7, y: toY(value) + 4, "text-anchor": "end" };
    return label && text(fitted(label, LONGEST_TICK_LABEL), placing);
  });
  return element("g", { fill: palette.muted }, ...below, ...beside);
}

/** The grid, the numbers and the names of both axes. */
export function drawAxes(chart: Chart, layout: Layout, area: Box, palette: Palette): string {
  const { plot } = layout;
  const room = chart.simulated ? plot.width - SIMULATED_MARK_ROOM : plot.width;
  const middle = Math.min(plot.width / 2, room - textWidth(chart.x.label) / 2);
  const names = element(
    "g",
    { fill: palette.ink, "text-anchor": "middle" },
    text(fitted(chart.x.label, area.width), {
      x: plot.x + Math.max(middle, room / 2 - 20),
      y: area.y + area.height - 7,
    }),
    text(fitted(chart.y.label, area.height), {
      transform: `translate(${area.x + 16} ${px(plot.y + plot.height / 2)}) rotate(-90)`,
    }),
  );
  return grid(chart, layout, palette) + tickLabels(layout, palette) + names;
}
