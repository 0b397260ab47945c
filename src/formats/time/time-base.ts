import { formatNumber } from "../../core/number-text.ts";
import { phrase, setting, type Message } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import {
  describeColumn,
  evenTimes,
  type Column,
  type ReadOptions,
  type Remarks,
  type Table,
  type TimeUnit,
} from "../table/table.ts";
import { withoutRounding } from "./rounded-times.ts";
import { countsRows, stepsOf } from "./steps.ts";
import { findTimeColumns, type TimeColumn } from "./time-columns.ts";
import { orderTimes } from "./time-order.ts";
import {
  guessUnit,
  hasScaledUnit,
  SECONDS_PER,
  statedUnit,
  TIME_UNIT_NAMES,
  unitMatching,
} from "./time-unit.ts";

export interface TimeBase extends Remarks {
  timeS: Float64Array;
  /** The row that each time belongs to. Absent where that is every row, in order. */
  rows?: Uint32Array;
  /** The places in `timeS` at which the file's time started again. */
  restarts?: number[];
  /** Where the times came from, if from a column. */
  column?: Column;
  unit?: TimeUnit;
}

export interface TimeChoice {
  table: Table;
  /** A column that the times are for. */
  anchor: Column;
  chosen?: TimeColumn;
  /** Every column that could be time. */
  candidates: TimeColumn[];
  options: ReadOptions & { timeIsOptional?: boolean };
}

const perSecond = (stepS: number) => `${formatNumber(1 / stepS, 5)} samples a second`;

function evenBase(anchor: Column, stepS: number, assumption: Message): TimeBase {
  return { timeS: evenTimes(anchor.values.length, stepS), assumptions: [assumption], warnings: [] };
}

function scaledBase(values: Float64Array, isClock: boolean, secondsPer: number): TimeBase {
  const { times, ...rest } = orderTimes(values, isClock);
  // Dividing by 1000 gives the time as it was written; multiplying by 0.001 does not.
  const ticksPerSecond = Number((1 / secondsPer).toPrecision(15));
  return { ...rest, timeS: secondsPer === 1 ? times : times.map((time) => time / ticksPerSecond) };
}

/** The time between rows by the header, or by a column whose unit is known. */
function knownStep({ table, candidates }: TimeChoice): number | undefined {
  const steps = candidates.flatMap(({ column, steps }) => {
    const unit = statedUnit(column);
    return unit && !hasScaledUnit(column) ? [steps.usual * SECONDS_PER[unit]] : [];
  });
  return steps.at(0) ?? table.statedStepS;
}

function byGivenRate(choice: TimeChoice, rateHz: number): TimeBase {
  const { anchor, chosen, options } = choice;
  const assumption = `Spaced the rows at ${perSecond(1 / rateHz)}, as given.`;
  // A counter shows where samples were lost.
  const base =
    chosen && options.time !== undefined && countsRows(chosen.steps)
      ? { ...scaledBase(chosen.column.values, false, 1 / rateHz), assumptions: [assumption] }
      : evenBase(anchor, 1 / rateHz, assumption);
  const ownStepS = anchor.timeS ? stepsOf(anchor.timeS).usual : knownStep(choice);
  if (ownStepS !== undefined && Math.abs(ownStepS * rateHz - 1) > 0.02) {
    base.warnings.push({
      code: "rate-disagrees",
      message: `The file itself gives ${perSecond(ownStepS)}, not ${rateHz}.`,
    });
  }
  return base;
}

function findUnit(choice: TimeChoice, { column, steps, evidence }: TimeColumn) {
  const asked = column.isClock ? undefined : choice.options.timeUnit;
  if (!asked && hasScaledUnit(column)) return undefined;
  const given = asked ?? statedUnit(column);
  if (given) return { unit: given, isSure: true };
  if (evidence === "counter") return undefined;
  const stepS = knownStep(choice);
  const matching = stepS === undefined ? undefined : unitMatching(steps, stepS);
  const known = matching ?? (countsRows(steps) ? undefined : choice.table.statedTimeUnit);
  return known ? { unit: known, isSure: true } : guessUnit(steps);
}

function byColumn(choice: TimeChoice, chosen: TimeColumn): TimeBase | undefined {
  const found = findUnit(choice, chosen);
  if (!found) return undefined;
  const { column } = chosen;
  const base = scaledBase(column.values, column.isClock === true, SECONDS_PER[found.unit]);
  const even = column.isClock || found.unit === "d" ? withoutRounding(base.timeS) : undefined;
  if (even) {
    base.timeS = even;
    base.assumptions.push("The times are even but for their rounding, which was taken out.");
  }
  const source = describeColumn({ ...column, unit: undefined });
  const unit = column.isClock ? "as clock time" : `in ${TIME_UNIT_NAMES[found.unit]}`;
  const rate = perSecond(stepsOf(base.timeS).usual);
  const isUnstated = found.isSure && !choice.options.timeUnit && !statedUnit(column);
  const other = isUnstated ? phrase`; ${setting("timeUnit")} gives another unit` : "";
  base.assumptions.unshift(phrase`Time is ${source}, ${unit}: ${rate}${other}.`);
  if (!found.isSure && !choice.options.timeIsOptional) {
    const message = phrase`The file gives no unit of time, and ${TIME_UNIT_NAMES[found.unit]} were guessed. Frequencies depend on that; ${setting("timeUnit")} settles it.`;
    base.warnings.push({ code: "time-unit-guessed", message });
  }
  return { ...base, column, unit: found.unit };
}

function noTime({ table, anchor, chosen }: TimeChoice): RigError {
  const giveRate = phrase`Give the samples a second with ${setting("rateHz")}`;
  const others = table.columns.filter(
    ({ run, values }) => run !== anchor.run && values.length !== anchor.values.length,
  );
  const misfit = chosen
    ? undefined
    : findTimeColumns(others).find(({ evidence }) => evidence === "named")?.column;
  if (misfit) {
    return new RigError(
      "no-time",
      phrase`"${misfit.name}" has ${misfit.values.length} times, and "${anchor.name}" ${anchor.values.length} values. ${giveRate}.`,
    );
  }
  if (!chosen) {
    const loadTest =
      table.columns.length > 1 ? phrase` For a load test, use ${setting("test", "stiffness")}.` : "";
    return new RigError(
      "no-time",
      phrase`It has no column of times. ${giveRate}, or name one with ${setting("time")}.${loadTest}`,
    );
  }
  const { column } = chosen;
  const cause = hasScaledUnit(column)
    ? `"${column.heading}" counts in a multiple of a unit`
    : `Its ${describeColumn(column)} may only count the rows`;
  return new RigError("no-time", phrase`${cause}. ${giveRate}, or its unit with ${setting("timeUnit")}.`);
}

/** The time of each row: by the given rate, the format, a column or the header, in that order. */
export function findTimeBase(choice: TimeChoice): TimeBase {
  const { table, anchor, chosen, options } = choice;
  if (options.rateHz !== undefined) return byGivenRate(choice, options.rateHz);
  if (anchor.timeS && options.time === undefined) {
    const base = scaledBase(anchor.timeS, false, 1);
    const rate = perSecond(stepsOf(anchor.timeS).usual);
    base.assumptions.unshift(
      anchor.timedBy
        ? phrase`The variable "${anchor.timedBy}" gives ${rate}; ${setting("rateHz")} gives another.`
        : `The file gives ${rate}.`,
    );
    return base;
  }
  const base = chosen && byColumn(choice, chosen);
  if (base) return base;
  if (table.statedStepS !== undefined) {
    return evenBase(
      anchor,
      table.statedStepS,
      phrase`The header gives ${perSecond(table.statedStepS)}; ${setting("rateHz")} gives another.`,
    );
  }
  if (options.timeIsOptional)
    return evenBase(anchor, 1, "There is no time column, so each row counts as a second.");
  throw noTime(choice);
}
