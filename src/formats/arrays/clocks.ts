import { parseTypedNumber } from "../../core/number-text.ts";
import type { Column } from "../table/table.ts";
import { statedTiming } from "../text/stated-timing.ts";
import { sameTimes } from "../time/steps.ts";
import { findTimeColumns } from "../time/time-columns.ts";
import { unitMatching } from "../time/time-unit.ts";
import { elementCount, isNumeric, ownName, type Variable } from "./variables.ts";

/** A column, with the variable that it is, or is a part of. */
export interface Series {
  variable: string;
  column: Column;
  startsMatrix: boolean;
}

/** A variable that says when samples were taken: a vector of times, or one number for the rate or the interval. */
export type Clock = { name: string } & (
  { times: Float64Array; stepS?: undefined } | { times?: undefined; stepS: number }
);

/** Names that scripts use, and that would be too common a word in a text file's header. */
const SHORT_RATE = /^(rate|s_?r(ate)?|f_s|f_?samp\p{L}*)(?=$|_)/iu;
const SHORT_STEP = /^(t_?s|t_?step|t_?interval|sampl\p{L}*_?time)(?=$|_)/iu;

function scalarOf(variable: Variable): number | undefined {
  if ("text" in variable) return parseTypedNumber(variable.text);
  return isNumeric(variable) && elementCount(variable.shape) === 1 ? variable.read(0, 1, 1)[0] : undefined;
}

/** `fs = 1000` and `dt_ms = 5` are understood as they would be in a header. */
export function statedRates(variables: Variable[]): Clock[] {
  return variables.flatMap((variable) => {
    const value = scalarOf(variable);
    if (value === undefined || !(value > 0)) return [];
    const words = ownName(variable.name)
      .replace(/\d+/g, "")
      .replace(/(?<=\p{Ll})(?=k?Hz$|Ms$|Us$)/u, "_");
    const label = words.replace(SHORT_RATE, "fs").replace(SHORT_STEP, "dt");
    const { statedStepS } = statedTiming([`${label}: ${value}`], ".");
    return statedStepS === undefined ? [] : [{ name: variable.name, stepS: statedStepS }];
  });
}

/** Those named like time, and a matrix's first column if it rises steadily and no stated rate speaks against it. */
export function timeVectors(series: Series[], rates: Clock[]): Clock[] {
  const found: Clock[] = [];
  for (const { variable, column, startsMatrix } of series) {
    const time = findTimeColumns([column]).at(0);
    if (!time || time.evidence === "counter") continue;
    const fitsRate = rates.length === 0 || rates.some(({ stepS = NaN }) => unitMatching(time.steps, stepS));
    if (time.evidence === "steady" && !(startsMatrix && fitsRate)) continue;
    // Loggers save the same times once for each channel.
    const twin = found.find(({ times }) => sameTimes(times, column.values));
    found.push({ name: variable, times: twin?.times ?? column.values });
  }
  return found;
}

const wordsOf = (name: string) =>
  new Set(name.match(/\p{Lu}?\p{Ll}+|\p{L}+|\d+/gu)?.map((word) => word.toLowerCase()));

/**
 * The clock whose name shares most with the variable's: `run2.t` for `run2.x`, `fs_acc` for `acc`. Among equals, times
 * go before a rate, and the plainer name first. Rates that are level and disagree give none, so that the rate is asked for.
 */
export function clockOf({ variable, column }: Series, clocks: Clock[]): Clock | undefined {
  const own = wordsOf(variable);
  const ranked = clocks
    .filter(({ times }) => !times || times.length === column.values.length)
    .map((clock) => {
      const words = [...wordsOf(clock.name)];
      const shared = words.filter((word) => own.has(word)).length;
      return { clock, shared, others: words.length - shared };
    })
    .sort(
      (a, b) => b.shared - a.shared || Number(!a.clock.times) - Number(!b.clock.times) || a.others - b.others,
    );
  const best = ranked.at(0);
  if (!best || best.clock.times) return best?.clock;
  const isDisputed = ranked.some(
    ({ clock, shared }) =>
      shared === best.shared && Math.abs((clock.stepS ?? NaN) / (best.clock.stepS ?? NaN) - 1) > 1e-4,
  );
  return isDisputed ? undefined : best.clock;
}
