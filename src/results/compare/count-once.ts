import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { testOf, type ResultSet, type RunResult } from "../../runs/kinds.ts";

/** Results with what tells whether they are a new measurement. Excluded runs are still there, marked. */
export interface Measurement extends ResultSet {
  /** A session's id, or a file's name. */
  id: string;
  replayOf?: string;
  /** Of a session's results. */
  revision?: number;
}

/** No two runs give the same figures to nine digits unless they are the same samples. */
function fingerprintOf(result: RunResult): string | undefined {
  const figures = testOf(result).quantities.flatMap((quantity) => quantity.of(result) ?? []);
  return figures.map(({ value }) => value.toPrecision(9)).join() || undefined;
}

/** The measurement that a replay repeats, if that is among those taken. */
function originalOf({ replayOf }: Measurement, taken: Measurement[]): Measurement | undefined {
  return replayOf === undefined
    ? undefined
    : taken.find((other) => (other.replayOf ?? other.id) === replayOf);
}

/** A copy of the same session that has been corrected since. */
function correctionOf({ id, revision = Infinity }: Measurement, all: Measurement[]): Measurement | undefined {
  return all.find((other) => other.id === id && (other.revision ?? 0) > revision);
}

/**
 * Each run once: without replays of what is there already, outdated copies, copies under another name, and excluded runs.
 * A run that is excluded anywhere stays out of its copies too.
 */
export function countOnce(measurements: Measurement[]): { sets: ResultSet[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const note = (code: string, message: string) => warnings.push({ code, message });
  const latest = measurements.filter((measurement) => {
    const corrected = correctionOf(measurement, measurements);
    if (corrected)
      note("outdated", `${measurement.label} is an earlier revision of ${corrected.label}, and is left out.`);
    return !corrected;
  });
  const taken = latest.filter(({ replayOf }) => replayOf === undefined);
  for (const replay of latest.filter(({ replayOf }) => replayOf !== undefined)) {
    const original = originalOf(replay, taken);
    if (original)
      note("replay", `${replay.label} replays the same data as ${original.label}, and is left out.`);
    else taken.push(replay);
  }

  const excluded = taken.flatMap(({ results }) => results.filter(({ excludedBecause }) => excludedBecause));
  const seen = new Set(excluded.map(fingerprintOf));
  const sets = taken.map(({ label, specimen, calibration, results, serial, factors, date, operator }) => {
    const kept = results.filter(({ excludedBecause }) => !excludedBecause);
    const fresh = kept.filter((result) => {
      const fingerprint = fingerprintOf(result);
      const isCopy = fingerprint !== undefined && seen.has(fingerprint);
      seen.add(fingerprint);
      return !isCopy;
    });
    const leftOut = Object.entries({
      excluded: results.length - kept.length,
      "counted already": kept.length - fresh.length,
      "marked to be repeated": fresh.filter(({ repeatBecause }) => repeatBecause).length,
    }).flatMap(([why, count]) => (count > 0 ? `${counted(count, "run")} ${why}` : []));
    if (leftOut.length > 0) note("runs-left-out", `Left out of ${label}: ${leftOut.join(", ")}.`);
    return { label, specimen, calibration, serial, factors, date, operator, results: fresh };
  });
  return { sets, warnings };
}
