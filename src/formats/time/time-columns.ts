import { isNamed, isUnit, timeUnitOf } from "../../core/vocabulary.ts";
import { unnamed, type Column } from "../table/table.ts";
import { advances, countsRows, stepsOf, type Steps } from "./steps.ts";
import { hasScaledUnit, statedUnit } from "./time-unit.ts";

export interface TimeColumn {
  column: Column;
  steps: Steps;
  /** What shows that it is time: its name or unit, only its steady rise, or nothing more than that it counts rows. */
  evidence: "named" | "steady" | "counter";
}

export function isNamedTime(column: Column): boolean {
  const { isClock, name, unit } = column;
  if (isClock) return true;
  return unit === undefined || hasScaledUnit(column) ? isNamed("time", name) : timeUnitOf(unit) !== undefined;
}

function evidenceFor(column: Column, steps: Steps): TimeColumn["evidence"] | undefined {
  if (column.timeS || !advances(steps)) return undefined;
  if (/[([](samples?|frames?)[)\]]/i.test(column.name)) return "counter";
  // "t" and "s" name other things too, which seldom go one way for long.
  if (isNamedTime(column)) return steps.isReversed && steps.regular < 0.5 ? undefined : "named";

  const { name, unit } = column;
  if (isNamed("force", name) || isNamed("displacement", name) || isUnit(unit ?? "")) return undefined;
  if (countsRows(steps)) return "counter";
  if (unit !== undefined || steps.isReversed) return undefined;
  if (column.name !== unnamed(column.number) && isNamed("counter", column.name)) return "counter";
  const isFirstAndBatched = column.number === 1 && steps.rising > 0.02;
  return steps.regular > 0.7 || isFirstAndBatched ? "steady" : undefined;
}

/** A device's own even clock beats the host's, and one with a unit beats one without. */
function merit({ column, steps, evidence }: TimeColumn): number {
  const byEvidence = { named: 16, steady: 14, counter: 0 }[evidence];
  const asHostClock = column.isClock ? -0.5 - (steps.regular < 0.99 ? 1.5 : 0) : 0;
  return byEvidence + (steps.regular > 0.7 ? 6 : 0) + (statedUnit(column) ? 1 : 0) + asHostClock;
}

/** The columns that could be time, the likeliest first. */
export function findTimeColumns(columns: Column[]): TimeColumn[] {
  return columns
    .flatMap((column) => {
      const steps = stepsOf(column.values);
      const evidence = evidenceFor(column, steps);
      return evidence ? [{ column, steps, evidence }] : [];
    })
    .sort((a, b) => merit(b) - merit(a));
}

/**
 * Where runs stand side by side, each with its own time column, the one that `column` belongs to.
 * Undefined in a file with one time base.
 */
export function ownTimeColumn(column: Column, times: TimeColumn[]): TimeColumn | undefined {
  const stem = (time: TimeColumn) => time.column.name.replace(/[^\p{L}]|latest|run/giu, "");
  const named = times.filter((time) => time.evidence === "named" && stem(time) === stem(times[0]));
  const inOrder = named.sort((a, b) => a.column.number - b.column.number);
  const areApart = inOrder.every(
    (time, i) => i === 0 || time.column.number > inOrder[i - 1].column.number + 1,
  );
  return inOrder.length > 1 && areApart
    ? inOrder.findLast((time) => time.column.number < column.number)
    : undefined;
}
