import type { BandedMatrix } from "../../../numerics/banded.ts";
import { invertSymmetric } from "../../../numerics/least-squares.ts";
import { clamp, dot, sumOfSquares } from "../../../numerics/statistics.ts";
import type { Series } from "../../../numerics/series.ts";
import {
  PLAIN_SHAPE,
  swingEquations,
  TERM_GROUPS,
  type SwingEquations,
  type SwingModel,
} from "./swing-equations.ts";

export interface SwingFit extends SwingModel {
  /** Of the unknowns of `SwingEquations`, for unit noise and the shape as fitted. */
  covariance: BandedMatrix;
  /** Independent ways in which the shape's uncertainty moves all the unknowns together, for unit noise. */
  shapeErrors: Float64Array[];
  residuals: Float64Array;
  /** Of one sample. */
  variance: number;
}

const MAX_ITERATIONS = 8;
/** A shape term must gain this many variances, or 3.3 standard deviations. */
const SIGNIFICANT_GAIN = 11;
/** The fit has settled when a step gains under 0.02 variances for each unknown, a seventh of an uncertainty. */
const SETTLED_GAIN = 0.02;
/** With this many unknowns only their trend matters, and a step of about one uncertainty is the last. */
const LONG_FIT = { unknowns: 2000, settledGain: 2 };
/** One step moves a turning point by at most these shares of a swing, so that the swings stay in order. */
const MAX_STEP = { position: 0.2, value: 0.4 };

/** Brings in shape terms one at a time while they are significant. */
function chooseShape(matrix: number[][], gradient: number[], variance: number) {
  let best = { terms: [] as number[], shape: PLAIN_SHAPE, netGain: 0, covariance: [] as number[][] };
  for (let groups = 1; ; groups++) {
    const chosen = best;
    for (const group of TERM_GROUPS) {
      const terms = [...new Set([...chosen.terms, ...group])];
      const covariance = invertSymmetric(terms.map((row) => terms.map((column) => matrix[row][column])));
      if (!covariance) continue;
      const sizes = covariance.map((row) =>
        dot(
          row,
          terms.map((term) => gradient[term]),
        ),
      );
      const shape = gradient.map((_, term) => sizes[terms.indexOf(term)] ?? 0);
      const gain = dot(shape, gradient);
      const netGain = gain - SIGNIFICANT_GAIN * variance * groups;
      if (netGain > best.netGain) best = { terms, shape, netGain, covariance };
    }
    if (best === chosen) return best;
  }
}

/** Splits the covariance of the chosen terms into independent errors (Cholesky), each carried to the unknowns. */
function shapeErrorsOf(covariance: number[][], responses: Float64Array[]): Float64Array[] {
  const left = covariance.map((row) => row.slice());
  return left.map((_, pivot) => {
    const factor = left[pivot].map((entry) => entry / Math.sqrt(left[pivot][pivot]) || 0);
    for (const [row, entries] of left.entries())
      entries.forEach((_, column) => (entries[column] -= factor[row] * factor[column]));
    const error = new Float64Array(responses[0].length);
    responses.forEach((response, term) => addScaled(error, response, factor[term]));
    return error;
  });
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  if (factor !== 0) for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** One Gauss–Newton step. The turning points are eliminated first (a Schur complement), which keeps it linear in time. */
function solveStep(equations: SwingEquations, oldShape: number[], noiseVariance: number) {
  const { points, pointGradient, coupling, shapes, shapeGradient } = equations;
  const step = points.solve(pointGradient);
  const responses = coupling.map((column) => points.solve(column));
  const matrix = shapes.map((row, term) =>
    row.map((entry, other) => entry - dot(coupling[term], responses[other])),
  );
  const gradient = shapeGradient.map(
    (entry, term) => entry - dot(coupling[term], step) + dot(matrix[term], oldShape),
  );
  const degrees = Math.max(1, equations.goodSamples - step.length);
  const residualSumOfSquares = sumOfSquares(equations.residuals);
  const variance = Math.max(0, residualSumOfSquares - dot(step, pointGradient)) / degrees;
  const chosen = chooseShape(matrix, gradient, Math.max(variance, noiseVariance));
  responses.forEach((response, term) => addScaled(step, response, oldShape[term] - chosen.shape[term]));
  const shapeStep = chosen.shape.map((size, term) => size - oldShape[term]);
  const gain = dot(step, pointGradient) + dot(shapeStep, shapeGradient);
  const settledGain = step.length > LONG_FIT.unknowns ? LONG_FIT.settledGain : SETTLED_GAIN;
  const settled = Math.abs(gain) < settledGain * step.length * Math.max(variance, noiseVariance);
  return { step, chosen, responses, variance, settled };
}

function moved({ positions, values }: SwingModel, step: Float64Array, shape: number[]): SwingModel {
  const next = { positions: positions.slice(), values: values.slice(), shape };
  for (let k = 0; k < values.length; k++) {
    const before = k > 0 ? positions[k] - positions[k - 1] : Infinity;
    const after = k < values.length - 1 ? positions[k + 1] - positions[k] : Infinity;
    const maxShift = MAX_STEP.position * Math.min(before, after);
    const maxRise = MAX_STEP.value * Math.abs(values[k] - values[k > 0 ? k - 1 : 1]);
    next.values[k] += clamp(step[2 * k], -maxRise, maxRise);
    next.positions[k] += clamp(step[2 * k + 1], -maxShift, maxShift);
  }
  return next;
}

/**
 * Fits every turning point from all the samples of the two swings beside it. Nothing is assumed of how the amplitude
 * or the frequency changes from one swing to the next.
 */
export function fitSwings(
  series: Series,
  guess: SwingModel,
  firstSample: number,
  noiseVariance: number,
): SwingFit | undefined {
  let model = guess;
  for (let iteration = 1; ; iteration++) {
    const equations = swingEquations(series, model, firstSample);
    if (!equations.points.factorise()) return undefined;
    const { step, chosen, responses, variance, settled } = solveStep(equations, model.shape, noiseVariance);
    model = moved(model, step, chosen.shape);
    if (!settled && iteration < MAX_ITERATIONS) continue;
    return {
      ...model,
      covariance: equations.points.inverse(),
      shapeErrors: shapeErrorsOf(
        chosen.covariance,
        chosen.terms.map((term) => responses[term]),
      ),
      residuals: equations.residuals,
      variance,
    };
  }
}
