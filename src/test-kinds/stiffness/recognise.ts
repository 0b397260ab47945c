import { dot, indexOfGreatest, standardised } from "../../analysis/numerics/statistics.ts";
import { noiseBetweenBends, rangeOf, reversals } from "../../analysis/stiffness/smoothing.ts";
import type { Capture } from "../../kinds/capture.ts";
import { ringsOn } from "../decay/rings-on.ts";

/** Swings down to this share of the range are followed, so that a decay shows its tail. They must be clear of the noise. */
const SWING = { shareOfRange: 0.2, noises: 8 };
/** The least correlation of the force with the displacement, or with its direction as under friction. */
const MIN_COUPLING = 0.6;
/** A drive keeps most swings above this share of the greatest. In a decay, most are below half. */
const SUSTAINED_SHARE = 0.8;
/** A swing this share of the one before it is no smaller, within the noise. */
const NO_SMALLER = 0.95;

/** Whether swings keep their size or build up to it, where those of a decay are greatest at once. */
function areDriven(swings: number[]): boolean {
  if (swings.length < 2) return true;
  const greatest = indexOfGreatest(swings);
  const middle = swings.toSorted((a, b) => a - b)[(swings.length - 1) >> 1];
  const builds =
    swings[0] < SUSTAINED_SHARE * swings[greatest] &&
    swings.slice(1, greatest + 1).every((swing, i) => swing > NO_SMALLER * swings[i]);
  return middle > SUSTAINED_SHARE * swings[greatest] || (greatest >= 2 && builds);
}

/** Whether a force strokes the specimen to and fro, or loads it once, and does not just set it ringing. */
export function isLoadTest({ displacement, force }: Capture): boolean {
  if (!displacement || !force) return false;
  const isRead = (_: number, row: number) => Number.isFinite(displacement.values[row] + force.values[row]);
  const [travel, load] = [displacement, force].map(({ values }) => standardised(values.filter(isRead)));
  const threshold = SWING.shareOfRange * rangeOf(travel);
  if (!(threshold > SWING.noises * noiseBetweenBends(travel))) return false;
  const turns = reversals(travel, threshold);
  const direction = new Float64Array(travel.length);
  turns.slice(1).forEach((turn, i) => direction.fill(i % 2 === 0 ? 1 : -1, turns[i], turn));
  const follows = (other: Float64Array) => Math.abs(dot(load, other)) > MIN_COUPLING * load.length;
  // The first stroke and the last are only parts of a swing.
  const swings = turns.slice(2, -1).map((turn, i) => Math.abs(travel[turn] - travel[turns[i + 1]]));
  return (follows(travel) || follows(standardised(direction))) && areDriven(swings) && !ringsOn(load, travel);
}
