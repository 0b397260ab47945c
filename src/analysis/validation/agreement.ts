import { chiSquareTail } from "../numerics/distributions.ts";
import { dot, mean, median, sum } from "../numerics/statistics.ts";
import { predictBand } from "./bands.ts";
import type { Agreement, Residual, Verdict } from "./comparison.ts";
import type { Values } from "./model.ts";
import { bandCount, regress, type Problem } from "./regress.ts";

/** With fewer, a stray run cannot be told from a wrong model. */
export const LEAST_RUNS = 3;
export const LEAST_DEGREES_OF_FREEDOM = 3;
/** A right model is rejected at most once in a hundred campaigns. */
const SIGNIFICANCE = 0.01;
/** Data less certain than this would agree with almost any model. */
const VAGUEST_SHARE = 0.2;

/** The same runs twice: in bands, which tests the shape, and each pooled whole, which tests the level. */
export interface Problems<Conditions> {
  banded: Problem<Conditions>;
  whole: Problem<Conditions>;
}

function residualsOf<Conditions>({ model, runs }: Problem<Conditions>, values: Values): Residual[] {
  return runs.flatMap(({ set, run, setting, bands, covariance }) =>
    bands.map((band, index) => ({
      set,
      run,
      setting,
      at: mean(band.points.map(({ at }) => at)),
      measured: { value: band.measured, u: Math.sqrt(covariance[index][index]) },
      predicted: predictBand(model, band, values),
    })),
  );
}

function verdictOf(
  pValue: number | undefined,
  degreesOfFreedom: number,
  runs: number,
  vague: boolean,
): Verdict {
  if (pValue === undefined || runs < LEAST_RUNS || degreesOfFreedom < LEAST_DEGREES_OF_FREEDOM) {
    return "too little data";
  }
  if (pValue < SIGNIFICANCE) return "disagrees";
  return vague ? "too little data" : "agrees";
}

/** Each residual counts by its weight, so that the noisy tail of a decay does not set the figure. */
function weightedRms(residuals: Residual[], tolerance: number): number {
  const weights = residuals.map(
    ({ measured, predicted }) => 1 / ((measured.u / predicted) ** 2 + tolerance ** 2 + Number.EPSILON),
  );
  const squares = residuals.map(({ measured, predicted }) => (measured.value / predicted - 1) ** 2);
  return Math.sqrt(dot(weights, squares) / sum(weights));
}

/**
 * The chance of this χ² from a model whose misfit is just the tolerance. That misfit is fixed, and only the noise
 * varies, so χ² scatters less than its degrees of freedom suggest. Satterthwaite's rule matches the variance.
 */
function shapeChance<Conditions>(
  { tolerance, runs }: Problem<Conditions>,
  residuals: Residual[],
  chiSquare: number,
  degreesOfFreedom: number,
): number {
  const noiseShares = residuals.map(({ measured, predicted }) => {
    const fixedShare = tolerance ** 2 / (tolerance ** 2 + (measured.u / predicted) ** 2 + Number.EPSILON);
    return 1 - fixedShare ** 2;
  });
  // Each run also has an error of its own, which is all noise.
  const stretch = Math.max(1, degreesOfFreedom / (sum(noiseShares) + runs.length));
  return chiSquareTail(stretch * chiSquare, stretch * degreesOfFreedom);
}

/**
 * How well the model describes the runs with these values. Many well-fitting bands would dilute a misfit in
 * the level of a few runs, or of all of them, so those are tested too, and the least chance is tripled (Bonferroni).
 */
export function agreementOf<Conditions>({ banded, whole }: Problems<Conditions>, values: Values): Agreement {
  const residuals = residualsOf(banded, values);
  const degreesOfFreedom = Math.max(0, bandCount(banded) - Object.keys(values).length);
  const { chiSquare } = regress(banded, values);
  const level = regress(banded, values, [(band) => predictBand(banded.model, band, values)]);
  const [bias] = level.coefficients;
  const chances = [
    shapeChance(banded, residuals, chiSquare, Math.max(1, degreesOfFreedom)),
    chiSquareTail(regress(whole, values).chiSquare, whole.runs.length),
    chiSquareTail((Math.max(0, Math.abs(bias.value) - banded.tolerance) / bias.u) ** 2, 1),
  ];
  const pValue = degreesOfFreedom > 0 ? Math.min(1, chances.length * Math.min(...chances)) : undefined;

  const widening = Math.sqrt(Math.max(1, level.chiSquare / Math.max(1, degreesOfFreedom - 1)));
  const typicalShare = median(residuals.map(({ measured, predicted }) => measured.u / predicted));
  const vague = Math.max(typicalShare, 2 * bias.u) > VAGUEST_SHARE;
  return {
    verdict: verdictOf(pValue, degreesOfFreedom, banded.runs.length, vague),
    bias: { value: bias.value, u: bias.u * widening },
    rmsResidual: weightedRms(residuals, banded.tolerance),
    degreesOfFreedom,
    reducedChiSquare: degreesOfFreedom > 0 ? chiSquare / degreesOfFreedom : undefined,
    pValue,
    residuals,
  };
}
