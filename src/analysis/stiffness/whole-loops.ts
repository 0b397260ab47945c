import { fitLinear } from "../numerics/least-squares.ts";
import { extent, mean, median, standardised, sum } from "../numerics/statistics.ts";
import { outlineOf, type LoadRecord } from "./load-record.ts";
import { loopArea } from "./loop-energy.ts";
import { noiseBetweenBends, rangeOf } from "./smoothing.ts";
import { splitLoops, type SplitLoops } from "./split-loops.ts";

/** A force within this share of its range from zero is no load, and a level this near an end of the swing is at it. */
const NEAR = 0.05;
/** Up to this share of the greatest load, a low point may be the preload that keeps a contact closed. */
const MAX_PRELOAD = 0.25;
/**
 * How far the force at mid-stroke lies below the chord, over its range. For a Hertz contact that is 0.146 from no load,
 * 0.056 from a quarter of the load and 0.015 from 70 %. A loop that is alike at both ends has none.
 */
const SAG = { fromNoLoad: 0.08, fromPreload: 0.015 };
/** A rest stays in the narrow band for most of the time that it stays in the wide one. A sine's trough does so for half. */
const REST = { narrowShare: 0.02, wideShare: 0.08, minRatio: 0.65 };

function sagOf({ displacement, force }: LoadRecord): number {
  const [least, greatest] = extent(displacement);
  const along = displacement.map((value) => (2 * value - least - greatest) / (greatest - least));
  const fit = fitLinear([along.map(() => 1), along, along.map((at) => at * at)], force);
  return fit ? fit.parameters[2] / rangeOf(force) : 0;
}

/** Whether the record begins with both channels at their low end, and whether it rests there. */
function beginning({ displacement, force, noise }: LoadRecord): "mid-swing" | "low" | "at-rest" {
  const levels = [outlineOf(displacement, noise.displacement), outlineOf(force, noise.force)].map(
    (values) => {
      const [least, greatest] = extent(values);
      return values.map((value) => (value - least) / (greatest - least));
    },
  );
  const [travel, load] = levels;
  if (load[0] > NEAR || Math.min(travel[0], 1 - travel[0]) > MAX_PRELOAD) return "mid-swing";
  const rowsWithin = (values: Float64Array, share: number) =>
    values.findIndex((value) => Math.abs(value - values[0]) > share);
  const still = Math.min(...levels.map((values) => rowsWithin(values, REST.narrowShare))) - 1;
  return still > REST.minRatio * rowsWithin(travel, REST.wideShare) ? "at-rest" : "low";
}

/**
 * Whether the force truly changes sign. A test that begins at its lowest reading, and rests there or shows a contact's
 * toe, only has an offset.
 */
export function reverses(record: LoadRecord): boolean {
  const [least, greatest] = extent(outlineOf(record.force, record.noise.force));
  if (!(Math.min(-least, greatest) > NEAR * (greatest - least))) return false;
  const start = beginning(record);
  return start === "mid-swing" || (start === "low" && sagOf(record) < SAG.fromNoLoad);
}

/** Whether loops that never unload swing about one mean, and are no preloaded contact, or steps on the way to a far greater load. */
function swingAboutMean(first: LoadRecord, loops: LoadRecord[]): boolean {
  const ranges = loops.map(({ force, noise }) => extent(outlineOf(force, noise.force)));
  const preload = median(ranges.map(([least, greatest]) => least / greatest));
  const start = beginning(first);
  // A force that is negative throughout has a ratio above one.
  if (!(preload > NEAR) || (start === "at-rest" && first.force[0] > ranges[0][0] - NEAR * ranges[0][1]))
    return false;
  const [, greatestInLoops] = extent(ranges.map(([, greatest]) => greatest));
  if (extent(first.force)[1] - greatestInLoops > ranges[0][1] - ranges[0][0]) return false;
  const isRampedTo = first.force[0] < ranges[0][0] - (ranges[0][1] - ranges[0][0]) / 4;
  const repeats = ranges.slice(1).filter(([least, greatest], index) => {
    const middle = (ranges[index][0] + ranges[index][1]) / 2;
    return least < middle && middle < greatest;
  });
  if (isRampedTo && repeats.length < loops.length / 2) return false;
  const mayBePreloaded = preload <= MAX_PRELOAD || (start === "low" && loops.length === 1);
  return median(loops.map(sagOf)) < (mayBePreloaded ? SAG.fromPreload : SAG.fromNoLoad);
}

/**
 * −1 if the displacement is counted against the force. In a thin loop the two must rise together. In one of friction
 * they hardly follow each other, but the loop must take in energy. The larger of the two parts decides.
 */
function displacementSign(loops: LoadRecord[]): number {
  const parts = loops.map((loop) => {
    const [position, load] = [loop.displacement, loop.force].map(standardised);
    const inPhase = mean(position.map((value, i) => value * load[i]));
    return [inPhase || 0, loopArea(position, load, loop.noise).value / (2 * Math.PI) || 0];
  });
  const [inPhase, quadrature] = [0, 1].map((part) => sum(parts.map((both) => both[part])));
  return Math.sign(Math.abs(inPhase) > Math.abs(quadrature) ? inPhase : quadrature);
}

/** The closed loops of a test that goes through zero or swings about a mean load. A one-sided test has none. */
export function wholeLoops(blocks: LoadRecord[]): SplitLoops {
  const split = blocks.map((block) => {
    const noise = {
      displacement: noiseBetweenBends(block.displacement),
      force: noiseBetweenBends(block.force),
    };
    return splitLoops({ ...block, noise });
  });
  const loops = split.flatMap((block) => block.loops);
  const isWhole = loops.length > 0 && (reverses(blocks[0]) || swingAboutMean(blocks[0], loops));
  if (!isWhole) return { loops: [], hasRemainder: false };
  const sign = displacementSign(loops);
  return {
    loops: loops.map((loop) => ({ ...loop, displacement: loop.displacement.map((value) => sign * value) })),
    hasRemainder: split.some(({ hasRemainder }) => hasRemainder),
  };
}
