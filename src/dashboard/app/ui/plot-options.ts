import type uPlot from "uplot";
import type { Series } from "../../../charts/chart.ts";
import { seriesColour, type Palette } from "../../../charts/palette.ts";
import { ticksOf } from "../../../charts/svg/scale.ts";
import { cursorValue } from "./plot-cursor.ts";

export interface PlotSeries {
  label: string;
  colour: Series["colour"];
  /** NaN breaks the line. */
  values: ArrayLike<number>;
}

export interface PlotLook {
  /** With units. Without `xLabel` the x axis has no numbers, for a plot that stands above another. */
  xLabel?: string;
  yLabel: string;
  logX?: boolean;
  logY?: boolean;
  series: PlotSeries[];
}

const FONT = "12px system-ui, 'Segoe UI', sans-serif";

/** The same ticks as on every other chart. */
function axisOf(
  label: string | undefined,
  log: boolean | undefined,
  spacing: number,
  palette: Palette,
): uPlot.Axis {
  let labels: string[] = [];
  return {
    label,
    labelSize: 18,
    font: FONT,
    labelFont: FONT,
    stroke: palette.muted,
    grid: { stroke: palette.grid, width: 1 },
    ticks: { show: false },
    splits(plot, axis, least, greatest) {
      const pixels = (axis === 0 ? plot.bbox.width : plot.bbox.height) / devicePixelRatio;
      const ticks = greatest > least ? ticksOf({ label: "", log }, [least, greatest], pixels / spacing) : [];
      labels = ticks.map((tick) => (label === undefined ? "" : tick.label));
      return ticks.map(({ value }) => value);
    },
    filter: (_plot, splits) => splits,
    values: () => labels,
  };
}

export function plotOptions(look: PlotLook, palette: Palette): Omit<uPlot.Options, "width" | "height"> {
  const { xLabel, yLabel, logX, logY, series } = look;
  const distribution = (log?: boolean) => (log ? 3 : 1) as uPlot.Scale.Distr;
  return {
    pxAlign: false,
    padding: [8, 24, 0, 0],
    legend: { show: false },
    plugins: logX ? [] : [cursorValue(yLabel)],
    cursor: {
      y: false,
      drag: { x: false, y: false },
      points: { show: false },
      bind: { dblclick: () => null },
    },
    scales: { x: { time: false, distr: distribution(logX) }, y: { distr: distribution(logY) } },
    axes: [
      { ...axisOf(xLabel, logX, 90, palette), size: xLabel === undefined ? 8 : 24 },
      { ...axisOf(yLabel, logY, 44, palette), size: 56 },
    ],
    series: [
      {},
      ...series.map(({ label, colour }) => ({
        label,
        stroke: seriesColour(colour, palette),
        width: 1,
        points: { show: false },
      })),
    ],
  };
}
