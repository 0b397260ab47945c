/**
 * Intervals and tests from a scatter with few degrees of freedom beside shared errors that are well known. Each part
 * has its own coverage factor (Banerjee 1961): one for their sum is too bold where a few repeats agree by luck.
 */
import type { Measured } from "../../core/measured.ts";
import { chiSquareTail, studentQuantile, studentTails } from "../numerics/distributions.ts";
import { sum } from "../numerics/statistics.ts";
import { sharedU, valueOf, type Scatter, type Weights } from "./observations.ts";

/** Of all the differences of a study together, and of each interval. */
export const SIGNIFICANCE = 0.05;
export const NORMAL_COVERAGE = 1.959964;
const BISECTIONS = 40;

export interface Interval {
  low: number;
  high: number;
}

export const around = (value: number, reach: number): Interval => ({
  low: value - reach,
  high: value + reach,
});

/** How many standard uncertainties an interval reaches to either side. */
export const coverageOf = (degrees: number) => studentQuantile(1 - SIGNIFICANCE / 2, Math.max(1, degrees));

export const reachOf = ({ variance, degrees, least = 0 }: Scatter, shared: number) =>
  Math.hypot(
    Math.max(coverageOf(degrees) * Math.sqrt(variance), NORMAL_COVERAGE * Math.sqrt(least)),
    NORMAL_COVERAGE * shared,
  );

export const wholeU = ({ variance, least = 0 }: Scatter, shared: number) =>
  Math.sqrt(Math.max(variance, least) + shared ** 2);

/** The level at which the interval just reaches zero: the size is shared out so that both parts are as unlikely. */
function chanceOf(size: number, { variance, degrees, least = 0 }: Scatter, shared: number): number {
  const ofScatter = (share: number) =>
    Math.max(
      studentTails(size * Math.sqrt(share / variance) || 0, Math.max(1, degrees)),
      least && chiSquareTail((share * size ** 2) / least, 1),
    );
  if (shared === 0) return ofScatter(1);
  const ofShared = (share: number) => chiSquareTail(((1 - share) * size ** 2) / shared ** 2, 1);
  let [low, high] = [0, 1];
  for (let count = 0; count < BISECTIONS; count++) {
    const share = (low + high) / 2;
    if (ofScatter(share) > ofShared(share)) low = share;
    else high = share;
  }
  return Math.max(ofScatter(high), ofShared(low));
}

/** A difference or a slope, against zero. Were the runs all alike, an error of scale that they all share would cancel. */
export function tested(
  weights: Weights,
  repeats: Scatter,
): { size: Measured; interval: Interval; pValue: number } {
  const value = valueOf(weights);
  const level =
    sum(weights.map(([run, weight]) => Math.abs(weight * run.value))) /
    sum(weights.map(([, weight]) => Math.abs(weight)));
  const ifAlike = sharedU(weights, () => level);
  const shared = Math.max(ifAlike, sharedU(weights));
  return {
    size: { value, u: wholeU(repeats, shared) },
    interval: around(value, reachOf(repeats, shared)),
    pValue: chanceOf(value, repeats, ifAlike),
  };
}
