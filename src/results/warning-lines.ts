import type { Warning } from "../core/warning.ts";
import { warningsOf } from "../runs/figures.ts";
import type { RunResult } from "../runs/kinds.ts";
import { overallRuns, type Analysis } from "./analysis.ts";

const LISTED_RUNS = 8;

function remarksOn(result: RunResult, warnings: Warning[]): string[] {
  const { repeatBecause, excludedBecause } = result;
  return [
    ...(repeatBecause ? [`To be repeated. ${repeatBecause}`] : []),
    ...warnings.map(({ message }) => message).filter((message) => message !== repeatBecause),
    ...(excludedBecause ? [`Excluded: ${excludedBecause}`] : []),
  ];
}

interface Selection {
  /** Other runs' own warnings are left out. */
  run?: number;
  /** Codes to leave out. */
  except?: string[];
}

/** Each message once, with the runs that it is about unless that is all of them. */
export function warningLines({ results, warnings }: Analysis, { run, except = [] }: Selection): string[] {
  const told = (result: RunResult) => warningsOf(result).filter(({ code }) => !except.includes(code));
  const runsOf = new Map<string, number[]>();
  for (const result of results) {
    for (const message of remarksOn(result, told(result)))
      runsOf.set(message, [...(runsOf.get(message) ?? []), result.run]);
  }
  const ofRuns = new Set(results.flatMap(warningsOf).map(({ message }) => message));
  const general = [...warnings, ...overallRuns(results).flatMap(warningsOf)]
    .map(({ message }) => message)
    .filter((message) => !ofRuns.has(message));
  const shown = new Set(
    results.flatMap((result) => remarksOn(result, result.run === (run ?? result.run) ? told(result) : [])),
  );
  const particular = [...runsOf]
    .filter(([message]) => shown.has(message))
    .map(([message, runs]) => {
      if (runs.length === results.length) return message;
      const list = runs.slice(0, LISTED_RUNS).join(", ") + (runs.length > LISTED_RUNS ? ", …" : "");
      return `${runs.length === 1 ? "Run" : "Runs"} ${list}: ${message}`;
    });
  return [...general, ...particular];
}
