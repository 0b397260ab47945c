import { fisherTail } from "../numerics/distributions.ts";
import { clamp, indexOfGreatest, mean, median, sum } from "../numerics/statistics.ts";
import { LINES_PER_INDEPENDENT, type Average } from "./welch.ts";

/** The lines that make up a peak, from `first` to `last`, and the density of the noise that it stands on. */
export interface PeakRegion {
  top: number;
  first: number;
  last: number;
  floor: number;
  /** Of the floor. */
  floorRelativeU: number;
  /** No wider than the window makes a sine. */
  isLine: boolean;
}

/** The chance that one side's test passes anywhere in a spectrum of noise. It is shared equally among the octaves. */
const FALSE_ALARM = 0.003;
/** Hann's window keeps 99.99 % of a sine's power within so many lines of the highest. */
const LINE_REACH = 3;
/** 90 dB below the highest line lies the rounding of the numbers, which has lines of its own. */
const MIN_DENSITY_SHARE = 1e-9;
/** However long the average, a peak must stand clear by more than a filter's ripple. */
const MAX_DEGREES = 1000;
/** A peak ends where the lines beyond have under this share of its mean height. A resonance has 80 % of its power within. */
const EDGE_SHARE = 0.1;
/** The share of all the power that lies within 30 % of the frequency of a ring-down with ζ = 0.15. */
const DOMINANT = { share: 0.7, reach: 0.3, minLine: 6 };
const MIN_FLOOR_LINES = 16;
const MAX_PEAKS = 20;

/**
 * The level to which the density falls from `top`, on one side and within two octaves below or one above, where that is
 * more than noise would make it: an F test of the line against the mean of ever longer and farther stretches of lines.
 */
function levelBeside(average: Average, top: number, side: -1 | 1): number | undefined {
  const { density, independentAt, linesPerIndependent } = average;
  const chance = FALSE_ALARM / (top * Math.log(density.length));
  const reach =
    side < 0
      ? Math.min(Math.ceil(0.75 * top), top - 1)
      : Math.min(Math.max(top, MIN_FLOOR_LINES), density.length - 2 - top);
  const degrees = (independent: number) => Math.min(MAX_DEGREES, 2 * independent);
  for (let near = LINE_REACH - 1, checked = 1; near <= reach; near = Math.ceil(1.5 * near)) {
    const far = Math.min(3 * near, reach);
    let [total, independent] = [0, 0];
    for (let distance = Math.min(checked, near); distance <= far; distance++) {
      const line = top + side * distance;
      if (density[line] > density[top]) return undefined;
      if (distance >= near) [total, independent] = [total + density[line], independent + independentAt[line]];
    }
    checked = far;
    const count = far - near + 1;
    const sideDegrees = degrees(independent / Math.min(count, linesPerIndependent));
    if (fisherTail((count * density[top]) / total, degrees(independentAt[top]), sideDegrees) < chance)
      return total / count;
  }
  return undefined;
}

/** The mean level on the two sides of a line, if it stands out from both. */
function levelAround(average: Average, top: number): number | undefined {
  const below = levelBeside(average, top, -1);
  const above = below === undefined ? undefined : levelBeside(average, top, 1);
  return below === undefined || above === undefined ? undefined : (below + above) / 2;
}

/** A short ring-down has too few independent lines for the F test, but no noise gathers its power so. Gives the level of the rest. */
function levelIfDominant({ density }: Average, top: number): number | undefined {
  const reach = Math.round(DOMINANT.reach * top);
  const [near, all] = [sum(density.subarray(top - reach, top + reach + 1)), sum(density)];
  return top >= DOMINANT.minLine && top + 2 * reach < density.length && near > DOMINANT.share * all
    ? (all - near) / density.length
    : undefined;
}

/** The median of the lines around a peak, raised to the mean of a χ² (Wilson and Hilferty). */
function floorAround({ density, independent }: Average, top: number, reach: number) {
  const far = 2 * reach + Math.max(MIN_FLOOR_LINES, 4 * reach);
  const lines = [
    ...density.subarray(Math.max(1, top - far), Math.max(1, top - 2 * reach)),
    ...density.subarray(top + 2 * reach + 1, top + far + 1),
  ];
  if (lines.length === 0) return { floor: 0, floorRelativeU: 0 };
  return {
    floor: median(lines) / (1 - 1 / (9 * independent)) ** 3,
    floorRelativeU: Math.sqrt((Math.PI / 2) * (LINES_PER_INDEPENDENT / (independent * lines.length))),
  };
}

/** Widens a peak until it has fallen away or meets its neighbours, and keeps it centred on its power. */
function regionOf(average: Average, top: number, level: number, [least, greatest]: number[]): PeakRegion {
  const { density, independent } = average;
  const between = (from: number, to: number) =>
    density.subarray(Math.max(least, from), Math.max(0, Math.min(greatest, to) + 1));
  let centre = top;
  for (let reach = LINE_REACH; ; reach = Math.ceil(1.3 * reach)) {
    const around = floorAround(average, centre, reach);
    // On a broad peak, what lies around the first few lines is the peak itself.
    const floor =
      around.floor > level * (1 + 3 * around.floorRelativeU) && around.floor > EDGE_SHARE * density[top]
        ? level
        : around.floor;
    const [first, last] = [Math.max(least, centre - reach), Math.min(greatest, centre + reach)];
    const inside = between(first, last).map((value) => value - floor);
    const beyond = [...between(centre - 2 * reach, first - 1), ...between(last + 1, centre + 2 * reach)];
    const noise = 3 * floor * Math.sqrt(LINES_PER_INDEPENDENT / (independent * beyond.length));
    if (!(mean(beyond) - floor > Math.max(noise, EDGE_SHARE * mean(inside))) || reach > centre / 2) {
      return { top, first, last, ...around, isLine: reach === LINE_REACH };
    }
    const middle = first + mean(inside.map((value, i) => value * i)) / mean(inside);
    centre = clamp(Math.round(middle) || centre, first, last);
  }
}

function valleyBetween(density: Float64Array, left: number, right: number): number {
  let lowest = left + 1;
  for (let line = lowest; line < right; line++) if (density[line] < density[lowest]) lowest = line;
  return lowest;
}

/** The highest peaks that noise of the same spectrum would not have made, by rising frequency. */
export function findPeaks(average: Average): PeakRegion[] {
  const { density } = average;
  const greatest = indexOfGreatest(density);
  const least = MIN_DENSITY_SHARE * density[greatest];
  const levels = new Map<number, number>();
  for (let line = LINE_REACH; line < density.length - LINE_REACH; line++) {
    const isTop = density[line] > Math.max(least, density[line - 1]) && density[line] >= density[line + 1];
    if (!isTop) continue;
    const level =
      levelAround(average, line) ?? (line === greatest ? levelIfDominant(average, line) : undefined);
    if (level !== undefined) levels.set(line, level);
  }
  const found = [...levels.keys()];
  const highest = new Set(found.toSorted((a, b) => density[b] - density[a]).slice(0, MAX_PEAKS));
  return found.flatMap((top, i) => {
    if (!highest.has(top)) return [];
    const first = i > 0 ? valleyBetween(density, found[i - 1], top) + 1 : 1;
    const last = i < found.length - 1 ? valleyBetween(density, top, found[i + 1]) : density.length - 1;
    return regionOf(average, top, levels.get(top) ?? 0, [first, last]);
  });
}
