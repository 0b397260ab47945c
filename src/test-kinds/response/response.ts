import type { TestKind } from "../../kinds/test-kind.ts";
import { dynamicStiffnessChart, responseCharts, responsesOverlaid } from "./charts.ts";
import { pooledFindings, responseFindings, type ResponseFinding } from "./findings.ts";
import {
  DRIVE,
  RESPONSE_QUANTITIES,
  responseColumns,
  responseCurves,
  responseJson,
  responsePoints,
  responseTables,
} from "./outputs.ts";

const NO_CURVES = Object.fromEntries(
  ["frequencyHz", "magnitude", "phaseDeg", "coherence", "fit", "forceSpectrum", "otherChannels"].map(
    (name) => [name, undefined],
  ),
);

export const response: TestKind<ResponseFinding> = {
  id: "response",
  order: 4,
  words: { name: "Frequency response", run: "measurement" },
  listName: "responses",
  needsForce: true,
  takesMotions: true,
  drive: { command: "pluck", byHand: () => "strike it once with the hammer" },
  analyse(capture) {
    const { force, displacement, vibration, moreSignals = [] } = capture;
    const first = vibration ?? displacement;
    return responseFindings(capture, force, first ? [first, ...moreSignals] : []);
  },
  figures: (result) => result.response,
  overall: pooledFindings,
  quantities: RESPONSE_QUANTITIES,
  traits: [DRIVE],
  tables: responseTables,
  // The curves stand once, for the runs together.
  entry: ({ hits }) => ({ hits, ...NO_CURVES }),
  json: (overall, entry) => ({
    response: { ...entry, ...responseJson(overall) },
    modes: overall.response?.modes,
  }),
  rows: ({ response, ...result }) =>
    response?.modes.map((mode) => ({ ...result, response: { ...response, modes: [mode] } })) ?? [],
  pointLists: responsePoints,
  charts: responseCharts,
  together: dynamicStiffnessChart,
  overlay: responsesOverlaid,
  curve: responseCurves,
  curveColumns: responseColumns,
};
