import type { RunResult } from "../../analysis/run-result.ts";
import { distinctWarnings, type Warning } from "../../core/warning.ts";
import type { Analysis } from "./analysis.ts";

const LISTED_RUNS = 8;

export function warningsOf({ warnings, decay, stiffness }: RunResult): Warning[] {
  return distinctWarnings([...(decay?.warnings ?? []), ...(stiffness?.warnings ?? []), ...warnings]);
}

/** Each message once, with the runs that it is about unless that is all of them. With `run`, other runs' own are left out. */
export function warningLines({ results, warnings, stiffness }: Analysis, run?: number): string[] {
  const runsOf = new Map<string, number[]>();
  for (const result of results) {
    const reasons = [
      result.decay || result.stiffness ? undefined : result.repeatBecause,
      result.excludedBecause && `Excluded: ${result.excludedBecause}`,
    ];
    const messages = [
      ...warningsOf(result).map(({ message }) => message),
      ...reasons.filter((reason) => reason !== undefined),
    ];
    for (const message of messages) runsOf.set(message, [...(runsOf.get(message) ?? []), result.run]);
  }
  const general = [...warnings, ...(stiffness?.warnings ?? [])]
    .map(({ message }) => message)
    .filter((message) => !runsOf.has(message));
  const isOther = (result: RunResult) => run !== undefined && result.run !== run;
  const own = new Set(
    results
      .filter((result) => !isOther(result))
      .flatMap(warningsOf)
      .map(({ message }) => message),
  );
  for (const { message } of results.filter(isOther).flatMap(warningsOf))
    if (!own.has(message)) runsOf.delete(message);
  const ofRuns = [...runsOf].map(([message, runs]) => {
    if (runs.length === results.length) return message;
    const list = runs.slice(0, LISTED_RUNS).join(", ") + (runs.length > LISTED_RUNS ? ", …" : "");
    return `${runs.length === 1 ? "Run" : "Runs"} ${list}: ${message}`;
  });
  return [...general, ...ofRuns];
}
