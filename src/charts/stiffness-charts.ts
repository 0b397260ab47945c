import type { RunResult, Stiffness } from "../analysis/run-result.ts";
import { stiffnessVerdict } from "../analysis/stiffness/verdict.ts";
import { withUnit } from "../core/label-text.ts";
import type { Measured } from "../core/measured.ts";
import { formatNumber } from "../core/number-text.ts";
import { supportStiffness } from "../models/bearing.ts";
import type { Bearing } from "../models/specimen.ts";
import type { Chart, Series } from "./chart.ts";

/** Of a load test's figures. A bearing rig's are always N and µm. */
export interface LoadUnits {
  force?: string;
  displacement?: string;
}

type Drawn = Pick<
  RunResult,
  "stiffness" | "trace" | "simulated" | "repeatBecause" | "setPointN" | "dynamicStiffnessNPerUm"
>;

export const BEARING_UNITS: LoadUnits = { force: "N", displacement: "µm" };
const KINDS = ["secant", "tangent"] as const;
const LABELS = { secant: "Secant F/δ", tangent: "Tangent dF/dδ" };
const TAP_COLOUR = 2;
const MODEL_STEPS = 100;
/** The model is drawn up to this load until something has been measured. */
const USUAL_GREATEST_LOAD_N = 15_000;
/** More cycles than this hide each other's error bars, so only the latest are drawn. */
const MAX_CYCLES = 20;

function pointSeries(label: string, colour: number, points: [load: number, stiffness: Measured][]): Series[] {
  const [x, y, u] = [
    points.map(([load]) => load),
    points.map(([, { value }]) => value),
    points.map(([, { u }]) => u),
  ];
  return points.length > 0 ? [{ label, style: "points", colour, x, y, u }] : [];
}

function measuredSeries(cycles: Stiffness[]): Series[] {
  const points = cycles.slice(-MAX_CYCLES).flatMap(({ curve }) => curve);
  return KINDS.flatMap((kind, colour) =>
    pointSeries(
      LABELS[kind],
      colour,
      points.map((point) => [point.load, point[kind]]),
    ),
  );
}

function modelSeries(bearing: Bearing, greatestLoadN: number): Series[] {
  // Closer together at low loads, where the curves bend most.
  const x = Array.from({ length: MODEL_STEPS }, (_, step) => greatestLoadN * ((step + 1) / MODEL_STEPS) ** 2);
  const model = x.map((loadN) => supportStiffness(bearing, loadN));
  const curves = KINDS.map((kind, colour): Series => ({
    label: `Model ${kind}`,
    style: "line",
    colour,
    x,
    y: model.map((point) => point[`${kind}NPerUm`]),
  }));
  const least = bearing.leastStiffnessNPerUm;
  if (least === undefined) return curves;
  const label = `Least secant [C] = ${formatNumber(least)} N/µm`;
  return [...curves, { label, style: "dashed", colour: "neutral", x: [0, greatestLoadN], y: [least, least] }];
}

function titleOf(sound: Drawn[], bearing: Bearing | undefined): string {
  if (!bearing) return "Stiffness against load";
  const latest = sound.findLast(({ stiffness }) => stiffness);
  const verdict = latest && stiffnessVerdict(latest, bearing);
  return `Stiffness of bearing ${bearing.name}${verdict ? `: ${verdict.outcome}` : ""}`;
}

/** Measured stiffness against load, over the model and [C]. The title gives the verdict on the latest cycle. */
export function stiffnessChart(
  results: Drawn[],
  bearing?: Bearing,
  units = bearing ? BEARING_UNITS : {},
): Chart {
  const sound = results.filter(({ repeatBecause }) => !repeatBecause);
  const taps = sound.flatMap(({ setPointN, dynamicStiffnessNPerUm }): [number, Measured][] =>
    setPointN && dynamicStiffnessNPerUm ? [[setPointN, dynamicStiffnessNPerUm]] : [],
  );
  const measured = [
    ...measuredSeries(sound.flatMap(({ stiffness }) => stiffness ?? [])),
    ...pointSeries("Tap", TAP_COLOUR, taps),
  ];
  const greatestLoad = Math.max(0, ...measured.flatMap(({ x }) => x)) || USUAL_GREATEST_LOAD_N;
  const stiffnessUnit = units.force && units.displacement && `${units.force}/${units.displacement}`;
  return {
    title: titleOf(sound, bearing),
    x: { label: withUnit("Load", units.force), min: 0 },
    y: { label: withUnit("Stiffness", stiffnessUnit), min: 0 },
    series: [...measured, ...(bearing ? modelSeries(bearing, greatestLoad) : [])],
    simulated: results.some(({ simulated }) => simulated),
  };
}

/** Load against displacement as the sensors read them, with the frame's give and the slack still in. */
export function loopChart({ trace, simulated }: Drawn, units = BEARING_UNITS): Chart {
  const turn = trace.y.reduce(
    (best, force, i) => (Math.abs(force - trace.y[0]) > Math.abs(trace.y[best] - trace.y[0]) ? i : best),
    0,
  );
  const branch = (label: string, colour: number, start: number, end?: number): Series => ({
    label,
    style: colour === 0 ? "line" : "dashed",
    colour,
    x: trace.x.slice(start, end),
    y: trace.y.slice(start, end),
  });
  return {
    title: "Load cycle",
    x: { label: withUnit("Displacement", units.displacement) },
    y: { label: withUnit("Load", units.force) },
    series: [branch("Loading", 0, 0, turn + 1), branch("Unloading", 1, turn)].filter(({ x }) => x.length > 1),
    simulated,
  };
}
