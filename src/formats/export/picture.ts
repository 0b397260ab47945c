import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { extname } from "node:path";
import type { Chart } from "../../charts/chart.ts";
import { renderChart } from "../../charts/render-chart.ts";
import { escapeMarkup } from "../../core/markup.ts";
import { RigError } from "../../core/rig-error.ts";
import { writeParts } from "./output-file.ts";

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
function chartSheet(charts: Chart[]): string {
  if (charts.length === 1) return renderChart(charts[0]);
  const offset = charts.length % 2;
  const panels = charts.map((chart, index) => {
    const isWide = index < offset;
    const place = isWide ? 0 : index + offset;
    const svg = renderChart(chart, { ...PANEL, width: PANEL.width * (isWide ? 2 : 1) });
    return `<g transform="translate(${(place % 2) * PANEL.width} ${Math.floor(place / 2) * PANEL.height})">${svg}</g>`;
  });
  const [width, height] = [2 * PANEL.width, Math.ceil(charts.length / 2) * PANEL.height];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${panels.join("")}</svg>\n`;
}

let rasteriser: ReturnType<typeof loadRasteriser> | undefined;

async function loadRasteriser() {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  const read = (name: string) => readFile(createRequire(import.meta.url).resolve(name));
  await initWasm(await read("@resvg/resvg-wasm/index_bg.wasm"));
  const faces = ["DejaVuSans", "DejaVuSans-Bold"];
  return {
    Resvg,
    fontBuffers: await Promise.all(faces.map((face) => read(`dejavu-fonts-ttf/ttf/${face}.ttf`))),
  };
}

/** At twice the size, to stay sharp in print. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  const { Resvg, fontBuffers } = await (rasteriser ??= loadRasteriser());
  const font = { fontBuffers, defaultFontFamily: "DejaVu Sans" };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: 2 } }).render().asPng();
}

function page(charts: Chart[], text: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(charts[0].title)}</title>
<style>
body { max-width: 1280px; margin: 2rem auto; padding: 0 1rem; font-family: system-ui, sans-serif; }
pre { white-space: pre-wrap; line-height: 1.4; }
svg { max-width: 100%; height: auto; }
</style>
${chartSheet(charts)}<pre>${escapeMarkup(text)}</pre>
</html>
`;
}

/** The name's ending gives the format. A page also shows `text`. */
export async function writePicture(path: string, charts: Chart[], text = ""): Promise<void> {
  checkPictureName(path);
  const ending = extname(path).toLowerCase();
  if (ending === ".html") return writeParts([page(charts, text)], path);
  const svg = chartSheet(charts);
  return writeParts([ending === ".png" ? await svgToPng(svg) : svg], path);
}
