import type { FilePart } from "../../core/file-origin.ts";
import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { counts } from "../../kinds/run.ts";
import { testOf, type ResultSet, type RunResult } from "../../runs/kinds.ts";

/** Results with what tells whether they are a new measurement. Excluded runs are still there, marked. */
export interface Measurement extends ResultSet {
  /** A session's id, or a file's name. */
  id: string;
  replayOf?: string;
  /** Of a session's results. */
  revision?: number;
  /** The other instrument's file that it comes from. */
  file?: FilePart;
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
    : taken.find((other) => [other.replayOf ?? other.id, other.file?.name].includes(replayOf));
}

/** A copy of the same session that has been corrected since. */
function correctionOf({ id, revision = Infinity }: Measurement, all: Measurement[]): Measurement | undefined {
  return all.find((other) => other.id === id && (other.revision ?? 0) > revision);
}

const holdsMiddleOf = (one: RunResult, { startS, endS }: RunResult) =>
  one.startS <= (startS + endS) / 2 && (startS + endS) / 2 <= one.endS;
const overlap = (one: RunResult, other: RunResult) => holdsMiddleOf(one, other) || holdsMiddleOf(other, one);

/** Of two readings of a file, the one with a specimen counts, then a session's confirmed choices, then the more corrected. */
const byTrust = (a: Measurement, b: Measurement) =>
  Number(!a.specimen) - Number(!b.specimen) || (b.revision ?? 0) - (a.revision ?? 0);

/** Whether another reading of the same bytes has this run. Other choices give other figures, so this goes by its place. */
function isReadElsewhere(result: RunResult, own: Measurement, taken: Measurement[]): boolean {
  const { file } = own;
  const readings = taken.filter((other) => file && other.file?.sha256 === file.sha256).sort(byTrust);
  return readings.some((other, index) => {
    const isBetter = index < readings.indexOf(own);
    // Another rate moves every run, but the same window still holds the same ones.
    const isSameWindow = other.file?.fromS === file?.fromS && other.file?.toS === file?.toS;
    const standsFor = (run: RunResult) =>
      isBetter && counts(run)
        ? isSameWindow || overlap(run, result)
        : Boolean(run.excludedBecause) && overlap(run, result);
    return other !== own && other.results.some(standsFor);
  });
}

/**
 * Each run once: without replays of what is there already, outdated copies, copies under another name, other readings of a file, and excluded runs.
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
  const sets = taken.map((measurement) => {
    const { label, specimen, calibration, results, serial, factors, date, operator } = measurement;
    const kept = results.filter(({ excludedBecause }) => !excludedBecause);
    const fresh = kept.filter((result) => {
      if (isReadElsewhere(result, measurement, taken)) return false;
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
