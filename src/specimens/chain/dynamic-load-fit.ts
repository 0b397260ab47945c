import { dot, extent } from "../../analysis/numerics/statistics.ts";
import { agreementOf } from "../../analysis/validation/agreement.ts";
import { problemsOf } from "../../analysis/validation/compare-model.ts";
import type { Estimate } from "../../analysis/validation/comparison.ts";
import { fitParameters } from "../../analysis/validation/fit.ts";
import type { Model, ObservedRun, Parameter, Point, Values } from "../../analysis/validation/model.ts";
import { bandCount } from "../../analysis/validation/regress.ts";
import { formatPercent } from "../../core/percent-text.ts";
import type { TextTable } from "../../documents/document.ts";
import { estimateCells } from "../../documents/estimate-cells.ts";
import { GREATEST_RELATIVE_AMPLITUDE, peakTensionTerms } from "../../models/chain.ts";
import type { DynamicLoadFit, Range } from "../../models/specimen.ts";
import type { ChainConditions } from "./observe.ts";

/** k₁…k₆ from the measured peak tensions. */
export interface FittedDynamicLoad {
  fit: DynamicLoadFit;
  estimates: Estimate[];
  rmsResidual: number;
}

/** What a peak read from a few samples is taken to be good to. Larger residuals widen the intervals. */
const PEAK_RELATIVE_U = 0.003;
/** The fit covers the upper half of the amplitudes, as the published one does: a quadratic cannot follow Fₐ to zero. */
const MIN_AMPLITUDE_SHARE = 0.5;

/** Each term with the number of different tensions that it takes to tell it from the others. */
const TERMS: (Parameter & { tensions: number })[] = [
  { id: "k1", name: "k₁", unit: "N", given: 0, typical: 100, tensions: 1 },
  { id: "k2", name: "k₂", unit: "N", given: 0, typical: 1e4, tensions: 1 },
  { id: "k3", name: "k₃", given: 1, typical: 0.1, tensions: 2 },
  { id: "k4", name: "k₄", unit: "N", given: 1e6, typical: 1e6, tensions: 1 },
  { id: "k5", name: "k₅", given: 0, typical: 10, tensions: 2 },
  { id: "k6", name: "k₆", unit: "1/N", given: 0, typical: 1e-4, tensions: 3 },
];

const coefficients = (values: Values) =>
  TERMS.map(({ id, given }) => values[id] ?? given) as DynamicLoadFit["k"];

/** The same point with Fₐ as what was measured, so that the gauge's calibration now scales the measurement too. */
function asPeak(point: Point<ChainConditions>): Point<ChainConditions> | [] {
  const { dynamicLoadN } = point.conditions;
  if (!dynamicLoadN) return [];
  return {
    ...point,
    measured: { value: dynamicLoadN, u: PEAK_RELATIVE_U * dynamicLoadN },
    sharedErrors: point.sharedErrors.map((error) => ({
      ...error,
      measuredFactor: (error.conditions.dynamicLoadN ?? dynamicLoadN) / dynamicLoadN,
    })),
  };
}

const rounded = (range: Range) => range.map((bound) => Number(bound.toPrecision(3))) as Range;

/**
 * k₁…k₆ from plucks on which both amplitude and tension were measured. With fewer than three tensions, the terms
 * in F₀ that they cannot determine keep the values of an elastic string.
 */
export function fitDynamicLoad(observed: ObservedRun<ChainConditions>[]): FittedDynamicLoad | undefined {
  const peaks = observed.map(({ pattern, points, ...run }) => ({
    ...run,
    points: points.flatMap(asPeak),
    correlation: () => 0,
  }));
  const [, largest] = extent(peaks.flatMap(({ points }) => points.map(({ at }) => at)));
  const greatest = Math.min(largest, GREATEST_RELATIVE_AMPLITUDE);
  const amplitudes = rounded([MIN_AMPLITUDE_SHARE * greatest, greatest]);
  const model: Model<ChainConditions> = {
    id: "dynamicLoad",
    name: "Dynamic load",
    parameters: TERMS,
    holds: ({ relativeAmplitude }) =>
      relativeAmplitude >= amplitudes[0] && relativeAmplitude <= amplitudes[1],
    predict: (state, values) => dot(peakTensionTerms(state), coefficients(values)) - state.tensionN,
  };

  const problems = problemsOf(model, peaks, 0);
  const { runs } = problems.banded;
  const tensionCount = new Set(runs.map(({ setting }) => setting)).size;
  const terms = TERMS.filter(({ tensions }) => tensions <= tensionCount);
  if (bandCount(problems.banded) <= terms.length) return undefined;
  const { values, estimates } = fitParameters(problems.banded, terms);
  if (estimates.some(({ fitted }) => !fitted)) return undefined;
  const tensionsN = extent(runs.map(({ bands }) => bands[0].points[0].conditions.tensionN));
  return {
    fit: { k: coefficients(values), relativeAmplitude: amplitudes, tensionN: rounded(tensionsN) },
    estimates: estimates.map(({ given, ...estimate }) => estimate),
    rmsResidual: agreementOf(problems, values).rmsResidual,
  };
}

export function dynamicLoadTable({ fit, estimates, rmsResidual }: FittedDynamicLoad): TextTable {
  const range = (bounds: number[]) => [...new Set(bounds)].join(" to ");
  const where = `ȳ ${range(fit.relativeAmplitude)} at ${range(fit.tensionN)} N`;
  return {
    title: `Dynamic load from the peak tensions (${where}, within ${formatPercent(rmsResidual)} rms)`,
    headings: ["Coefficient", "Fitted", "95 % interval"],
    rows: estimates.map((estimate) => estimateCells(estimate).toSpliced(1, 1)),
  };
}
