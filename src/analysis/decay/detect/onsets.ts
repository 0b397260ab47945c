import { extent, robustDeviation, spreadSample } from "../../numerics/statistics.ts";
import { HOPS_PER_WINDOW as WINDOW } from "./levels.ts";

/** A second kick lifts the level by this factor. A smaller one is left to the search for disturbances. */
const MIN_RISE = 1.25;
/** A rise this large counts even if it is slow, as a draw is, or the level is restless. */
const SURE_RISE = 2.5;
/** The ripple is taken at 2.5 standard deviations, over eight windows to either side. */
const [RIPPLE_SIGMAS, RIPPLE_REACH] = [2.5, 8 * WINDOW];
/** At the top of a rise the level has gained 10 % in a window, and gains under 3 % in a hop and 15 % in two windows. */
const TOP = { minGain: 1.1, maxNextGain: 1.03, maxLaterGain: 1.15 };
/** A rise reaches back for as long as the level was lower still by this factor. */
const FOOT_SLOPE = 0.92;

/** The factor by which the level jumps about by itself, from noise or from other modes. A plain decay has none. */
function rippleOf(levels: Float64Array): number {
  const bends = spreadSample(levels.length - 2 * WINDOW, Infinity, (i) =>
    Math.log((levels[i] * levels[i + 2 * WINDOW]) / levels[i + WINDOW] ** 2),
  );
  return Math.exp(RIPPLE_SIGMAS * robustDeviation(bends)) || 1;
}

function endsRise(levels: Float64Array, top: number): boolean {
  if (levels[top] <= TOP.minGain * levels[top - WINDOW] || levels[top + 1] > TOP.maxNextGain * levels[top])
    return false;
  return levels.subarray(top, top + 2 * WINDOW + 1).every((level) => level < TOP.maxLaterGain * levels[top]);
}

function footOfRise(levels: Float64Array, top: number): number {
  let foot = top - WINDOW;
  while (foot > 0 && Math.min(levels[foot - 1], levels[Math.max(0, foot - 2)]) < FOOT_SLOPE * levels[foot])
    foot--;
  return foot;
}

/**
 * A pluck must clear everything in a look back of three times its rise, which a beat never does: it falls into its node
 * as fast as it climbs out. A modest rise must also be sudden, stand above the ripple, and clear a longer look back.
 */
function isPluck(levels: Float64Array, foot: number, top: number): boolean {
  const riseOver = (minLookBack: number) => {
    const lookBack = Math.max(minLookBack, 3 * (top - foot - WINDOW - 1));
    return levels[top] / extent(levels.subarray(Math.max(0, foot - lookBack), foot + 1))[1];
  };
  if (riseOver(2 * WINDOW) > SURE_RISE) return true;
  const rise = riseOver(4 * WINDOW);
  if (!(rise > MIN_RISE) || top - foot > 3 * WINDOW) return false;
  return rise > MIN_RISE * rippleOf(levels.subarray(Math.max(0, foot - RIPPLE_REACH), top + RIPPLE_REACH));
}

/** The start of the levels, then the foot of each rise that a pluck made. */
export function onsetsOf(levels: Float64Array): number[] {
  const feet = [0];
  let lastTop = 0;
  for (let top = WINDOW; top < levels.length; top++) {
    if (!endsRise(levels, top)) continue;
    const foot = footOfRise(levels, top);
    if (foot < lastTop || !isPluck(levels, foot, top)) continue;
    if (foot > 0) feet.push(foot);
    lastTop = top;
  }
  return feet;
}
