import type { Measured } from "../core/measured.ts";
import { mean, standardDeviation } from "./numerics/statistics.ts";

/** One quantity over runs that repeat each other. */
export interface Repeated {
  /** Its u is the scatter over √n, but never less than the best run's own: repeats share their calibration. */
  mean: Measured;
  /** The sample standard deviation; absent for a single run. */
  scatter?: number;
  count: number;
}

/** Forces within this share of each other count as one setting. */
const SAME_FORCE = 0.03;

export function meanOverRepeats(values: Measured[]): Repeated {
  const numbers = values.map(({ value }) => value);
  const leastU = Math.min(...values.map(({ u }) => u));
  if (values.length === 1) return { mean: values[0], count: 1 };
  const scatter = standardDeviation(numbers);
  const u = Math.max(scatter / Math.sqrt(values.length), leastU);
  return { mean: { value: mean(numbers), u }, scatter, count: values.length };
}

/** Items of like force together, in rising order, and then those whose force is unknown. */
export function groupByForce<Item>(
  items: Item[],
  forceOf: (item: Item) => number | undefined,
): { forceN?: number; items: Item[] }[] {
  const known = items
    .flatMap((item) => {
      const forceN = forceOf(item);
      return forceN === undefined ? [] : { item, forceN };
    })
    .sort((first, second) => first.forceN - second.forceN);
  const groups: (typeof known)[] = [];
  for (const entry of known) {
    const last = groups.at(-1);
    if (last && entry.forceN - last[0].forceN <= SAME_FORCE * Math.abs(entry.forceN)) last.push(entry);
    else groups.push([entry]);
  }
  const unknown = items.filter((item) => forceOf(item) === undefined);
  return [
    ...groups.map((group) => {
      const members = new Set(group.map(({ item }) => item));
      return {
        forceN: mean(group.map(({ forceN }) => forceN)),
        items: items.filter((item) => members.has(item)),
      };
    }),
    ...(unknown.length > 0 ? [{ items: unknown }] : []),
  ];
}
