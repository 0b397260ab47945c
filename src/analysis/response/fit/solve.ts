/**
 * Least squares for the poles, with the coefficients solved for at each step: variable projection (Golub and Pereyra
 * 1973), with Kaufman's Jacobian. A pole's two parameters are its frequency and the logarithm of its decay.
 */
import { complexArray, type ComplexArray } from "../../numerics/dft.ts";
import { invertSymmetric } from "../../numerics/least-squares.ts";
import { clamp } from "../../numerics/statistics.ts";
import {
  addBackground,
  addForced,
  addFree,
  backgroundShapes,
  PER_POLE,
  transientTerms,
  type Model,
  type Pole,
} from "./model.ts";
import type { ChannelRows, Rows } from "./rows.ts";

export type Structure = Omit<Model, "coefficients">;

interface ChannelSolution {
  columns: Float64Array[];
  coefficients: number[];
  /** Of the coefficients, were the poles known. */
  covariance: number[][];
  residual: Float64Array;
}

export interface Solution {
  model: Model;
  /** The sum of the squared residuals, and how many there are beyond the parameters. */
  chiSquare: number;
  degreesOfFreedom: number;
  /** Of the poles' parameters. */
  poleCovariance: number[][];
  channels: {
    covariance: number[][];
    /** For each of the poles' parameters, how far the coefficients fall as it rises. */
    sensitivity: number[][];
  }[];
}

/** This share of the diagonal is added to it, so that terms which say the same leave the equations solvable. */
const RIDGE = 1e-11;
const MAX_STEPS = 12;
const MAX_RETRIES = 4;
/** While the fit is far from the noise, a step must gain this share of what exceeds it. */
const MIN_GAIN_SHARE = 0.03;
/** A step changes a decay by a factor of at most e^1.5, and a frequency by at most so many decays or bins. */
const MAX_STEP = 1.5;
/** A steady tone's pole stops this many bins from the axis. */
const MIN_DECAY_BINS = 1e-4;

function product(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

function columnProduct(left: Float64Array, right: Float64Array): number {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < left.length; i += 2) {
    even += left[i] * right[i];
    odd += left[i + 1] * right[i + 1];
  }
  return even + odd;
}

function subtract(from: Float64Array, column: Float64Array, times: number): void {
  for (let i = 0; i < from.length; i++) from[i] -= times * column[i];
}

function inverseWithRidge(matrix: number[][], ridge = RIDGE): number[][] {
  const raised = matrix.map((row, i) => row.with(i, Math.abs(row[i]) * (1 + ridge) + 1e-200));
  // Only a matrix that holds a NaN is still singular when its diagonal is doubled.
  return invertSymmetric(raised) ?? (ridge < 1 ? inverseWithRidge(matrix, 1000 * ridge) : matrix);
}

function gramOf(columns: Float64Array[]): number[][] {
  const matrix = columns.map(() => columns.map(() => 0.5));
  for (let i = 0; i < columns.length; i++)
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = columnProduct(columns[i], columns[j]);
  return matrix;
}

/** Makes columns from terms of G and of T, in one block of memory that each use overwrites. */
class Columns {
  readonly #rows: ChannelRows;
  readonly #term: ComplexArray;
  readonly #made: Float64Array[] = [];
  #used = 0;

  constructor(rows: ChannelRows, capacity: number) {
    const { length } = rows.target;
    const block = new Float64Array(length * capacity);
    for (let i = 0; i < capacity; i++) this.#made.push(block.subarray(i * length, (i + 1) * length));
    this.#rows = rows;
    this.#term = complexArray(length / 2);
  }

  /** The columns from this one on are made anew. */
  rewind(to: number): void {
    this.#used = to;
  }

  add(part: "gain" | "transient", write: (term: ComplexArray) => void): Float64Array {
    const { re, im } = this.#term;
    const { force, unit } = this.#rows;
    const column = this.#made[this.#used++];
    re.fill(0);
    im.fill(0);
    write(this.#term);
    const count = re.length;
    if (part === "gain") {
      for (let i = 0; i < count; i++) {
        column[i] = re[i] * force[i];
        column[count + i] = im[i] * force[i];
      }
    } else {
      for (let i = 0; i < count; i++) {
        column[i] = re[i] * unit.re[i] - im[i] * unit.im[i];
        column[count + i] = re[i] * unit.im[i] + im[i] * unit.re[i];
      }
    }
    return column;
  }
}

const BOTH_PARTS = [
  [1, 0],
  [0, 1],
];

/** Solves one channel's coefficients for any poles. */
function linearSolver(rows: Rows, channel: ChannelRows, { poles, backgroundTerms, span }: Structure) {
  const { w } = rows;
  const shapes = backgroundShapes(w, span, backgroundTerms);
  const counts = { gain: backgroundTerms, transient: transientTerms(backgroundTerms) };
  const maker = new Columns(channel, PER_POLE * poles.length + 2 * (counts.gain + counts.transient));
  const background = (["gain", "transient"] as const).flatMap((part) =>
    shapes
      .slice(0, counts[part])
      .flatMap((shape) =>
        BOTH_PARTS.map(([a, b]) => maker.add(part, (to) => addBackground(to, w, shape, a, b))),
      ),
  );
  return (at: Pole[]): ChannelSolution => {
    maker.rewind(background.length);
    const columns: Float64Array[] = [];
    for (const pole of at) {
      for (const [a, b] of BOTH_PARTS) columns.push(maker.add("gain", (to) => addForced(to, w, pole, a, b)));
      for (const [a, b] of BOTH_PARTS)
        columns.push(maker.add("transient", (to) => addFree(to, rows, pole, a, b)));
    }
    columns.push(...background);
    const covariance = inverseWithRidge(gramOf(columns));
    const coefficients = columns.map(() => 0);
    const residual = channel.target.slice();
    // The second pass takes out the ridge's pull and the rounding of the first.
    for (let pass = 0; pass < 2; pass++) {
      const gradient = columns.map((column) => columnProduct(column, residual));
      for (let index = 0; index < columns.length; index++) {
        const step = product(covariance[index], gradient);
        coefficients[index] += step;
        subtract(residual, columns[index], step);
      }
    }
    return { columns, coefficients, covariance, residual };
  };
}

/** How the model moves with a pole's frequency and log decay: each part, times −1 over its denominator's change. */
function poleColumns(
  { w, cos, sin }: Rows,
  { frequency, decay }: Pole,
  columns: Float64Array[],
  by: number[],
) {
  const count = w.length;
  const [byFrequency, byDecay] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  const [first, second, third, fourth] = columns;
  const radius = Math.exp(-decay);
  const [real, imaginary, squared] = [
    radius * Math.cos(frequency),
    radius * Math.sin(frequency),
    radius ** 2,
  ];
  for (let i = 0, j = count; i < count; i++, j++) {
    let [re, im] = [by[0] * first[i] + by[1] * second[i], by[0] * first[j] + by[1] * second[j]];
    let belowRe = decay * decay + frequency * frequency - w[i] * w[i];
    let belowIm = 2 * decay * w[i];
    let scale = -2 / (belowRe * belowRe + belowIm * belowIm);
    const forcedRe = (re * belowRe + im * belowIm) * scale;
    const forcedIm = (im * belowRe - re * belowIm) * scale;

    re = by[2] * third[i] + by[3] * fourth[i];
    im = by[2] * third[j] + by[3] * fourth[j];
    belowRe = (1 + squared) * cos[i] - 2 * real;
    belowIm = (1 - squared) * sin[i];
    scale = -2 / (belowRe * belowRe + belowIm * belowIm);
    const freeRe = (re * belowRe + im * belowIm) * scale;
    const freeIm = (im * belowRe - re * belowIm) * scale;

    const changeRe = real - squared * cos[i];
    const changeIm = squared * sin[i];
    byFrequency[i] = frequency * forcedRe + imaginary * freeRe;
    byFrequency[j] = frequency * forcedIm + imaginary * freeIm;
    byDecay[i] = decay * (decay * forcedRe - w[i] * forcedIm + changeRe * freeRe - changeIm * freeIm);
    byDecay[j] = decay * (decay * forcedIm + w[i] * forcedRe + changeRe * freeIm + changeIm * freeRe);
  }
  return [byFrequency, byDecay];
}

/** The normal equations of the poles alone, over all channels. */
function poleEquations(rows: Rows, poles: Pole[], solved: ChannelSolution[]) {
  const gradient = new Array<number>(2 * poles.length).fill(0);
  const matrix = gradient.map(() => gradient.slice());
  const channels = solved.map(({ columns, coefficients, covariance, residual }) => {
    const moves = poles.flatMap((pole, index) => {
      const own = [PER_POLE * index, PER_POLE * (index + 1)];
      return poleColumns(rows, pole, columns.slice(...own), coefficients.slice(...own));
    });
    const overlaps = moves.map((move) => columns.map((column) => columnProduct(move, column)));
    const sensitivity = overlaps.map((overlap) => covariance.map((row) => product(row, overlap)));
    for (const [i, row] of gramOf(moves).entries()) {
      gradient[i] += columnProduct(moves[i], residual);
      for (const [j, value] of row.entries()) matrix[i][j] += value - product(overlaps[i], sensitivity[j]);
    }
    return { covariance, sensitivity };
  });
  return { matrix, gradient, channels };
}

function stepped(poles: Pole[], step: number[], binWidth: number): Pole[] {
  return poles.map(({ frequency, decay }, index) => {
    const reach = MAX_STEP * Math.max(decay, binWidth / 2);
    const factor = Math.exp(clamp(step[2 * index + 1], -MAX_STEP, MAX_STEP));
    return {
      frequency: clamp(
        frequency + clamp(step[2 * index], -reach, reach),
        binWidth / 4,
        Math.PI - binWidth / 4,
      ),
      decay: clamp(decay * factor, MIN_DECAY_BINS * binWidth, Math.PI),
    };
  });
}

/** The model of this structure that fits the rows best, starting from its poles (Levenberg–Marquardt), to `tolerance` in χ². */
export function solve(rows: Rows, structure: Structure, binWidth: number, tolerance: number): Solution {
  const solvers = rows.channels.map((channel) => linearSolver(rows, channel, structure));
  const tried = (poles: Pole[]) => {
    const solved = solvers.map((solver) => solver(poles));
    const chiSquare = solved.reduce((total, { residual }) => total + columnProduct(residual, residual), 0);
    return { poles, solved, chiSquare };
  };
  let best = tried(structure.poles);
  const degreesOfFreedom =
    solvers.length * (2 * rows.w.length - best.solved[0].columns.length) - 2 * structure.poles.length;

  for (let steps = 0, damping = RIDGE; ; steps++) {
    const { poles, solved, chiSquare } = best;
    const { matrix, gradient, channels } = poleEquations(rows, poles, solved);
    const minGain = Math.max(tolerance, MIN_GAIN_SHARE * (chiSquare - 1.5 * degreesOfFreedom));
    let gain = 0;
    for (let retries = 0; retries < MAX_RETRIES && steps < MAX_STEPS && !(gain > 0); retries++) {
      const step = inverseWithRidge(matrix, damping).map((row) => product(row, gradient));
      if (!(product(step, gradient) > minGain)) break;
      const next = tried(stepped(poles, step, binWidth));
      gain = chiSquare - next.chiSquare;
      if (gain > 0) best = next;
      damping = gain > 0 ? Math.max(RIDGE, damping / 30) : Math.max(0.01, 20 * damping);
    }
    if (gain > minGain / 2) continue;
    const model = {
      ...structure,
      poles: best.poles,
      coefficients: best.solved.map((one) => one.coefficients),
    };
    const poleCovariance = inverseWithRidge(matrix);
    return { model, chiSquare: best.chiSquare, degreesOfFreedom, poleCovariance, channels };
  }
}
