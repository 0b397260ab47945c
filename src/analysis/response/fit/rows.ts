/**
 * Thousands of bins as a few hundred equations. Across a group G and T are nearly even, so all that its bins say lies
 * along two directions: the force's spectrum, and a constant. Only the residual of the last model is condensed so, and
 * the error of doing it vanishes as the fit settles.
 */
import { complexArray, type ComplexArray } from "../../numerics/dft.ts";
import { evaluate, gridOf, type Grid } from "./model.ts";
import type { Residual, Spectra } from "./residual.ts";

/** One channel's equations, target = G·force + T·unit, each scaled to noise of unit variance in either part. */
export interface ChannelRows {
  force: Float64Array;
  unit: ComplexArray;
  /** The real parts, and then the imaginary ones. */
  target: Float64Array;
}

export interface Rows extends Grid {
  channels: ChannelRows[];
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

function projected(residual: ComplexArray, { force }: Spectra, groups: number[], directions: Direction[]) {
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
  const rowsOfChannel = ({ residual, noise }: Residual["channels"][number], channel: number) => {
    const { gain, transient } = evaluate(model, channel, grid);
    const along = projected(residual, spectra, groups, directions);
    const rows = {
      force: new Float64Array(count),
      unit: complexArray(count),
      target: new Float64Array(2 * count),
    };
    const forceNoise = Math.min(spectra.forceNoise, noise.throughGain);
    for (let row = 0; row < count; row++) {
      const { group, force, unitRe, unitIm } = directions[row];
      const weight = Math.sqrt(2 / noise.variance[group]);
      // Noise in the force pulls a least-squares G toward zero. This gives back what it takes.
      const bins = groups[group + 1] - groups[group];
      const driven = force && force + Math.min(force / 2, (bins * forceNoise) / force);
      const [freeRe, freeIm] = [transient.re[row], transient.im[row]];
      rows.force[row] = weight * force;
      rows.unit.re[row] = weight * unitRe;
      rows.unit.im[row] = weight * unitIm;
      rows.target[row] = weight * (along.re[row] + gain.re[row] * driven + freeRe * unitRe - freeIm * unitIm);
      rows.target[count + row] =
        weight * (along.im[row] + gain.im[row] * driven + freeRe * unitIm + freeIm * unitRe);
    }
    return rows;
  };
  return { ...grid, channels: channels.map(rowsOfChannel) };
}
