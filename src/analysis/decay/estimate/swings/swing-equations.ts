import { BandedMatrix } from "../../../numerics/banded.ts";
import { clamp } from "../../../numerics/statistics.ts";
import { GOOD, type Series } from "../../../numerics/series.ts";

/** Turning points joined by half cosines, bent by a few shape terms that all the swings share. */
export interface SwingModel {
  /** Fractional indices into the series. */
  positions: Float64Array;
  values: Float64Array;
  shape: number[];
}

/** The normal equations of a SwingModel. Unknown 2k is the value of turning point k, and 2k + 1 its position. */
export interface SwingEquations {
  points: BandedMatrix;
  pointGradient: Float64Array;
  /** For each shape term, its products with the points' unknowns. */
  coupling: Float64Array[];
  shapes: number[][];
  shapeGradient: number[];
  /** Zero outside the swings and at flagged samples. */
  residuals: Float64Array;
  goodSamples: number;
}

/** Each is zero and level at both ends of a swing, so none moves a turning point. */
const [SKEW, THIRD_HARMONIC, ASYMMETRY] = [4, 5, 6];
const COLUMNS = 7;
const RESIDUAL = COLUMNS;
const STRIDE = COLUMNS + 1;
/** Scratch space for the derivatives and the residual of one sample. */
const row = new Float64Array(STRIDE);
/** Which curve each shape term scales, and with what power of the amplitude. */
const TERMS = [
  { curve: SKEW, power: 0 },
  { curve: THIRD_HARMONIC, power: 0 },
  { curve: THIRD_HARMONIC, power: 1 },
  { curve: THIRD_HARMONIC, power: 2 },
  { curve: ASYMMETRY, power: 0 },
  { curve: ASYMMETRY, power: 1 },
];
/** Terms that come in together. A spring's third harmonic grows with the amplitude and then levels off, which takes three. */
export const TERM_GROUPS = [[0], [1], [1, 2, 3], [4], [4, 5]];
export const PLAIN_SHAPE = TERMS.map(() => 0);
/** Just enough to hold a turning point whose samples are all flagged. */
const FLAGGED_WEIGHT = 1e-6;
/** From a slight growth, as noise gives, to ζ ≈ 0.5. */
const [MIN_DECAY_PER_RADIAN, MAX_DECAY_PER_RADIAN] = [-0.1, 0.6];

/** How skewed the swings are: 1 as by viscous damping, and 0 as by dry friction, which skews none. */
export function skewShare({ shape }: SwingModel): number {
  return 1 + shape[0];
}

/** The decay in one radian around a swing, which sets how far viscous damping skews it. */
function decayPerRadian(values: Float64Array, swing: number): number {
  const [first, last] = [Math.max(0, swing - 1), Math.min(values.length - 2, swing + 1)];
  const ratio = Math.abs((values[first] - values[first + 1]) / (values[last] - values[last + 1]));
  return clamp(Math.log(ratio) / (Math.PI * (last - first)) || 0, MIN_DECAY_PER_RADIAN, MAX_DECAY_PER_RADIAN);
}

/** Adds up, over one swing, the products of the model's derivatives and the residual, and counts its good samples. */
function sumSwing(
  { values, flags }: Series,
  model: SwingModel,
  swing: number,
  curveSizes: Float64Array,
  products: Float64Array,
  residuals: Float64Array,
  firstSample: number,
): number {
  const from = model.positions[swing];
  const radiansPerSample = Math.PI / (model.positions[swing + 1] - from);
  const middle = (model.values[swing] + model.values[swing + 1]) / 2;
  const halfRange = model.values[swing] - middle;
  const start = Math.max(firstSample, Math.ceil(from));
  const end = Math.min(values.length, Math.ceil(model.positions[swing + 1]));
  const [stepCos, stepSin] = [Math.cos(radiansPerSample), Math.sin(radiansPerSample)];
  let cos = Math.cos((start - from) * radiansPerSample);
  let sin = Math.sin((start - from) * radiansPerSample);
  // The harmonics of a non-linear spring fall off geometrically, so the third sets the fifth.
  const fifth = curveSizes[THIRD_HARMONIC] ** 2 / (halfRange - curveSizes[THIRD_HARMONIC]);
  let good = 0;
  for (let i = start; i < end; i++) {
    const phase = (i - from) * radiansPerSample;
    const slope = halfRange * sin * radiansPerSample;
    row[0] = (1 + cos) / 2;
    row[1] = slope * (1 - phase / Math.PI);
    row[2] = (1 - cos) / 2;
    row[3] = (slope * phase) / Math.PI;
    row[SKEW] = sin + (Math.PI / 2 - phase) * cos - Math.PI / 2;
    row[THIRD_HARMONIC] = -4 * cos * sin * sin;
    row[ASYMMETRY] = sin * sin;
    let residual = values[i] - middle - halfRange * cos - fifth * row[THIRD_HARMONIC] * (4 * cos * cos - 1);
    for (let curve = SKEW; curve < COLUMNS; curve++) residual -= curveSizes[curve] * row[curve];
    row[RESIDUAL] = residual;
    const isGood = flags[i] === GOOD;
    if (isGood) residuals[i] = residual;
    if (isGood) good++;
    for (let left = 0; left < COLUMNS; left++) {
      const weighted = isGood ? row[left] : FLAGGED_WEIGHT * row[left];
      for (let right = left; right <= RESIDUAL; right++)
        products[left * STRIDE + right] += weighted * row[right];
    }
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
  return good;
}

/** Adds one swing's products to the equations. `termSizes` turns each curve into its shape terms. */
function addSwing(
  equations: SwingEquations,
  swing: number,
  products: Float64Array,
  termSizes: Float64Array,
): void {
  for (let left = 0; left < SKEW; left++) {
    const unknown = 2 * swing + left;
    for (let right = left; right < SKEW; right++) {
      equations.points.add(unknown, 2 * swing + right, products[left * STRIDE + right]);
    }
    equations.pointGradient[unknown] += products[left * STRIDE + RESIDUAL];
    for (let term = 0; term < TERMS.length; term++) {
      equations.coupling[term][unknown] += termSizes[term] * products[left * STRIDE + TERMS[term].curve];
    }
  }
  for (let term = 0; term < TERMS.length; term++) {
    const offset = TERMS[term].curve * STRIDE;
    equations.shapeGradient[term] += termSizes[term] * products[offset + RESIDUAL];
    for (let other = term; other < TERMS.length; other++) {
      equations.shapes[term][other] +=
        termSizes[term] * termSizes[other] * products[offset + TERMS[other].curve];
      equations.shapes[other][term] = equations.shapes[term][other];
    }
  }
}

/** Samples before `firstSample` belong to the lead-in, and are left out. */
export function swingEquations(series: Series, model: SwingModel, firstSample: number): SwingEquations {
  const { values, shape } = model;
  const unknowns = 2 * values.length;
  const equations: SwingEquations = {
    points: new BandedMatrix(unknowns, 3),
    pointGradient: new Float64Array(unknowns),
    coupling: TERMS.map(() => new Float64Array(unknowns)),
    shapes: TERMS.map(() => PLAIN_SHAPE.slice()),
    shapeGradient: PLAIN_SHAPE.slice(),
    residuals: new Float64Array(series.values.length),
    goodSamples: 0,
  };
  const products = new Float64Array(STRIDE * STRIDE);
  const curveSizes = new Float64Array(COLUMNS);
  const termSizes = new Float64Array(TERMS.length);
  for (let swing = 0; swing < values.length - 1; swing++) {
    const halfRange = (values[swing] - values[swing + 1]) / 2;
    const amplitude = Math.abs((2 * halfRange) / (values[0] - values[1]));
    const viscousSkew = halfRange * decayPerRadian(values, swing);
    curveSizes.fill(0)[SKEW] = viscousSkew;
    for (let term = 0; term < TERMS.length; term++) {
      const { curve, power } = TERMS[term];
      const size = curve === SKEW ? viscousSkew : curve === ASYMMETRY ? Math.abs(halfRange) : halfRange;
      termSizes[term] = size * (power > 0 ? amplitude : 1) * (power > 1 ? amplitude : 1);
      curveSizes[curve] += shape[term] * termSizes[term];
    }
    products.fill(0);
    // A swing at the very end may have too few samples to fix its turning point.
    for (let own = 0; own < SKEW; own++)
      products[own * STRIDE + own] = FLAGGED_WEIGHT * (own % 2 ? halfRange ** 2 / 1e4 : 1);
    equations.goodSamples += sumSwing(
      series,
      model,
      swing,
      curveSizes,
      products,
      equations.residuals,
      firstSample,
    );
    addSwing(equations, swing, products, termSizes);
  }
  return equations;
}
