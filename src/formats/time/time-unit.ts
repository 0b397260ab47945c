import { timeUnitOf } from "../../core/vocabulary.ts";
import type { Column, TimeUnit } from "../table/table.ts";
import { countsRows, type Steps } from "./steps.ts";

export const SECONDS_PER: Record<TimeUnit, number> = {
  s: 1,
  ms: 1e-3,
  us: 1e-6,
  ns: 1e-9,
  min: 60,
  h: 3600,
  d: 86_400,
};

export const TIME_UNIT_NAMES: Record<TimeUnit, string> = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
  min: "minutes",
  h: "hours",
  d: "days",
};

/** "t_10ms", "Time (0.1 s)", "t [1/1000 s]": the column counts in some multiple of a unit. */
export function hasScaledUnit({ isClock, heading }: Column): boolean {
  const unit = /(?:[_([]\s*[x×*]?|[^\d.][x×*])\s*(?:[\d.,/^e-]*\d)\s*(\p{L}+)\s*[)\]]?$/u.exec(heading)?.[1];
  return !isClock && timeUnitOf(unit) !== undefined;
}

/** The unit that the file itself gives, as a unit or as a word of the name: "millis", "seconds_elapsed". */
export function statedUnit({ isClock, unit, name }: Column): TimeUnit | undefined {
  if (isClock) return "s";
  if (unit !== undefined) return timeUnitOf(unit);
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replace(/^t(?=[mu]s$)|(?<=milli|micro|nano)[ _-](?=sec)/i, "")
    .split(/[^\p{L}]+/u);
  return words.map((word) => (/^[dh]$/i.test(word) ? undefined : timeUnitOf(word))).find(Boolean);
}

/** The unit under which a step is as long as another clock in the file says that it is. */
export function unitMatching({ usual }: Steps, stepS: number): TimeUnit | undefined {
  const units = Object.keys(SECONDS_PER) as TimeUnit[];
  return units.find((unit) => Math.abs(Math.log((usual * SECONDS_PER[unit]) / stepS)) < Math.log(2));
}

/** Unix times of this century, and a spreadsheet's or MATLAB's count of days, are known by their size. */
function calendarUnit({ typical, usual, isWhole }: Steps): TimeUnit | undefined {
  const countsDays = (typical > 36_000 && typical < 73_000) || (typical > 730_000 && typical < 767_000);
  if (countsDays && usual < 2e-5) return "d";
  // A 32-bit count of microseconds reaches the same size as Unix seconds.
  if (typical < 5e9 && isWhole && usual > 2) return undefined;
  return (["s", "ms", "us", "ns"] as const).find((unit) => {
    const seconds = typical * SECONDS_PER[unit];
    return seconds > 9e8 && seconds < 4.2e9;
  });
}

/** An 8-bit Arduino's `micros()` goes in fours. */
function goesInFours({ sampled }: Steps): boolean {
  return (
    sampled.every((step) => step % 4 === 0) &&
    sampled.some((step) => step % 20 !== 0) &&
    new Set(sampled).size > 1
  );
}

/**
 * The unit of a time column that states none: the one that gives a rate at which vibration is recorded.
 * Undefined for a column that may only count rows.
 */
export function guessUnit(steps: Steps): { unit: TimeUnit; isSure: boolean } | undefined {
  const calendar = calendarUnit(steps);
  if (calendar) return { unit: calendar, isSure: true };
  if (countsRows(steps) && steps.first <= 1) return undefined;
  const { usual, isWhole } = steps;
  // A spreadsheet's time of day is a fraction of one. An oscilloscope with steps so short starts by zero.
  if (usual < 2e-6 && steps.first > 0.01 && steps.first < 1) return { unit: "d", isSure: false };
  if (!isWhole && usual < 0.9) return { unit: "s", isSure: usual < 0.15 };
  if (usual < 0.125) return { unit: "s", isSure: false };
  if (usual >= 1e6) return { unit: "ns", isSure: false };
  return { unit: usual > 220 || (usual > 40 && goesInFours(steps)) ? "us" : "ms", isSure: false };
}
