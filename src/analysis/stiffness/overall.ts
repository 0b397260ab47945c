import { agree, widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { extent, indexOfGreatest, mean, standardDeviation } from "../numerics/statistics.ts";
import type { Stiffness } from "./types.ts";

/** Cycles whose greatest loads differ by less than this share are repeats. */
const SAME_LOAD = 0.02;
const AGREEMENT_SIGMAS = 4;
/** Friction and fatigue never repeat within the noise, so loops repeat if load and amplitude do within this share. */
const SAME_LOOP = 0.05;
const FIGURES = [
  "greatestLoad",
  "slope",
  "secant",
  "tangent",
  "exponent",
  "clearance",
  "energyLost",
  "absorption",
  "amplitude",
  "lossFactor",
  "creep",
  "relaxation",
  "holdS",
  "timeConstantS",
] as const;

/**
 * Repeats share the frame's error and the law's, so their mean is given the uncertainty of one of them, or the standard
 * error of their scatter if that is more.
 */
function meanOf(figures: Measured[]): Measured {
  const values = figures.map(({ value }) => value);
  const standardError = standardDeviation(values) / Math.sqrt(values.length) || 0;
  return { value: mean(values), u: Math.max(mean(figures.map(({ u }) => u)), standardError) };
}

function repeatsCycle(cycle: Stiffness, greatest: Stiffness): boolean {
  const loadShare = cycle.greatestLoad.value / greatest.greatestLoad.value;
  if (cycle.amplitude && greatest.amplitude) {
    const allowed = widened(greatest.amplitude, SAME_LOOP / AGREEMENT_SIGMAS);
    return loadShare >= 1 - SAME_LOOP && agree(cycle.amplitude, allowed, AGREEMENT_SIGMAS);
  }
  return (
    cycle.amplitude === greatest.amplitude &&
    loadShare >= 1 - SAME_LOAD &&
    agree(cycle.secant, greatest.secant, AGREEMENT_SIGMAS) &&
    agree(cycle.slope, greatest.slope, AGREEMENT_SIGMAS)
  );
}

/** The cycle with the greatest load. Loops that slide or yield all reach much the same, so of those it is the widest. */
export function indexOfGreatestCycle(cycles: (Stiffness | undefined)[], peaks: number[]): number {
  const [, greatestPeak] = extent(peaks);
  const amplitudes = cycles.map((cycle, i) =>
    peaks[i] >= (1 - SAME_LOOP) * greatestPeak ? (cycle?.amplitude?.value ?? Infinity) : 0,
  );
  const [, widest] = extent(amplitudes);
  return indexOfGreatest(
    peaks.map((peak, i) => (amplitudes[i] >= (1 - SAME_LOOP) * widest ? peak : -Infinity)),
  );
}

/**
 * The cycle with the greatest load stands for the test, averaged with the cycles that repeat it.
 * `peaks` are the forces as read, where the cycles' zeros may differ.
 */
export function overallStiffness(
  cycles: Stiffness[],
  peaks = cycles.map(({ greatestLoad }) => greatestLoad.value),
): Stiffness {
  const chosen = indexOfGreatestCycle(cycles, peaks);
  const greatest = cycles[chosen];
  const repeats = cycles.filter((cycle) => repeatsCycle(cycle, greatest));
  const overall = { ...greatest };
  for (const name of FIGURES) {
    const figures = repeats.flatMap((cycle) => cycle[name] ?? []);
    if (figures.length > 0) overall[name] = meanOf(figures);
  }
  if (repeats.length === cycles.length) return overall;

  const [least, most] = extent(cycles.map(({ secant }) => secant.value)).map((value) => formatNumber(value));
  const source = `cycle ${chosen + 1}, with the greatest load${repeats.length > 1 ? ", and its repeats" : ""}`;
  const message = `The ${cycles.length} cycles differ: their secants run from ${least} to ${most}. These figures are of ${source}.`;
  return { ...overall, warnings: [...overall.warnings, { code: "cycles-differ", message }] };
}
