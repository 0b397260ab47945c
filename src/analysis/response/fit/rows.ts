/**
 * Thousands of bins as a few hundred equations. Across a group G and T are nearly even, so all that its bins say lies
 * along two directions: the force's spectrum, and a constant. Only the residual of the last model is condensed so, and
 * the error of doing it vanishes as the fit settles.
 */
import { complexArray, type ComplexArray } from "../../numerics/dft.ts";
import { evaluate, gridOf, type Grid } from "./model.ts";
import type { ChannelResidual, Residual, Spectra } from "./residual.ts";

/** One channel's equations, target = G·force + T·unit, each scaled to noise of unit variance in either part. */
export interface ChannelRows {
  force: Float64Array;
  unit: ComplexArray;
  /** The real parts, and then the imaginary ones. */
  target: Float64Array;
}

export interface Rows extends Grid {
  channels: ChannelRows[];
  /** What the model that they were made from leaves in them. */
  chiSquare: number;
}

/** The constant's own direction is dropped where it holds less than this share of one bin. */
const MIN_UNIT_POWER = 1e-3;

interface Direction {
  group: number;
  w: number;
  force: number;
  unitRe: number;
  unitIm: number;
}

/** By Gram–Schmidt. The second direction of a group has no force. */
function directionsOf({ w, force, forcePower }: Spectra, groups: number[]): Direction[] {
  const directions: Direction[] = [];
  for (let group = 0; group + 1 < groups.length; group++) {
    const [start, end] = [groups[group], groups[group + 1]];
    let power = Number.MIN_VALUE;
    let moment = 0;
    let re = 0;
    let im = 0;
    for (let bin = start; bin < end; bin++) {
      power += forcePower[bin];
      moment += forcePower[bin] * (w[bin] - w[start]);
      re += force.re[bin];
      im -= force.im[bin];
    }
    const size = Math.sqrt(power);
    directions.push({
      group,
      w: w[start] + moment / power,
      force: size,
      unitRe: re / size,
      unitIm: im / size,
    });
    const rest = end - start - (re * re + im * im) / power;
    if (rest > MIN_UNIT_POWER)
      directions.push({
        group,
        w: (w[start] + w[end - 1]) / 2,
        force: 0,
        unitRe: Math.sqrt(rest),
        unitIm: 0,
      });
  }
  return directions;
}

function projected(
  spectra: Spectra,
  groups: number[],
  directions: Direction[],
  { residual, noise }: ChannelResidual,
  gain: ComplexArray,
) {
  const { force } = spectra;
  const forceNoise = Math.min(spectra.forceNoise, noise.throughGain);
  const along = complexArray(directions.length);
  for (let row = 0; row < directions.length; row++) {
    const { group, force: size, unitRe } = directions[row];
    let re = 0;
    let im = 0;
    if (size > 0) {
      for (let bin = groups[group]; bin < groups[group + 1]; bin++) {
        re += force.re[bin] * residual.re[bin] + force.im[bin] * residual.im[bin];
        im += force.re[bin] * residual.im[bin] - force.im[bin] * residual.re[bin];
      }
      // Noise in the force pulls a least-squares G toward zero. This gives back what it takes.
      const pull = Math.min(size * size, (groups[group + 1] - groups[group]) * forceNoise);
      re += pull * gain.re[row];
      im += pull * gain.im[row];
    } else {
      for (let bin = groups[group]; bin < groups[group + 1]; bin++) {
        re += residual.re[bin];
        im += residual.im[bin];
      }
      const first = directions[row - 1];
      re -= first.unitRe * along.re[row - 1] + first.unitIm * along.im[row - 1];
      im -= first.unitRe * along.im[row - 1] - first.unitIm * along.re[row - 1];
    }
    along.re[row] = re / (size || unitRe);
    along.im[row] = im / (size || unitRe);
  }
  return along;
}

export function rowsOf(spectra: Spectra, { model, groups, channels }: Residual): Rows {
  const directions = directionsOf(spectra, groups);
  const count = directions.length;
  const grid = gridOf(new Float64Array(directions.map(({ w }) => w)));
  let chiSquare = 0;
  const rowsOfChannel = (left: ChannelResidual, channel: number) => {
    const { gain, transient } = evaluate(model, channel, grid);
    const along = projected(spectra, groups, directions, left, gain);
    const rows = {
      force: new Float64Array(count),
      unit: complexArray(count),
      target: new Float64Array(2 * count),
    };
    for (let row = 0; row < count; row++) {
      const { group, force, unitRe, unitIm } = directions[row];
      const weight = Math.sqrt(2 / left.noise.variance[group]);
      const [leftRe, leftIm] = [along.re[row], along.im[row]];
      chiSquare += weight * weight * (leftRe * leftRe + leftIm * leftIm);
      const [freeRe, freeIm] = [transient.re[row], transient.im[row]];
      rows.force[row] = weight * force;
      rows.unit.re[row] = weight * unitRe;
      rows.unit.im[row] = weight * unitIm;
      rows.target[row] = weight * (leftRe + gain.re[row] * force + freeRe * unitRe - freeIm * unitIm);
      rows.target[count + row] = weight * (leftIm + gain.im[row] * force + freeRe * unitIm + freeIm * unitRe);
    }
    return rows;
  };
  return { ...grid, channels: channels.map(rowsOfChannel), chiSquare };
}
