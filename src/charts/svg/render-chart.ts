import { escapeMarkup } from "../../core/markup.ts";
import type { Chart } from "../chart.ts";
import { PALETTES, type Palette, type Theme } from "../palette.ts";
import { drawAxes } from "./axes.ts";
import { element, fitted, FONT_SIZE, text, textWidth } from "./element.ts";
import { layOut, type Box } from "./layout.ts";
import { drawLegend } from "./legend.ts";
import { drawMarks } from "./marks.ts";

interface RenderOptions {
  /** In pixels; 800 by 480 unless given. */
  width?: number;
  height?: number;
  theme?: Theme;
  /** Leaves the title out of the picture, where the page shows it already. */
  untitled?: boolean;
}

const FONTS = "system-ui, 'Segoe UI', 'DejaVu Sans', sans-serif";
const MARGIN = { top: 8, right: 18, left: 2 };
const TITLE = { size: 15, height: 28 };
const INDENT = 12;
const CAPTION_LINE = 21;

/** In the bottom corner, where no data can hide it. */
function simulatedMark({ x, y, width, height }: Box, palette: Palette): string {
  const lettering = { "font-size": 10, "font-weight": 600, "letter-spacing": 1, "text-anchor": "end" };
  return text("SIMULATED", { x: x + width, y: y + height - 7, fill: palette.caution, ...lettering });
}

/** Draws a chart as an SVG document that needs nothing from outside. It can also stand inline in a page. */
export function renderChart(chart: Chart, options: RenderOptions = {}): string {
  const { width = 800, height = 480, theme = "light", untitled = false } = options;
  const palette = PALETTES[theme];
  const textRoom = width - INDENT - MARGIN.right;

  const title = text(fitted(chart.title, textRoom, TITLE.size), {
    x: INDENT,
    y: MARGIN.top + TITLE.size,
    fill: palette.ink,
    "font-size": TITLE.size,
    "font-weight": 600,
  });
  const legendTop = untitled ? 0 : MARGIN.top + TITLE.height;
  const legendArea = { x: INDENT, y: legendTop, width: textRoom, height: height * 0.3 };
  const legend = drawLegend(chart.series, legendArea, palette);

  const top = legendTop + legend.height + MARGIN.top;
  const area = { x: MARGIN.left, y: top, width: width - MARGIN.left - MARGIN.right, height: height - top };
  const layout = layOut(chart, area);
  const description = `${chart.title}${chart.simulated ? " (simulated)" : ""}`;

  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": description,
      "font-family": FONTS,
      "font-size": FONT_SIZE,
    },
    untitled ? "" : element("title", {}, escapeMarkup(description)),
    element("rect", { width, height, fill: palette.paper }),
    untitled ? "" : title,
    legend.markup,
    drawAxes(chart, layout, area, palette),
    drawMarks(chart, layout, palette),
    chart.simulated ? simulatedMark(area, palette) : "",
  );
}

/** A warning in words, broken into lines, to stand above charts. */
export function renderCaption(caption: string, width: number): { markup: string; height: number } {
  const lines = [""];
  for (const word of caption.split(" ")) {
    const longer = `${lines[lines.length - 1]} ${word}`.trim();
    if (textWidth(longer, TITLE.size) <= width - 2 * INDENT) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const { paper, caution } = PALETTES.light;
  const height = 2 * MARGIN.top + lines.length * CAPTION_LINE;
  const lettering = { x: INDENT, fill: caution, "font-family": FONTS, "font-size": TITLE.size };
  const texts = lines.map((line, i) =>
    text(line, { ...lettering, y: MARGIN.top + TITLE.size + i * CAPTION_LINE }),
  );
  return { markup: element("rect", { width, height, fill: paper }) + texts.join(""), height };
}
