import type uPlot from "uplot";

export type Span = [from: number, to: number];

export interface PlotControls {
  /** The stretch of x that is shown; all of the data by default. */
  range?: Span;
  /** Turns on zooming by drag, wheel, + and −, and panning by the arrows. Undefined asks for the whole again. */
  onRange?: (range: Span | undefined) => void;
  /** A shaded stretch of x. */
  window?: Span;
  /** With it a drag draws, moves or resizes the window instead of zooming, and Shift with an arrow moves it. */
  onWindow?: (window: Span) => void;
}

const GRIP_PX = 8;
const ZOOM_STEP = 1.3;

const ordered = (a: number, b: number): Span => [Math.min(a, b), Math.max(a, b)];
const shifted = ([from, to]: Span, by: number): Span => [from + by, to + by];
const shownRange = ({ scales }: uPlot): Span => [scales.x.min ?? 0, scales.x.max ?? 1];

function zoomed([from, to]: Span, about: number, factor: number): Span {
  const isAtPrecision = (to - from) * factor < Math.max(1, Math.abs(about)) * 1e-9;
  return isAtPrecision ? [from, to] : [about + (from - about) * factor, about + (to - about) * factor];
}

/** Shades a stretch of x, or nothing. */
export function shade(plot: uPlot, span: Span | undefined): void {
  const { clientWidth, clientHeight } = plot.over;
  const [left, right] = (span ?? []).map((x) => Math.max(0, Math.min(clientWidth, plot.valToPos(x, "x"))));
  const box = span ? { left, width: right - left } : { left: 0, width: 0 };
  plot.setSelect({ ...box, top: 0, height: box.width > 0 ? clientHeight : 0 }, false);
}

/** What a drag that began at `startPx` makes of the window: an edge moves alone, the middle moves all, elsewhere draws anew. */
function dragOf(plot: uPlot, startPx: number, window: Span | undefined): (x: number) => Span {
  const start = plot.posToVal(startPx, "x");
  const grips = (edge: number) => Math.abs(plot.valToPos(edge, "x") - startPx) < GRIP_PX;
  if (window && grips(window[0])) return (x) => ordered(x, window[1]);
  if (window && grips(window[1])) return (x) => ordered(window[0], x);
  if (window && start > window[0] && start < window[1]) return (x) => shifted(window, x - start);
  return (x) => ordered(start, x);
}

/** Pointer events serve mouse, pen and touch alike, which uPlot's own dragging does not. */
export function listenForGestures(plot: uPlot, controls: () => PlotControls): void {
  const { over } = plot;
  const pixelOf = ({ clientX }: MouseEvent) =>
    Math.max(0, Math.min(over.clientWidth, clientX - over.getBoundingClientRect().left));
  let drag: { startPx: number; spanAt: (x: number) => Span; span?: Span } | undefined;

  over.addEventListener("pointerdown", (event) => {
    const { onRange, onWindow, window } = controls();
    if (event.button !== 0 || !(onRange ?? onWindow)) return;
    over.setPointerCapture(event.pointerId);
    drag = { startPx: pixelOf(event), spanAt: dragOf(plot, pixelOf(event), onWindow && window) };
  });
  over.addEventListener("pointermove", (event) => {
    if (!drag || (!drag.span && Math.abs(pixelOf(event) - drag.startPx) < 4)) return;
    drag.span = drag.spanAt(plot.posToVal(pixelOf(event), "x"));
    shade(plot, drag.span);
    controls().onWindow?.(drag.span);
  });
  over.addEventListener("lostpointercapture", () => {
    const { onRange, onWindow, window } = controls();
    const span = drag?.span;
    drag = undefined;
    if (onWindow) return;
    shade(plot, window);
    if (span && span[1] > span[0]) onRange?.(span);
  });
  over.addEventListener("dblclick", () => controls().onRange?.(undefined));
  over.addEventListener("wheel", (event) => {
    const { onRange } = controls();
    if (!onRange || event.deltaY === 0) return;
    event.preventDefault();
    onRange(
      zoomed(shownRange(plot), plot.posToVal(pixelOf(event), "x"), ZOOM_STEP ** Math.sign(event.deltaY)),
    );
  });
}

export function steerByKey(
  plot: uPlot,
  event: KeyboardEvent,
  { onRange, onWindow, window }: PlotControls,
): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const range = shownRange(plot);
  const [middle, width] = [(range[0] + range[1]) / 2, range[1] - range[0]];
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const zoom = { "+": 1 / ZOOM_STEP, "=": 1 / ZOOM_STEP, "-": ZOOM_STEP }[event.key];
  if (direction && event.shiftKey && window) onWindow?.(shifted(window, (direction * width) / 50));
  else if (direction) onRange?.(shifted(range, (direction * width) / 5));
  else if (zoom) onRange?.(zoomed(range, middle, zoom));
  else if (event.key === "0") onRange?.(undefined);
  else return;
  event.preventDefault();
}
