/** A force and its responses, to a frequency response and its modes. docs/response.md gives the method. */
import { counted, formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { extent } from "../numerics/statistics.ts";
import { curvesOf } from "./curves.ts";
import { fromHits, fromShaker, type Measurement } from "./measurement.ts";
import { judgeHits } from "./measure/hits.ts";
import { findBlows } from "./measure/pulses.ts";
import { MIN_SAMPLES, recordsOf, type Band, type DrivenRecord } from "./measure/record.ts";
import { filterGain, modesOf, withInstruments } from "./modes.ts";
import type { Hit, Response, ResponseInput } from "./types.ts";
import { isUnrelated, responseWarnings } from "./warnings.ts";

/** What one unbroken stretch gave. */
export interface ResponseAnalysis {
  startS: number;
  endS: number;
  response?: Response;
  /** Absent unless the force is a hammer's. */
  hits?: Hit[];
  /** Why there is no response, or why it cannot be trusted. */
  problem?: string;
}

type Outcome = Omit<ResponseAnalysis, "startS" | "endS">;

const UNRELATED =
  "The response does not follow the force. Check that both are of the same test, and drive it harder.";

/** Where a filter passes less than this, a peak may be its own. */
const MIN_FILTER_GAIN = 0.7;
const FILTERED: Warning = {
  code: "filtered",
  message:
    "The force and the response are not filtered alike. The modes allow for that, but the curves show the filters too.",
};

function described(measurement: Measurement, input: ResponseInput, stepS: number, about: Warning[]): Outcome {
  const { drive, band, lines, gainU, averages, windowDecay } = measurement;
  const toHz = (w: number) => w / (2 * Math.PI * stepS);
  if (lines.w.length === 0) {
    const [low, high] = band.map((edge) => formatNumber(toHz(edge), 3));
    return { problem: `The force excites only ${low} to ${high} Hz. Choose a band within that.` };
  }
  const gainsAt = (w: number) => input.responses.map((channel) => filterGain(channel, input.force, toHz(w)));
  const resonances = measurement.resonances.filter(({ frequency }) =>
    gainsAt(frequency).every((gain) => gain > MIN_FILTER_GAIN && gain < 1 / MIN_FILTER_GAIN),
  );
  const isFiltered = band.flatMap(gainsAt).some((gain) => gain !== 1);
  const instruments = { ...input, stepS };
  const modes = modesOf(resonances, instruments, gainU).map((mode) =>
    withInstruments(mode, instruments, input.clockRelativeU ?? 0),
  );
  const response: Response = {
    drive,
    bandHz: [toHz(band[0]), toHz(band[1])],
    modes,
    ...(averages && { averages }),
    ...(windowDecay && { windowDecayPerS: windowDecay / stepS }),
    ...curvesOf(lines, instruments),
    warnings: [],
  };
  response.warnings = [
    ...about,
    ...(isFiltered ? [FILTERED] : []),
    ...responseWarnings(response, { ...measurement, resonances }),
  ];
  return { response, problem: measurement.problem ?? (isUnrelated(measurement) ? UNRELATED : undefined) };
}

function whyNoneTaken(hits: Hit[]): string {
  const reasons = [...new Map(hits.map(({ fault, reason }) => [fault, reason])).values()].join(" ");
  return hits.length === 1 ? reasons : `All ${counted(hits.length, "hit")} were rejected. ${reasons}`;
}

function analyseRecord(record: DrivenRecord, input: ResponseInput, about: Warning[]): Outcome {
  const { force, responses } = record;
  const isFlat = ({ values }: { values: Float64Array }) => !(extent(values)[1] > extent(values)[0]);
  const flat = [force, ...responses].find(isFlat);
  if (flat)
    return { problem: `"${flat.name}" does not change. Check its sensor, or choose another channel.` };
  const [low, high] = (input.bandHz ?? [0, Infinity]).map((hertz) => 2 * Math.PI * hertz * force.stepS);
  const wanted: Band = [low, high];
  const blows = findBlows(force.values);
  if (!blows) return described(fromShaker(record, wanted), input, force.stepS, about);

  const placed = judgeHits(record, blows);
  const hits = placed.map(({ hit }) => hit);
  if (!hits.some(({ taken }) => taken)) return { hits, problem: whyNoneTaken(hits) };
  return { hits, ...described(fromHits(record, blows, placed, wanted), input, force.stepS, about) };
}

/** One analysis, or several where the recording pauses for a long time. */
export function analyseResponse(input: ResponseInput): ResponseAnalysis[] {
  const { timeS, clockRelativeU = 0 } = input;
  const { records, rateRelativeU, warnings } = recordsOf(input);
  if (records.length === 0) {
    const problem = `A frequency response needs ${MIN_SAMPLES} samples of the force and the response. Record for longer.`;
    return [{ startS: timeS.at(0) ?? 0, endS: timeS.at(-1) ?? 0, problem }];
  }
  const timed = { ...input, clockRelativeU: Math.hypot(clockRelativeU, rateRelativeU) };
  return records.map((record) => {
    const { startS, stepS, values } = record.force;
    return { startS, endS: startS + (values.length - 1) * stepS, ...analyseRecord(record, timed, warnings) };
  });
}
