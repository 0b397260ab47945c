import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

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
