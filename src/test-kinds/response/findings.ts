import { analyseResponse } from "../../analysis/response/analyse-response.ts";
import { poolResponses } from "../../analysis/response/pool.ts";
import type { Hit, Mode, Response } from "../../analysis/response/types.ts";
import { lineOf } from "../../analysis/response/warnings.ts";
import type { Measured } from "../../core/measured.ts";
import type { Capture } from "../../kinds/capture.ts";
import { counts, noFinding, type Finding, type Run } from "../../kinds/run.ts";
import type { Activity } from "../../kinds/test-kind.ts";
import { traceOf } from "../decay/findings.ts";

/** Its trace is the first response against time. */
export interface ResponseFinding extends Finding<"response"> {
  response?: Response;
  /** Every hit of a hammer, also where none was taken and there is no response. */
  hits?: Hit[];
  /** The main mode's, less the frame's give. Only a specimen that is one spring has it. */
  dynamicStiffnessNPerUm?: Measured;
}

/** A rig that also holds a load has a channel of its own for the hammer or shaker. */
export const exciterOf = ({ excitation, force }: Capture) => excitation ?? force;

export const motionOf = ({ displacement, vibration }: Capture) => vibration ?? displacement;

/** What a force did to the motions of a capture. One finding holds all its hits. */
export function responseFindings(capture: Capture): ResponseFinding[] {
  const [force, first] = [exciterOf(capture), motionOf(capture)];
  if (!force || !first) {
    const reason = "A frequency response needs a channel of force, and one of displacement or vibration.";
    return [noFinding("response", capture, reason)];
  }
  const responses = [first, ...(capture.moreSignals ?? [])];
  const { timeS, bandHz, clockRelativeU } = capture;
  return analyseResponse({ timeS, force, responses, bandHz, clockRelativeU }).map(
    ({ problem, ...found }) => ({
      test: "response",
      ...found,
      ...(problem && { repeatBecause: problem }),
      trace: traceOf(timeS, responses[0], found.startS, found.endS),
      warnings: [],
    }),
  );
}

/** A main mode that has moved by more than this share shows another load or another specimen. */
const MAX_SHIFT = 0.03;

/** The average of the runs at the last one's load, with all their hits. Where none counts, those that do not stand in. */
export function pooledFindings(
  results: Run<ResponseFinding>[],
): Pick<ResponseFinding, "response" | "hits"> | undefined {
  const measured = results.filter(({ response }) => response);
  const usable = measured.some(counts) ? measured.filter(counts) : measured;
  const last = usable.at(-1);
  const lastHz = last && mainMode(last)?.frequencyHz.value;
  const isAlike = ({ setPointN, response }: Run<ResponseFinding>) =>
    setPointN === last?.setPointN &&
    (!lastHz ||
      !response?.modes.length ||
      response.modes.some(({ frequencyHz }) => Math.abs(frequencyHz.value / lastHz - 1) < MAX_SHIFT));
  const response = poolResponses(usable.filter(isAlike).flatMap((result) => result.response ?? []));
  const hits = results.filter(isAlike).flatMap((result) => {
    const reason = usable.includes(result) ? undefined : (result.excludedBecause ?? result.repeatBecause);
    return (result.hits ?? []).map((hit) => (hit.taken && reason ? { ...hit, taken: false, reason } : hit));
  });
  return response && { response, ...(hits.length > 0 && { hits }) };
}

/** The mode that gives most under the force. Its figures stand for the run's. */
export function mainMode({ response }: Pick<ResponseFinding, "response">): Mode | undefined {
  if (!response) return undefined;
  const give = (mode: Mode) =>
    response.toReceptance
      ? 1 / (mode.dampingRatio.value * (mode.stiffnessNPerM?.value ?? Infinity))
      : response.fit.magnitude[lineOf(response, mode)];
  return response.modes.toSorted((one, other) => give(other) - give(one)).at(0);
}

/** By the samples' times, a command can come this long after the blow that it caused. */
const COMMAND_LAG_S = 0.01;

/** A hammer's run is under way from its first hit, so the command that swung it interrupts nothing. */
export function hitActivity({ hits, startS, endS }: ResponseFinding): Activity {
  const [first] = hits ?? [];
  return { fromS: first?.timeS ?? startS, toS: endS, leadS: first ? COMMAND_LAG_S : 0, isCutShort: false };
}
