import "uplot/dist/uPlot.min.css";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { PALETTES, seriesColour } from "../../../charts/palette.ts";
import { extentOf, isDrawable } from "../../../charts/svg/scale.ts";
import { indexAtTime } from "../../../core/recording.ts";
import { theme } from "../state/preferences.ts";
import { listenForGestures, shade, steerByKey, type PlotControls, type Span } from "./plot-gestures.ts";
import { plotOptions, type PlotLook, type PlotSeries } from "./plot-options.ts";
import { useSize } from "./use-size.ts";

export type { Span };

interface PlotProps extends PlotLook, PlotControls {
  /** Names the plot for a screen reader. */
  label: string;
  /** Never decreasing. */
  x: ArrayLike<number>;
  /** By default the values in sight fill the height. */
  yRange?: Span;
  /** The least height in pixels. It grows to fill a taller card. */
  height?: number;
}

function show(plot: uPlot, { x, series, range, yRange, window, logY }: PlotProps): void {
  const yAxis = { label: "", log: logY };
  const [from, to] = range ?? [x[0] ?? 1, x[x.length - 1] ?? 2];
  // uPlot takes null for a missing value.
  const columns = series.map(({ values }) => Array.from(values, (y) => (isDrawable(y, yAxis) ? y : null)));
  const inSight = () =>
    columns.flatMap((column) => column.slice(indexAtTime(x, from), indexAtTime(x, to) + 1));
  const [least, greatest] =
    yRange ??
    extentOf(
      yAxis,
      inSight().filter((y) => y !== null),
    );
  plot.batch(() => {
    plot.setData([x as number[], ...columns], false);
    plot.setScale("x", { min: from, max: to > from ? to : from + 1 });
    plot.setScale("y", { min: least, max: greatest });
  });
  shade(plot, window);
}

function Legend({ series }: { series: PlotSeries[] }) {
  return (
    <ul class="plot-legend">
      {series.map(({ label, colour }) => (
        <li key={label} style={{ "--swatch": seriesColour(colour, PALETTES[theme.value]) }}>
          {label}
        </li>
      ))}
    </ul>
  );
}

/** Lines on a canvas, for data that moves or is zoomed. A figure that is to be kept is a `ChartCard`. */
export function Plot(props: PlotProps) {
  const { label, xLabel, yLabel, logX, logY, series, onRange, onWindow, height: leastHeight = 220 } = props;
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const size = useSize(frame);
  const look = JSON.stringify([
    xLabel,
    yLabel,
    logX,
    logY,
    theme.value,
    size,
    series.map(({ colour }) => colour),
  ]);

  useLayoutEffect(() => {
    if (!frame.current || size.width === 0) return undefined;
    const made = new uPlot(
      { ...plotOptions(props, PALETTES[theme.value]), ...size },
      undefined,
      frame.current,
    );
    listenForGestures(made, () => latest.current);
    plot.current = made;
    return () => {
      plot.current = undefined;
      made.destroy();
    };
  }, [look]);
  useLayoutEffect(() => {
    if (plot.current) show(plot.current, props);
  });

  const isSteerable = Boolean(onRange ?? onWindow);
  return (
    <>
      {series.length > 1 && <Legend series={series} />}
      <div
        ref={frame}
        class={isSteerable ? "plot steerable" : "plot"}
        style={{ minHeight: `${leastHeight}px` }}
        role="img"
        aria-label={isSteerable ? `${label}. Plus and minus zoom, the arrows pan, and 0 shows all.` : label}
        tabIndex={isSteerable ? 0 : undefined}
        onKeyDown={(event) => plot.current && steerByKey(plot.current, event, props)}
      />
    </>
  );
}
