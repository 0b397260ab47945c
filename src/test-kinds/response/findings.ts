import { analyseResponse } from "../../analysis/response/analyse-response.ts";
import { poolResponses } from "../../analysis/response/pool.ts";
import type { Hit, Mode, Response } from "../../analysis/response/types.ts";
import { lineOf } from "../../analysis/response/warnings.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";
import { counts, noFinding, type Finding, type Run } from "../../kinds/run.ts";
import { traceOf } from "../decay/findings.ts";

/** Its trace is the first response against time. */
export interface ResponseFinding extends Finding<"response"> {
  response?: Response;
  /** Every hit of a hammer, also where none was taken and there is no response. */
  hits?: Hit[];
}

/** What a force did to some channels of a capture. One finding holds all its hits. */
export function responseFindings(
  capture: Capture,
  force: CapturedChannel | undefined,
  responses: CapturedChannel[],
): ResponseFinding[] {
  if (!force || responses.length === 0) {
    const reason = "A frequency response needs a channel of force, and one of displacement or vibration.";
    return [noFinding("response", capture, reason)];
  }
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

/** The average of the runs at the last one's load, with all their hits. Where none counts, those that do not stand in. */
export function pooledFindings(
  results: Run<ResponseFinding>[],
): Pick<ResponseFinding, "response" | "hits"> | undefined {
  const measured = results.filter(({ response }) => response);
  const usable = measured.some(counts) ? measured.filter(counts) : measured;
  const isAlike = ({ setPointN }: Run<ResponseFinding>) => setPointN === usable.at(-1)?.setPointN;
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
