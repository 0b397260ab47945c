import { agree, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { extent, indexOfGreatest, mean } from "../numerics/statistics.ts";
import type { Stiffness } from "./types.ts";

/** Cycles whose greatest loads differ by less than this share are repeats. */
const SAME_LOAD = 0.02;
const AGREEMENT_SIGMAS = 4;
const FIGURES = [
  "greatestLoad",
  "slope",
  "secant",
  "tangent",
  "exponent",
  "clearance",
  "energyLost",
  "absorption",
] as const;

/** Repeats share the frame's error and the law's, so their mean is given the uncertainty of one of them. */
function meanOf(figures: Measured[]): Measured {
  return { value: mean(figures.map(({ value }) => value)), u: mean(figures.map(({ u }) => u)) };
}

/**
 * The cycle with the greatest load stands for the test, averaged with the cycles that repeat it.
 * `peaks` are the forces as read, where the cycles' zeros may differ.
 */
export function overallStiffness(
  cycles: Stiffness[],
  peaks = cycles.map(({ greatestLoad }) => greatestLoad.value),
): Stiffness {
  const chosen = indexOfGreatest(peaks);
  const greatest = cycles[chosen];
  const repeats = cycles.filter(
    ({ greatestLoad, secant, slope }) =>
      greatestLoad.value >= (1 - SAME_LOAD) * greatest.greatestLoad.value &&
      agree(secant, greatest.secant, AGREEMENT_SIGMAS) &&
      agree(slope, greatest.slope, AGREEMENT_SIGMAS),
  );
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
