import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import { outlineOf, sliceRecord, type LoadRecord } from "./load-record.ts";
import { rangeOf, reversals } from "./smoothing.ts";

/** The force must turn back by this much to count as turning at all. */
const TURN = { noises: 10, shareOfRange: 0.05 };
/** A cycle is over once the force has fallen by this share of its height above the lowest of the record. */
const UNLOADED_SHARE = 0.4;

const turnSize = (force: Float64Array, noise: number) =>
  Math.max(TURN.noises * noise, TURN.shareOfRange * rangeOf(force));

/** The rows at which the force turns, with its first and last extremes. */
export const forceTurns = (force: Float64Array, noise: number) => reversals(force, turnSize(force, noise));

/**
 * Cuts a record into load cycles, each from one low point over a peak to the next. A dip in which the displacement
 * goes on rising is a slip or a crack, not an unloading, and stays within its cycle. So does a slight unloading.
 */
export function splitCycles(record: LoadRecord): LoadRecord[] {
  const force = outlineOf(record.force, record.noise.force);
  const displacement = outlineOf(record.displacement, record.noise.displacement);
  const [leastForce, greatestForce] = extent(force);
  const forceRange = greatestForce - leastForce;
  const turnForce = turnSize(force, record.noise.force);
  const turns = reversals(force, turnForce);
  if (force[turns[0]] > force[turns[1]]) turns.shift();
  if (turns.length < 2) return [];

  // In the slack the force is flat and only the displacement shows the low point, so the two are added.
  const displacementRange = rangeOf(displacement) || 1;
  const depth = force.map((value, i) => -value / forceRange - displacement[i] / displacementRange);
  const startsLoaded = force[0] - force[turns[0]] > turnForce;
  const cuts = [startsLoaded ? indexOfGreatest(depth, 0, turns[1]) : 0];
  for (let turn = 2; turn + 1 < turns.length; turn += 2) {
    const [trough, nextPeak] = [turns[turn], turns[turn + 1]];
    const peak = indexOfGreatest(force, cuts[cuts.length - 1], trough);
    const unloaded = force[peak] - force[trough] > UNLOADED_SHARE * (force[peak] - leastForce);
    if (unloaded && displacement[trough] < displacement[peak])
      cuts.push(indexOfGreatest(depth, peak, nextPeak));
  }
  return cuts.map((start, index) => sliceRecord(record, start, (cuts[index + 1] ?? force.length) + 1));
}
