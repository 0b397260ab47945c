import type { CurvePoint } from "../../analysis/decay/types.ts";
import { formatNumber } from "../../core/number-text.ts";
import { signalOf } from "../../kinds/capture.ts";
import type { PointList, TestKind } from "../../kinds/test-kind.ts";
import { decayActivity } from "./activity.ts";
import { absorptionCurvesChart, decayCharts, decaySketch, decaysOverlaid, overviewChart } from "./charts.ts";
import { decayDetails, decayFacts } from "./details.ts";
import { decayFindings, type DecayFinding, type Ringing } from "./findings.ts";
import { DAMPING_LAW, DECAY_QUANTITIES } from "./quantities.ts";

/** All that tests with a ring-down have in common. */
export const RINGING = {
  listName: "decays",
  quantities: DECAY_QUANTITIES,
  traits: [DAMPING_LAW],
  figures: ({ decay }) => decay,
  activity: ({ decay, releaseS }, { timeS }) =>
    decay && { ...decayActivity(decay, timeS[timeS.length - 1]), fromS: releaseS ?? decay.startS },
  charts: decayCharts,
  sketch: decaySketch,
  overview: overviewChart,
  together: absorptionCurvesChart,
  overlay: decaysOverlaid,
  facts: decayFacts,
  details: decayDetails,
  entry: ({ trace, releaseS }) => ({ unit: trace.unit, releaseS }),
  curve: ({ decay, trace }) =>
    decay && {
      x: { name: "Amplitude", unit: trace.unit },
      y: { name: "Absorption" },
      points: decay.curve.toReversed().map(({ amplitude, absorption }) => [amplitude, absorption.value]),
    },
  pointLists: ({ decay }) =>
    decay &&
    absorptionLists<CurvePoint>(decay, ({ absorption, amplitude, frequencyHz }) => ({
      absorption,
      amplitude,
      frequency_hz: frequencyHz,
    })),
} satisfies Partial<TestKind<Ringing>>;

export function absorptionLists<Point>(
  { points, curve }: { points: Point[]; curve: Point[] },
  fieldsOf: (point: Point) => PointList["points"][number],
): PointList[] {
  return [
    { measurement: "absorption", kind: "half_cycle", points: points.map(fieldsOf) },
    { measurement: "absorption", kind: "curve", points: curve.map(fieldsOf) },
  ];
}

export const decay: TestKind<DecayFinding> = {
  ...RINGING,
  id: "decay",
  order: 1,
  words: { name: "Free decay", run: "decay" },
  drive: {
    command: "pluck",
    byHand: ({ amplitudeMm }) =>
      `draw it aside${amplitudeMm ? ` by ${formatNumber(amplitudeMm, 3)} mm` : ""} and let go`,
  },
  analyse: (capture) => decayFindings(capture, signalOf(capture)),
};
