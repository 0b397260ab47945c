/** The tension or load as a second factor: an analysis of covariance, with a prior for what the runs cannot show. */
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { dot, mean, sum } from "../numerics/statistics.ts";
import { groupByForce } from "../repeats.ts";
import { coverageOf, NORMAL_COVERAGE } from "./inference.ts";
import { groupedBy, split, type Freedom, type Observation, type Replicate } from "./observations.ts";

/**
 * ln(quantity) is a cubic in ln(force), each of whose derivatives is 0 ± this until the runs show better. Frequency
 * goes as the power ½ of the tension, a Hertzian stiffness as the power ⅓ of the load, and lost energy as about 5/3.
 */
const USUAL_POWER = 1;
/** Stands for no prior, beside forces at least 3 % apart. */
const NO_PRIOR = 1e-10;

const termsAt = (logForce: number) => [logForce, logForce ** 2 / 2, logForce ** 3 / 6];

const meanRow = (rows: number[][]) => rows[0].map((_, term) => mean(rows.map((row) => row[term])));
const less = (row: number[], other: number[]) => row.map((value, term) => value - other[term]);

export interface ForceEffect<Run> {
  /** With the effect taken out as far as it is known, and the doubt about it among their shared errors. */
  compared: Run[];
  /** The same for a group's own mean. Where nothing was taken out, that is of its own forces, and has no such doubt. */
  stated: Run[];
  /** The forces over which every value is now an average, if the effect was fitted. */
  averagedOver?: number[];
  freedom: Freedom;
}

const ALL_FREE: Freedom = { specimen: 1, session: 1, run: 1 };

/** Rows of the terms and then the value, each about the mean of its cell. */
function ridge(rows: number[][], penalty: number) {
  const table = new Matrix(rows);
  const [terms, values] = [table.subMatrix(0, rows.length - 1, 0, 2), table.getColumnVector(3)];
  const products = terms.transpose().mmul(terms);
  const spread = inverse(Matrix.eye(3).mul(penalty).add(products));
  const powers = spread.mmul(terms.transpose()).mmul(values);
  const misfit = terms.mmul(powers).sub(values).norm() ** 2;
  return { powers: powers.to1DArray(), spread, misfit, rank: Math.round(spread.mmul(products).trace()) };
}

/** What is left among repeats of one kind, which lose degrees of freedom only as far as their forces differ. */
function freedomAmong(cells: Observation[][], by: Replicate, rank: number): number {
  const parts = cells.flatMap((cell) => split(cell, by));
  const forces = groupByForce(parts, (part) => mean(part.map(({ force = 0 }) => force)));
  const degrees = parts.length - cells.length;
  return degrees > 0 ? Math.max(0, 1 - Math.min(rank, forces.length - 1) / degrees) : 1;
}

/** The effect is learnt within specimens or else within groups, so that no difference between groups passes for it. */
export function forceEffect<Run extends Observation>(runs: Run[], power = USUAL_POWER): ForceEffect<Run> {
  const levels = groupByForce(runs, ({ force }) => force);
  const forces = levels.flatMap(({ forceN = 0 }) => (forceN > 0 ? forceN : []));
  if (forces.length < levels.length) return { compared: runs, stated: runs, freedom: ALL_FREE };
  const centre = mean(forces.map(Math.log));
  const termsOf = (force = 0) => termsAt(Math.log(force) - centre);
  const usual = meanRow(forces.map(termsOf));
  /** `root` times its transpose is the covariance of the powers. */
  const doubted = (run: Run, root: Matrix): Run => {
    const [shares] = new Matrix([less(termsOf(run.force), usual)]).mmul(root).to2DArray();
    const doubts = shares.map((share, term): [string, number] => [`force ${term}`, share]);
    return { ...run, shared: { ...run.shared, ...Object.fromEntries(doubts) } };
  };

  // Only the set forces teach: a gauge's noise within one would flatten the curve.
  const levelOf = new Map(levels.flatMap(({ forceN, items }) => items.map((run) => [run, forceN])));
  const ofGroups = groupedBy(runs, ({ group }) => group);
  const cells = [ofGroups.flatMap((group) => split(group, "specimen")), ofGroups].find((candidates) =>
    candidates.some((cell) => cell.some((run) => levelOf.get(run) !== levelOf.get(cell[0]))),
  );
  const prior = Matrix.eye(3).mul(power);
  const asMeasured = { compared: runs.map((run) => doubted(run, prior)), stated: runs, freedom: ALL_FREE };
  if (!cells) return asMeasured;

  const isPositive = runs.every(({ value }) => value > 0);
  const size = mean(runs.map(({ value }) => Math.abs(value))) || 1;
  const rowOf = (run: Run) => [
    ...termsOf(levelOf.get(run)),
    isPositive ? Math.log(run.value) : run.value / size,
  ];
  const rows = cells.flatMap((cell) => {
    const repeats = split(cell, "session").flatMap((session) =>
      groupedBy(session, (run) => levelOf.get(run)),
    );
    const means = repeats.map((repeat) => meanRow(repeat.map(rowOf)));
    return means.map((row) => less(row, meanRow(means)));
  });
  const { misfit, rank } = ridge(rows, NO_PRIOR);
  const degrees = rows.length - cells.length - rank;
  // A slight effect is not worth the last degree of freedom.
  if (degrees < 1 && power < USUAL_POWER) return asMeasured;
  const ownVariance = sum(runs.map(({ u }) => (u / size) ** 2)) / runs.length;
  const variance = Math.max(NO_PRIOR, degrees > 0 ? misfit / degrees : ownVariance);
  const { powers } = ridge(rows, variance / power ** 2);
  // A shared error counts as well known, so a scatter from few rows is widened by Student's factor here.
  const allowed = variance * (coverageOf(degrees) / NORMAL_COVERAGE) ** 2;
  const covariance = ridge(rows, allowed / power ** 2).spread.mul(allowed);
  const symmetric = covariance.transpose().add(covariance).div(2);
  const root = new CholeskyDecomposition(symmetric).lowerTriangularMatrix;

  const effectAt = (force?: number) => dot(powers, less(termsOf(force), usual));
  const averageFactor = mean(forces.map((force) => Math.exp(effectAt(force))));
  const adjusted = runs.map((run) => {
    const factor = isPositive ? averageFactor / Math.exp(effectAt(run.force)) : 1;
    const value = isPositive ? run.value * factor : run.value - size * effectAt(run.force);
    return doubted({ ...run, value, u: run.u * factor }, root);
  });
  const left = (by: Replicate) => freedomAmong(cells, by, rank);
  const freedom = { specimen: left("specimen"), session: left("session"), run: left("run") };
  return { compared: adjusted, stated: adjusted, averagedOver: forces, freedom };
}
