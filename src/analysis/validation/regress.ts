import { CholeskyDecomposition, inverse, Matrix, MatrixSelectionView, solve } from "ml-matrix";
import { predictBand, sharedShifts, type Band, type BandedRun } from "./bands.ts";
import type { Model, Values } from "./model.ts";

/** A model against the runs in its range, with what may part them besides the points' own errors. */
export interface Problem<Conditions> {
  model: Model<Conditions>;
  runs: BandedRun<Conditions>[];
  /** Independent from band to band, as a share of the model. */
  tolerance: number;
  /** Common to all the bands of a run, as a share of the model. */
  runScatter: number;
}

export interface Regression {
  /** One for each column, with its standard uncertainty. */
  coefficients: { value: number; u: number }[];
  chiSquare: number;
}

/** Holds a column that the data say nothing about, in place of a singular matrix. Its u comes out as 10⁴. */
const VAGUE_PRIOR = 1e-8;
/** Keeps the covariance of noise-free data invertible. */
const ROUNDING = 1e-6;

/** Shares are of the model, not of the measurement: the latter would pull every fit low (Peelle's puzzle). */
function covarianceOf<Conditions>(
  problem: Problem<Conditions>,
  run: BandedRun<Conditions>,
  predicted: number[],
) {
  const ownShare = problem.tolerance ** 2 + ROUNDING ** 2;
  return new Matrix(
    run.covariance.map((row, first) =>
      row.map((_, second) => {
        const measurement = run.covariance[Math.min(first, second)][Math.max(first, second)];
        const share = problem.runScatter ** 2 + (first === second ? ownShare : 0);
        const pattern = run.bands[first].pattern * run.bands[second].pattern;
        return measurement + pattern + share * (predicted[first] * predicted[second]);
      }),
    ),
  );
}

const sourcesIn = (shifts: Map<string, number>[]) => [
  ...new Set(shifts.flatMap((shift) => [...shift.keys()])),
];

/**
 * Generalised least squares of the residuals on the given columns. Each shared calibration error is one more
 * unknown, with its standard uncertainty as a prior, so that it does not average down over the runs.
 */
export function regress<Conditions>(
  problem: Problem<Conditions>,
  values: Values,
  columns: ((band: Band<Conditions>) => number)[] = [],
  columnPrior = VAGUE_PRIOR,
): Regression {
  const { model, runs } = problem;
  const shifts = runs.map(({ bands }) => bands.map((band) => sharedShifts(model, band, values)));
  const sources = sourcesIn(shifts.flat());
  const priors = [...columns.map(() => columnPrior), ...sources.map(() => 1)];
  const last = priors.length;

  // The residuals are the last column, so that one product holds the normal equations and the sum of squares.
  const products = Matrix.diag([...priors, 0]);
  runs.forEach((run, runIndex) => {
    const predicted = run.bands.map((band) => predictBand(model, band, values));
    const ownSources = sourcesIn(shifts[runIndex]);
    const rows = run.bands.map((band, index) => [
      ...columns.map((column) => column(band)),
      ...ownSources.map((source) => shifts[runIndex][index].get(source) ?? 0),
      band.measured - predicted[index],
    ]);
    const { lowerTriangularMatrix } = new CholeskyDecomposition(covarianceOf(problem, run, predicted));
    const whitened = solve(lowerTriangularMatrix, new Matrix(rows));
    const places = [
      ...columns.keys(),
      ...ownSources.map((source) => columns.length + sources.indexOf(source)),
      last,
    ];
    new MatrixSelectionView(products, places, places).add(whitened.transpose().mmul(whitened));
  });

  if (last === 0) return { coefficients: [], chiSquare: products.get(0, 0) };
  const covariance = inverse(products.subMatrix(0, last - 1, 0, last - 1));
  const projections = products.subMatrix(0, last - 1, last, last);
  const solution = covariance.mmul(projections);
  return {
    coefficients: columns.map((_, index) => ({
      value: solution.get(index, 0),
      u: Math.sqrt(Math.abs(covariance.get(index, index))),
    })),
    chiSquare: Math.max(0, products.get(last, last) - solution.dot(projections)),
  };
}

export function bandCount<Conditions>({ runs }: Problem<Conditions>): number {
  return runs.reduce((count, { bands }) => count + bands.length, 0);
}
