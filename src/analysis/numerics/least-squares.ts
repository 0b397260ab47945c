import type { Measured } from "../../core/measured.ts";
import { clamp, dot, lagOneCorrelation, sumOfSquares } from "./statistics.ts";

export interface LeastSquares {
  parameters: number[];
  /** Of the parameters, for residuals of unit variance. */
  covariance: number[][];
  /** The sum of the squared residuals. */
  misfit: number;
}

/** A model made linear at one point: JᵀJ, Jᵀr and rᵀr, for the model's Jacobian J and the residuals r = data − model. */
export interface NormalEquations {
  matrix: number[][];
  gradient: number[];
  misfit: number;
}

/** A pivot this small beside its diagonal means that a parameter is not determined. */
const MIN_PIVOT = 1e-13;
const MAX_ITERATIONS = 30;
const MAX_HALVINGS = 8;
/** For forward differences in parameters of order one. */
export const DIFFERENCE_STEP = 1e-6;

/** The inverse of a small symmetric positive-definite matrix, by sweeping (Goodnight 1979); undefined if it is singular. */
export function invertSymmetric(matrix: number[][]): number[][] | undefined {
  const size = matrix.length;
  const swept = matrix.map((row) => row.slice());
  for (let pivot = 0; pivot < size; pivot++) {
    const pivotRow = swept[pivot];
    const diagonal = pivotRow[pivot];
    if (!(diagonal > MIN_PIVOT * matrix[pivot][pivot])) return undefined;
    pivotRow[pivot] = 1;
    for (let column = 0; column < size; column++) pivotRow[column] /= diagonal;
    for (const row of swept) {
      if (row === pivotRow) continue;
      const factor = row[pivot];
      row[pivot] = 0;
      for (let column = 0; column < size; column++) row[column] -= factor * pivotRow[column];
    }
  }
  return swept;
}

function normalEquations(columns: ArrayLike<number>[], residuals: ArrayLike<number>): NormalEquations {
  const matrix = columns.map(() => columns.map(() => 0));
  for (let row = 0; row < columns.length; row++) {
    for (let column = 0; column <= row; column++) {
      matrix[row][column] = matrix[column][row] = dot(columns[row], columns[column]);
    }
  }
  return {
    matrix,
    gradient: columns.map((column) => dot(column, residuals)),
    misfit: sumOfSquares(residuals),
  };
}

/** The mix of `columns` that lies closest to `values`; undefined if the columns are not independent. */
export function fitLinear(columns: ArrayLike<number>[], values: ArrayLike<number>): LeastSquares | undefined {
  const { matrix, gradient } = normalEquations(columns, values);
  const covariance = invertSymmetric(matrix);
  if (!covariance) return undefined;
  const parameters = covariance.map((row) => dot(row, gradient));
  let misfit = 0;
  for (let i = 0; i < values.length; i++) {
    let residual = values[i];
    for (let column = 0; column < columns.length; column++)
      residual -= parameters[column] * columns[column][i];
    misfit += residual ** 2;
  }
  return { parameters, covariance, misfit };
}

/**
 * A linear fit to rows of terms, whose `measure` gives any mix of the parameters with an uncertainty from the scatter.
 * Undefined with too few distinct rows.
 */
export function fitWithScatter(rows: number[][], values: ArrayLike<number>, leastVariance = 0) {
  const columns = rows.at(0)?.map((_, term) => rows.map((row) => row[term])) ?? [];
  const freedom = rows.length - columns.length;
  const fit = freedom > 0 && fitLinear(columns, values);
  if (!fit) return undefined;

  const correlation = lagOneCorrelation(rows.map((row, i) => values[i] - dot(row, fit.parameters)));
  // Residuals that run in streaks, from filtered noise or a law that misses, tell less than their number suggests.
  const streak = clamp((1 + correlation) / (1 - correlation), 1, Math.max(1, freedom / columns.length));
  // Student's t has this variance; below three degrees of freedom it has none, and that of three is taken.
  const smallSample = Math.max(3, freedom) / (Math.max(3, freedom) - 2);
  const variance = Math.max(leastVariance, fit.misfit / freedom) * streak * smallSample;
  const measure = (gradient: number[]): Measured => ({
    value: dot(gradient, fit.parameters),
    u: Math.sqrt(variance * propagate(fit.covariance, gradient)),
  });
  return { parameters: fit.parameters, measure, misfit: fit.misfit, independentCount: freedom / streak };
}

/** The straight line through the points, with uncertainties from their scatter (zero for two points). */
export function fitLine(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  weights?: ArrayLike<number>,
): { slope: Measured; intercept: Measured } | undefined {
  const roots = new Float64Array(x.length).map((_, i) => Math.sqrt(weights?.[i] ?? 1));
  const fit = fitLinear(
    [roots, roots.map((root, i) => root * (x[i] - x[0]))],
    roots.map((root, i) => root * y[i]),
  );
  if (!fit) return undefined;
  const variance = x.length > 2 ? fit.misfit / (x.length - 2) : 0;
  const measure = (gradient: number[]) => ({
    value: dot(gradient, fit.parameters),
    u: Math.sqrt(variance * propagate(fit.covariance, gradient)),
  });
  return { slope: measure([0, 1]), intercept: measure([1, -x[0]]) };
}

/** The variance of a quantity with this gradient in the parameters (GUM 5.2.2). */
export function propagate(covariance: number[][], gradient: number[]): number {
  return Math.max(
    0,
    dot(
      gradient,
      covariance.map((row) => dot(row, gradient)),
    ),
  );
}

/**
 * Gauss–Newton with step halving. It stops once a step would gain less than `tolerance` of the misfit, and gives
 * undefined if the model is not finite at `start` or a parameter is not determined.
 */
export function minimise(
  linearise: (parameters: number[]) => NormalEquations,
  start: number[],
  tolerance: number,
): LeastSquares | undefined {
  let parameters = start;
  let equations = linearise(start);
  for (let iteration = 0; Number.isFinite(equations.misfit); iteration++) {
    const { matrix, gradient, misfit } = equations;
    const covariance = invertSymmetric(matrix);
    if (!covariance) return undefined;
    const fit = { parameters, covariance, misfit };
    const step = covariance.map((row) => dot(row, gradient));
    if (iteration === MAX_ITERATIONS || dot(step, gradient) <= tolerance * misfit) return fit;
    for (let halvings = 0; !(equations.misfit < misfit); halvings++) {
      if (halvings === MAX_HALVINGS) return fit;
      parameters = fit.parameters.map((value, i) => value + step[i] / 2 ** halvings);
      equations = linearise(parameters);
    }
  }
  return undefined;
}

/** The model's Jacobian, a column a parameter, from its residuals by forward differences. */
function jacobianOf(
  residualsAt: (parameters: number[]) => number[],
  parameters: number[],
  residuals: number[],
): number[][] {
  return parameters.map((value, i) => {
    const column = residualsAt(parameters.with(i, value + DIFFERENCE_STEP));
    for (let row = 0; row < column.length; row++)
      column[row] = (residuals[row] - column[row]) / DIFFERENCE_STEP;
    return column;
  });
}

/** Non-linear least squares for a small problem whose parameters are of order one or less. */
export function fitResiduals(
  residualsAt: (parameters: number[]) => number[],
  start: number[],
): LeastSquares | undefined {
  const linearise = (parameters: number[]) => {
    const residuals = residualsAt(parameters);
    return normalEquations(jacobianOf(residualsAt, parameters, residuals), residuals);
  };
  return minimise(linearise, start, 1e-4);
}
