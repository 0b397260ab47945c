/** What the path of a closed loop shows: its area and its slopes. */
import type { Measured } from "../../core/measured.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import type { Noise } from "./load-record.ts";
import { loopArea } from "./loop-energy.ts";
import { rangeOf } from "./smoothing.ts";

/** The tangent is the line through this last share of the stroke. */
const TANGENT_SHARE = 0.2;
/** Two positions further apart than this many times the noise truly differ. */
const CLEAR_NOISES = 8;

/** A loop's means, with both channels counted from its centre. */
interface Path {
  position: Float64Array;
  load: Float64Array;
  noise: Noise;
}

/** A closed loop, begun at its least position. */
export function rotatedToLowEnd(position: Float64Array, load: Float64Array) {
  const first = position.indexOf(extent(position)[0]);
  const rotated = (values: Float64Array) => values.map((_, i) => values[(i + first) % values.length]);
  return { position: rotated(position), load: rotated(load) };
}

/** How far from its start a loop ends, beyond what the noise and a step between samples explain. */
export function openingOf(position: Float64Array, noise: number): number {
  const last = position.length - 1;
  const step = Math.max(Math.abs(position[1] - position[0]), Math.abs(position[last] - position[last - 1]));
  const gap = Math.abs(position[last] - position[0]);
  return gap > 2 * step + CLEAR_NOISES * noise ? gap : 0;
}

/**
 * Chords cut the area short, and every other point alone cuts it shorter (Richardson). The first loss is a third of
 * that step on a smooth curve and all of it at a jump, so half is taken.
 * A loop that ends beside its start leaves open how it would have closed.
 */
export function energyOf({ position, load, noise }: Path): Measured {
  const area = loopArea(position, load, noise);
  const [even, odd] = [0, 1].map((first) => {
    const thinned = (values: Float64Array) => values.filter((_, i) => i % 2 === first);
    return loopArea(thinned(position), thinned(load), noise).value;
  });
  const last = load.length - 1;
  const opening = ((position[last] - position[0]) * (load[last] - load[0])) / 4;
  return { value: area.value, u: Math.hypot(area.u, (area.value - (even + odd) / 2) / 2, opening) };
}

/**
 * The slope of the line midway between the two branches: the spring's part in a loop of a spring beside a dashpot or a
 * slider. It is a least-squares line along the path, weighted down to nothing at the turns, where the branches are confused.
 * Like the tangent, it takes a path that begins at its low end.
 */
export function midlineSlope({ position, load, noise }: Path): Measured {
  const top = indexOfGreatest(position);
  const [centre, reach] = [(position[top] + position[0]) / 2, (position[top] - position[0]) / 2];
  let [moment, spread, variance] = [0, 0, 0];
  for (let i = 1; i + 1 < position.length; i++) {
    const along = (position[i] - centre) / reach;
    const weight = (i < top ? 1 : -1) * along * (1 - along ** 2);
    const [step, rise] = [(position[i + 1] - position[i - 1]) / 2, (load[i + 1] - load[i - 1]) / 2];
    moment += weight * step * load[i];
    spread += weight * step * position[i];
    variance += weight ** 2 * ((noise.force * step) ** 2 + (noise.displacement * rise) ** 2);
  }
  return { value: moment / spread, u: Math.sqrt(variance) / Math.abs(spread) };
}

/** The line through the end of the stroke that leads to the greatest displacement. */
export function endTangent({ position, load, noise }: Path): Measured | undefined {
  const top = indexOfGreatest(position);
  const from = position[top] - TANGENT_SHARE * rangeOf(position);
  const start = Math.max(
    0,
    position.subarray(0, top - 1).findLastIndex((value) => value < from),
  );
  // Within the noise of the turn, a sample may already belong to the way back.
  const end = position.findIndex((value) => value >= position[top] - CLEAR_NOISES * noise.displacement);
  const rows = [start, Math.max(end, Math.min(start + 3, top + 1))] as const;
  return fitLine(position.subarray(...rows), load.subarray(...rows))?.slope;
}
