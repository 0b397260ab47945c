import { fitWithScatter } from "../../analysis/numerics/least-squares.ts";
import { dot, indexOfGreatest } from "../../analysis/numerics/statistics.ts";
import { rangeOf } from "../../analysis/stiffness/smoothing.ts";
import type { Stiffness } from "../../analysis/stiffness/types.ts";
import type { Chart, Series } from "../../charts/chart.ts";
import { withUnit } from "../../core/label-text.ts";
import type { Measured } from "../../core/measured.ts";
import { formatMeasured } from "../../core/number-text.ts";
import { counts, type Run } from "../../kinds/run.ts";
import type { ChartContext, Labelled } from "../../kinds/test-kind.ts";
import { figuresOfCycle, type StiffnessFinding } from "./load-cycles.ts";
import { stiffnessUnit } from "./quantities.ts";

export const STIFFNESS_KINDS = ["secant", "tangent"] as const;
const LABELS = { secant: "Secant F/δ", tangent: "Tangent dF/dδ" };
/** More cycles than this hide each other's error bars, so only the latest are drawn. */
const MAX_CYCLES = 20;

export function pointSeries(
  label: string,
  colour: number,
  points: [load: number, stiffness: Measured][],
): Series[] {
  const [x, y, u] = [
    points.map(([load]) => load),
    points.map(([, { value }]) => value),
    points.map(([, { u }]) => u),
  ];
  return points.length > 0 ? [{ label, style: "points", colour, x, y, u }] : [];
}

function measuredSeries(cycles: Stiffness[]): Series[] {
  const points = cycles.slice(-MAX_CYCLES).flatMap(({ curve }) => curve);
  return STIFFNESS_KINDS.flatMap((kind, colour) =>
    pointSeries(
      LABELS[kind],
      colour,
      points.map((point) => [point.load, point[kind]]),
    ),
  );
}

/** The secant and tangent of the cycles that count, against load. */
export function stiffnessChart(results: Run<StiffnessFinding>[], { units }: ChartContext): Chart {
  return {
    title: "Stiffness against load",
    x: { label: withUnit("Load", units.force), min: 0 },
    y: { label: withUnit("Stiffness", stiffnessUnit(units)), min: 0 },
    series: measuredSeries(results.filter(counts).flatMap(({ stiffness }) => stiffness ?? [])),
    simulated: results.some(({ simulated }) => simulated),
  };
}

/** Load against displacement as the sensors read them, with the frame's give and the slack still in. */
export function loopChart(
  { run, stiffness, trace, simulated }: Run<StiffnessFinding>,
  { units }: ChartContext,
): Chart {
  // Both channels count, so that a hold of either ends the loading.
  const [travel, load] = [trace.x, trace.y].map((values) => {
    const range = rangeOf(values) || 1;
    return values.map((value) => Math.abs(value - values[0]) / range);
  });
  const turn = indexOfGreatest(load.map((level, i) => level + travel[i]));
  const branch = (label: string, colour: number, start: number, end?: number): Series => ({
    label,
    style: colour === 0 ? "line" : "dashed",
    colour,
    x: trace.x.slice(start, end),
    y: trace.y.slice(start, end),
  });
  return {
    title: `Load cycle of run ${run}`,
    x: { label: withUnit("Displacement", units.displacement) },
    y: { label: withUnit("Load", units.force) },
    series: stiffness?.amplitude
      ? [branch("Loop", 0, 0)]
      : [branch("Loading", 0, 0, turn + 1), branch("Unloading", 1, turn)].filter(({ x }) => x.length > 1),
    simulated,
  };
}

/** The creep or relaxation of a hold, with the exponential that its time constant describes. */
export function holdChart(result: Run<StiffnessFinding>, { units }: ChartContext): Chart[] {
  const { run, simulated } = result;
  const { creep, timeConstantS, holdCurve } = figuresOfCycle(result) ?? {};
  if (!holdCurve) return [];
  const [name, unit] = creep ? ["Creep", units.displacement] : ["Relaxation", units.force];
  const series: Series[] = [
    { label: "Measured", style: "points", colour: 0, x: holdCurve.timeS, y: holdCurve.change },
  ];
  if (timeConstantS) {
    const termsAt = (atS: number) => [Math.expm1(-atS / timeConstantS.value), atS];
    const mix = fitWithScatter(holdCurve.timeS.map(termsAt), holdCurve.change)?.parameters ?? [0, 0];
    const x = [0, ...holdCurve.timeS];
    const y = x.map((atS) => dot(termsAt(atS), mix));
    series.push({ label: `τ = ${formatMeasured(timeConstantS, "s")}`, style: "line", colour: 1, x, y });
  }
  const x = { label: "Time in the hold, s", min: 0 };
  return [{ title: `${name} of run ${run}`, x, y: { label: withUnit(name, unit) }, series, simulated }];
}

export function loopsOverlaid(results: Labelled<StiffnessFinding>[], context: ChartContext): Chart {
  return {
    ...loopChart(results[0], context),
    title: "Load cycles overlaid",
    series: results.map(({ label, trace: { x, y } }, colour) => ({ label, style: "line", colour, x, y })),
    simulated: results.some(({ simulated }) => simulated),
  };
}
