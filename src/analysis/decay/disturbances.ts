import { fitLinear } from "../numerics/least-squares.ts";
import { median, robustDeviation } from "../numerics/statistics.ts";
import type { TurningPoint } from "./trace.ts";
import type { Stroke } from "./zigzag.ts";

/** A smaller jump in amplitude or half period, as a share of it, is left to the fit's residuals. */
const LEAST_JUMP = 0.08;
const REACH = 8;

/** The first index at which a quantity jumps away from its values both before and after. */
function firstJump(changes: number[], noise: number[]): number | undefined {
  for (let k = 3; k < changes.length - 3; k++) {
    const [before, after] = [changes[k - 3], changes[k + 3]];
    const jump = Math.max(Math.min(before, after) - changes[k], changes[k] - Math.max(before, after));
    if (!(jump > LEAST_JUMP + 5 * noise[k])) continue;
    const nearby = changes.slice(Math.max(0, k - REACH), k + REACH + 1);
    if (Math.abs(changes[k] - median(nearby)) > 8 * robustDeviation(nearby)) return k;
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
  return Math.min(
    points.length,
    (firstJump(losses, noise) ?? Infinity) + 2,
    (firstJump(slips, noise) ?? Infinity) + 1,
  );
}

/**
 * How many strokes a drive held steady before it was switched off. The upper half of the ranges is fitted with a level
 * followed by a fall, and that must be far better than a smooth curve.
 */
export function steadyLeadIn(run: Stroke[]): number {
  const halved = run.findIndex(({ range }) => range < run[0].range / 2);
  const count = halved < 0 ? run.length : halved;
  const stride = Math.ceil(count / 60);
  const positions = Array.from({ length: Math.floor(count / stride) }, (_, i) => i * stride);
  const logRanges = positions.map((k) => Math.log(run[k].range / run[0].range));
  const level = positions.map(() => 1);
  const smooth = fitLinear([level, positions, positions.map((k) => k ** 2)], logRanges);
  if (count < 10 || !smooth || smooth.misfit < 1e-4 * positions.length) return 0;
  let best = { knee: 0, misfit: smooth.misfit / 4 };
  for (const knee of positions.filter((k) => k >= 6 && k < run.length - 4)) {
    const hinged = fitLinear([level, positions.map((k) => Math.max(0, k - knee))], logRanges);
    if (hinged && hinged.parameters[1] < 0 && hinged.misfit < best.misfit)
      best = { knee: knee + stride, misfit: hinged.misfit };
  }
  return Math.min(best.knee, run.length - 2);
}
