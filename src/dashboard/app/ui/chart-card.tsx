import type { ComponentChildren } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { chartCsv } from "../../../charts/chart-csv.ts";
import type { Chart } from "../../../charts/chart.ts";
import { renderChart } from "../../../charts/svg/render-chart.ts";
import { theme } from "../state/preferences.ts";
import { Button } from "./buttons.tsx";
import { csvDialect, saveFile } from "./save-file.ts";
import { Card } from "./surfaces.tsx";
import { useSize } from "./use-size.ts";

/** 2400 pixels wide: enough for a full page at 300 dots an inch. */
const PNG_SCALE = 3;

const svgOf = (chart: Chart) => new Blob([renderChart(chart)], { type: "image/svg+xml" });

async function pngOf(chart: Chart): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(renderChart(chart))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** Without the byte-order mark Excel garbles Greek and Cyrillic. */
const csvOf = (chart: Chart) => new Blob(["\ufeff", chartCsv(chart, csvDialect)], { type: "text/csv" });

const FORMATS = { SVG: svgOf, PNG: pngOf, CSV: csvOf };

function Downloads({ chart }: { chart: Chart }) {
  const name = chart.title.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "chart";
  return (
    <div class="downloads">
      {Object.entries(FORMATS).map(([format, contentOf]) => (
        <Button
          key={format}
          kind="quiet"
          small
          label={`Download “${chart.title}” as ${format}`}
          onClick={async () => saveFile(`${name}.${format.toLowerCase()}`, await contentOf(chart))}
        >
          {format}
        </Button>
      ))}
    </div>
  );
}

interface ChartCardProps {
  /** It is drawn again whenever this is another object, so keep it with `useMemo` in a view that often renders. */
  chart: Chart;
  /** The least height of the picture in pixels. It grows to fill a taller card. */
  height?: number;
  actions?: ComponentChildren;
  class?: string;
  /** Shown under the picture. */
  children?: ComponentChildren;
}

/** A chart in a card of its own, drawn to fit, with its downloads. */
export function ChartCard({ chart, height: leastHeight = 320, actions, children, ...card }: ChartCardProps) {
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);
  const svg = useMemo(
    () => (width > 0 ? renderChart(chart, { width, height, theme: theme.value, untitled: true }) : ""),
    [chart, width, height, theme.value],
  );
  const allActions = (
    <>
      {actions}
      <Downloads chart={chart} />
    </>
  );
  return (
    <Card title={chart.title} actions={allActions} {...card}>
      {/* renderChart escapes every text that it is given. */}
      <div
        ref={frame}
        class="chart"
        style={{ minHeight: `${leastHeight}px` }}
        dangerouslySetInnerHTML={{ __html: svg }}
      />
      {children}
    </Card>
  );
}
