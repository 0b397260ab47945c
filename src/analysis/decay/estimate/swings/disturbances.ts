import { extent, mean, median, robustDeviation } from "../../../numerics/statistics.ts";
import type { TurningPoint } from "./turning-points.ts";
import type { Stroke } from "../../signal/strokes.ts";

/** A smaller jump in amplitude or half period, as a share of it, is left to the fit's residuals. */
const MIN_JUMP = 0.08;
/** A jump is also five times the noise, and eight times the scatter of the eight values to either side. */
const JUMP = { noiseSigmas: 5, scatterSigmas: 8, reach: 8 };
/** An amplitude that later grows by this factor was in the node of a beat. */
const NODE_DEPTH = 1.8;
/** A run has lost its pace in full swing if it had eight strokes, still had a tenth of its range, and five more follow. */
const BROKEN = { minStrokes: 8, minShare: 0.1, minLaterStrokes: 5 };
/** A free decay loses its first 3 % in a tenth of the time that it takes to lose 30 %. A drive holds on for far longer. */
const DRIVE = { heldShare: 0.97, fallenShare: 0.7, minHeldOverFalling: 0.6, minStrokes: 6 };
/** Nine in ten of a drive's strokes lie within 12 % of its level, and the decay after it ends 15 % below. */
const LEVEL = { minShare: 0.9, tolerance: 0.12, maxEnd: 0.85 };

/** The first index at which a quantity jumps away from its values both before and after. */
function firstJump(changes: number[], noise: number[]): number | undefined {
  for (let k = 3; k < changes.length - 3; k++) {
    const [before, after] = [changes[k - 3], changes[k + 3]];
    const jump = Math.max(Math.min(before, after) - changes[k], changes[k] - Math.max(before, after));
    if (!(jump > MIN_JUMP + JUMP.noiseSigmas * noise[k])) continue;
    const nearby = changes.slice(Math.max(0, k - JUMP.reach), k + JUMP.reach + 1);
    if (Math.abs(changes[k] - median(nearby)) > JUMP.scatterSigmas * robustDeviation(nearby)) return k;
  }
  return undefined;
}

/** How many turning points come before a kick or a touch: a sudden change of amplitude or of phase. */
export function firstDisturbance(points: TurningPoint[]): number {
  const losses: number[] = [];
  const slips: number[] = [];
  const noise: number[] = [];
  for (let k = 0; k + 3 < points.length; k++) {
    const range = points[k + 2].value - points[k + 3].value;
    losses.push(Math.log((points[k].value - points[k + 1].value) / range));
    slips.push(Math.log(points[k + 2].timeS - points[k].timeS));
    const usable = points[k].usable && points[k + 1].usable && points[k + 2].usable && points[k + 3].usable;
    noise.push(usable ? Math.abs((2 * points[k + 2].u) / range) : Infinity);
  }
  const count = Math.min(
    (firstJump(losses, noise) ?? Infinity) + 2,
    (firstJump(slips, noise) ?? Infinity) + 1,
  );
  if (count >= points.length) return points.length;
  // The phase also jumps in the node of a beat, where the amplitude is far below what it was and will be again.
  const [, later] = extent(
    points.slice(count + 1).map(({ value }, k) => Math.abs(value - points[count + k].value)),
  );
  const before = Math.abs(points[count - 1].value - points[count - 2].value);
  return later > NODE_DEPTH * before ? points.length : count;
}

/** Whether a run lost its pace in full swing, and the vibration went on about as strongly. */
export function endsInDisturbance(run: Stroke[], strokes: Stroke[], minRange: number): boolean {
  if (run.length < BROKEN.minStrokes) return false;
  const { range, to } = run[run.length - 3];
  const later = strokes.filter(({ from }) => from > to).slice(1);
  const [, max] = extent(later.slice(2).map((stroke) => stroke.range));
  return (
    range > Math.max(minRange, BROKEN.minShare * run[0].range) &&
    later.length >= BROKEN.minLaterStrokes &&
    max > range / 2 &&
    max < NODE_DEPTH * range
  );
}

/** How many strokes a drive held steady before it was switched off. */
export function steadyLeadIn(run: Stroke[]): number {
  const level = mean(run.slice(0, 4).map(({ range }) => range));
  const [held, fallen] = [DRIVE.heldShare, DRIVE.fallenShare].map(
    (share) => run.findLastIndex(({ range }) => range >= share * level) + 1,
  );
  const decays = run.length - held >= 2 && run[run.length - 1].range < LEVEL.maxEnd * level;
  const onLevel = run.slice(0, held).filter(({ range }) => Math.abs(range / level - 1) < LEVEL.tolerance);
  const isHeld = held >= DRIVE.minStrokes && held > DRIVE.minHeldOverFalling * (fallen - held);
  return isHeld && decays && onLevel.length > LEVEL.minShare * held ? held : 0;
}
