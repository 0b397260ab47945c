import { extname } from "node:path";
import type { Chart } from "../../charts/chart.ts";
import { renderCaption, renderChart } from "../../charts/svg/render-chart.ts";
import { RigError } from "../../core/rig-error.ts";
import { chartsIn, type Document } from "../../documents/document.ts";
import { htmlPage } from "./html-page.ts";
import { writeParts } from "./output-file.ts";
import { svgToPng } from "./png.ts";

const PANEL = { width: 640, height: 380 };
const ENDINGS = [".svg", ".png", ".html"];

export function checkPictureName(path: string): void {
  if (ENDINGS.includes(extname(path).toLowerCase())) return;
  throw new RigError(
    "unknown-picture-format",
    `Cannot draw to ${path}. End the name in .svg, .png or .html.`,
  );
}

/** Two charts to a row. Of an odd number, the first takes a whole row. */
function chartSheet(charts: Chart[], caption?: string): string {
  if (charts.length === 1 && !caption) return renderChart(charts[0]);
  const width = 2 * PANEL.width;
  const top = caption ? renderCaption(caption, width) : { markup: "", height: 0 };
  const offset = charts.length % 2;
  const panels = charts.map((chart, index) => {
    const isWide = index < offset;
    const place = isWide ? 0 : index + offset;
    const svg = renderChart(chart, { ...PANEL, width: PANEL.width * (isWide ? 2 : 1) });
    return `<g transform="translate(${(place % 2) * PANEL.width} ${top.height + Math.floor(place / 2) * PANEL.height})">${svg}</g>`;
  });
  const height = top.height + Math.ceil(charts.length / 2) * PANEL.height;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${top.markup}${panels.join("")}</svg>\n`;
}

/** The name's ending gives the format. A page shows the whole document, and a picture its charts, under any `caption`. */
export async function writePicture(path: string, document: Document, caption?: string): Promise<void> {
  checkPictureName(path);
  const ending = extname(path).toLowerCase();
  if (ending === ".html") return writeParts([await htmlPage(document)], path);
  const svg = chartSheet(chartsIn(document), caption);
  return writeParts([ending === ".png" ? await svgToPng(svg) : svg], path);
}
