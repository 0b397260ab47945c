import type { TestKind } from "../../kinds/test-kind.ts";
import { averageChart, dynamicStiffnessChart, responseCharts, responsesOverlaid } from "./charts.ts";
import { hitActivity, pooledFindings, responseFindings, type ResponseFinding } from "./findings.ts";
import {
  DRIVE,
  RESPONSE_QUANTITIES,
  responseColumns,
  responseCurves,
  responseJson,
  responsePoints,
  responseTables,
} from "./outputs.ts";
import { isDrivenTest } from "./recognise.ts";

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
  drive: { command: "pluck", needs: "excitation", byHand: () => "strike it once with the hammer" },
  recognises: isDrivenTest,
  analyse: responseFindings,
  activity: hitActivity,
  figures: (result) => result.response,
  overall: pooledFindings,
  quantities: RESPONSE_QUANTITIES,
  traits: [DRIVE],
  tables: responseTables,
  // The curves stand once, for the runs together.
  entry: ({ hits, dynamicStiffnessNPerUm }) => ({ hits, dynamicStiffnessNPerUm, ...NO_CURVES }),
  json: (overall, entry) => ({
    response: { ...entry, ...responseJson(overall) },
    modes: overall.response?.modes,
  }),
  rows: ({ response, ...result }) =>
    response?.modes.map((mode) => ({ ...result, response: { ...response, modes: [mode] } })) ?? [],
  pointLists: responsePoints,
  charts: responseCharts,
  builds: true,
  sketch: averageChart,
  together: dynamicStiffnessChart,
  overlay: responsesOverlaid,
  curve: responseCurves,
  curveColumns: responseColumns,
};
