/** What a study's runs can be grouped by. */
import { groupByForce } from "../../analysis/repeats.ts";
import { localTimeText } from "../../core/label-text.ts";
import { formatNumber, readTypedNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { unitRatio } from "../../core/units.ts";
import { forceLabel, forceOf } from "../../runs/figures.ts";
import { kindOf, type ResultSet, type RunResult } from "../../runs/kinds.ts";
import type { StudiedSet } from "./readings.ts";

export const MS_PER_DAY = 86_400_000;

export interface Factor {
  name: string;
  of(set: ResultSet, result: RunResult): string | undefined;
  /** It is the tension or the load. */
  isForce?: boolean;
}

/** A factor's values as numbers. Dates are days from `since`. */
export interface Scale {
  factor: string;
  unit?: string;
  since?: string;
  placeOf(value: string): number;
}

function specimenText({ specimen }: ResultSet): string | undefined {
  return (
    specimen && [specimen.name, kindOf(specimen).settings?.variant?.(specimen)].filter(Boolean).join(", ")
  );
}

const NAMES: Factor[] = [
  { name: "serial", of: ({ serial }) => serial },
  { name: "specimen", of: specimenText },
  { name: "operator", of: ({ operator }) => operator },
];
const DATE: Factor = { name: "date", of: ({ date }) => date && localTimeText(date).slice(0, 10) };

/** Each run's tension or load, in the unit of the first set. */
export function forcesIn(sets: StudiedSet[]) {
  const { label, unit } = forceLabel(
    sets.flatMap(({ results }) => results),
    sets[0].units,
  );
  const forces = sets.flatMap(({ results, units }) => {
    const ratio = unitRatio(forceLabel(results, units).unit, unit) ?? 1;
    return results.map((result) => {
      const force = forceOf(result);
      return [result, force && force * ratio] as const;
    });
  });
  return { label, unit, byRun: new Map(forces) };
}

function forceFactor(sets: StudiedSet[]): Factor {
  const { label, unit = "", byRun } = forcesIn(sets);
  const levels = groupByForce([...byRun], ([, force]) => force).flatMap(({ forceN, items }) => {
    const text = forceN === undefined ? undefined : `${formatNumber(forceN, 3)} ${unit}`.trim();
    return items.map(([result]) => [result, text] as const);
  });
  const texts = new Map(levels);
  return { name: label, of: (_, result) => texts.get(result), isForce: true };
}

/** With how many values each has. Those of the user's own come first. */
export function factorsOf(sets: StudiedSet[]): (Factor & { values: number })[] {
  const own = [...new Set(sets.flatMap(({ factors = {} }) => Object.keys(factors)))].map((name): Factor => ({
    name,
    of: ({ factors = {} }) => (Object.hasOwn(factors, name) ? factors[name] : undefined),
  }));
  const builtIn = [...NAMES, DATE, forceFactor(sets)].filter(
    ({ name }) => !own.some((each) => each.name === name),
  );
  return [...own, ...builtIn].flatMap((factor) => {
    const values = new Set(
      sets.flatMap((set) => set.results.flatMap((result) => factor.of(set, result) ?? [])),
    );
    return values.size > 0 ? { ...factor, values: values.size } : [];
  });
}

export function factorsNamed(sets: StudiedSet[], names: string[]): Factor[] {
  const known = factorsOf(sets);
  const found = names.map((asked) => {
    const factor =
      known.find(({ name }) => name === asked) ??
      known.find(({ name }) => name.toLowerCase() === asked.toLowerCase());
    if (factor) return factor;
    const others =
      known.length > 0 ? `Group by one of: ${known.map(({ name }) => name).join(", ")}; or give` : "Give";
    throw new RigError("unknown-factor", `No source has a factor "${asked}". ${others} it to the sessions.`);
  });
  return [...new Set(found)];
}

/** Undefined unless the values are dates, or all numbers with one unit, as "100 h" and "250 h" are. */
export function scaleOf({ name }: Factor, values: string[]): Scale | undefined {
  if (NAMES.some((factor) => factor.name === name)) return undefined;
  if (values.every((value) => /^\d{4}-\d\d-\d\d$/.test(value) && Number.isFinite(Date.parse(value)))) {
    const [since] = values.toSorted();
    return {
      factor: name,
      unit: "day",
      since,
      placeOf: (date) => (Date.parse(date) - Date.parse(since)) / MS_PER_DAY,
    };
  }
  const unitOf = (value: string) => /\D*$/.exec(value)?.[0] ?? "";
  const placeOf = (value: string) =>
    readTypedNumber(value.slice(0, value.length - unitOf(value).length)).value ?? NaN;
  const units = [...new Set(values.map((value) => unitOf(value).trim()).filter(Boolean))];
  const isNumeric = units.length <= 1 && values.map(placeOf).every(Number.isFinite);
  return isNumeric ? { factor: name, unit: units.at(0), placeOf } : undefined;
}
