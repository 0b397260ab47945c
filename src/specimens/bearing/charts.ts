import type { Chart, Series } from "../../charts/chart.ts";
import type { Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { counts, RIG_UNITS, type Run } from "../../kinds/run.ts";
import { supportStiffness } from "../../models/bearing.ts";
import type { Bearing } from "../../models/specimen.ts";
import { pointSeries, STIFFNESS_KINDS, stiffnessChart } from "../../test-kinds/stiffness/charts.ts";
import type { BearingFinding } from "./bearing-run.ts";
import { stiffnessVerdict } from "./verdict.ts";

const TAP_COLOUR = 2;
const MODEL_STEPS = 100;
/** The model is drawn up to this load until something has been measured. */
const USUAL_GREATEST_LOAD_N = 15_000;

function modelSeries(bearing: Bearing, greatestLoadN: number): Series[] {
  // Closer together at low loads, where the curves bend most.
  const x = Array.from({ length: MODEL_STEPS }, (_, step) => greatestLoadN * ((step + 1) / MODEL_STEPS) ** 2);
  const model = x.map((loadN) => supportStiffness(bearing, loadN));
  const curves = STIFFNESS_KINDS.map((kind, colour): Series => ({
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

/** Measured stiffness against load, over the model and [C]. The title gives the verdict on the latest cycle. */
export function bearingChart(results: Run<BearingFinding>[], bearing: Bearing): Chart {
  const good = results.filter(counts);
  const rung = (test: string) =>
    good.flatMap((result): [number, Measured][] => {
      const loadN = result.modelTangent?.loadN ?? result.setPointN;
      const { dynamicStiffnessNPerUm: stiffness } = result;
      return result.test === test && loadN && stiffness ? [[loadN, stiffness]] : [];
    });
  const chart = stiffnessChart(results, { units: RIG_UNITS });
  const measured = [
    ...chart.series,
    ...pointSeries("Tap", TAP_COLOUR, rung("tap")),
    ...pointSeries("Hammer or shaker", TAP_COLOUR + 1, rung("response")),
  ];
  const greatestLoad = Math.max(0, ...measured.flatMap(({ x }) => x)) || USUAL_GREATEST_LOAD_N;
  const latest = good.findLast(({ stiffness }) => stiffness);
  const verdict = latest && stiffnessVerdict(latest, bearing);
  return {
    ...chart,
    title: `Stiffness of bearing ${bearing.name}${verdict ? `: ${verdict.outcome}` : ""}`,
    series: [...measured, ...modelSeries(bearing, greatestLoad)],
  };
}
