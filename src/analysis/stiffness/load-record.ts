import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import { noiseOf, rangeOf, runningMean } from "./smoothing.ts";

/** Force and displacement on one time base, in any units, with any signs and offsets. A missing value is NaN. */
export interface LoadTest {
  timeS: Float64Array;
  displacement: Float64Array;
  force: Float64Array;
}

/** A load test with no holes or spikes, turned so that both channels rise as the specimen is loaded. */
export interface LoadRecord extends LoadTest {
  noise: Noise;
}

/** Standard deviations. */
export interface Noise {
  displacement: number;
  force: number;
}

/** The first and last samples have one neighbour, and may rightly jump across slack, so they must stand off further. */
const SPIKE = { noises: 7, steps: 3, shareOfRange: 0.005, shareAtEnds: 0.5 };
/** A force within this share of its range from zero is taken for "no load". */
const NEAR_ZERO = 0.1;
/** A channel is smoothed until its noise is this share of its range, for finding the shape of the test. */
const OUTLINE_NOISE = 0.005;
const MAX_OUTLINE_REACH = 10;

function select(test: LoadTest, isKept: (index: number) => boolean): LoadTest {
  const keep = (values: Float64Array) => values.filter((_, index) => isKept(index));
  return { timeS: keep(test.timeS), displacement: keep(test.displacement), force: keep(test.force) };
}

export function sliceRecord(record: LoadRecord, start: number, end: number): LoadRecord {
  const [timeS, displacement, force] = [record.timeS, record.displacement, record.force].map((values) =>
    values.subarray(start, end),
  );
  return { ...record, timeS, displacement, force };
}

/** The least change that the channel shows, which is one count if it is quantised. */
function leastStep(values: Float64Array): number {
  return extent(values.subarray(1).map((value, i) => Math.abs(value - values[i]) || NaN))[0];
}

/** A spike stands off from both neighbours by far more than the noise and the steps around it. */
export function spikeFinder(values: Float64Array): (index: number) => boolean {
  const range = rangeOf(values);
  const margin = Math.max(
    SPIKE.noises * noiseOf(values),
    SPIKE.shareOfRange * range,
    SPIKE.steps * leastStep(values),
  );
  const last = values.length - 1;
  const stepAt = (from: number) => (from < 0 || from >= last ? 0 : Math.abs(values[from + 1] - values[from]));
  return (index) => {
    const overBefore = values[index] - values[index === 0 ? 1 : index - 1];
    const overAfter = values[index] - values[index === last ? index - 1 : index + 1];
    const atEnd = index === 0 || index === last;
    const limit =
      (atEnd ? SPIKE.shareAtEnds * range : margin) +
      SPIKE.steps * Math.max(stepAt(index - 2), stepAt(index + 1));
    return overBefore * overAfter > 0 && Math.min(Math.abs(overBefore), Math.abs(overAfter)) > limit;
  };
}

/** The channel with its noise smoothed away. */
export function outlineOf(values: Float64Array, noise: number): Float64Array {
  const count = (noise / (OUTLINE_NOISE * rangeOf(values))) ** 2;
  const reach = Math.floor(Math.min(count / 2, MAX_OUTLINE_REACH, values.length / 50));
  return reach > 0 ? runningMean(values, reach) : values;
}

/** +1 if loading raises the reading, −1 if it lowers it, as compression does on many machines. */
function loadingSign(force: Float64Array): number {
  const [least, greatest] = extent(force);
  const range = greatest - least;
  const awayFromZero = greatest + least >= 0 ? 1 : -1;
  const levelAt = (index: number) => (force[index] - least) / range;
  const [startLevel, endLevel] = [levelAt(0), levelAt(force.length - 1)];
  const reachesZero = Math.min(Math.abs(least), Math.abs(greatest)) < NEAR_ZERO * range;
  const onlyUnloads = least * greatest > 0 && Math.abs(endLevel - startLevel) > 0.5;
  if (reachesZero || onlyUnloads || Math.abs(startLevel - 0.5) < 0.25) return awayFromZero;
  return startLevel < 0.5 ? 1 : -1;
}

/** The way that the displacement went while the force rose to its peak, or fell from it if it starts there. */
function yieldingSign(displacement: Float64Array, force: Float64Array): number {
  const peak = indexOfGreatest(force);
  const middle = force[peak] - rangeOf(force) / 2;
  const before = force.findLastIndex((value, index) => index < peak && value <= middle);
  const low = before >= 0 ? before : force.findIndex((value) => value <= middle);
  return displacement[peak] >= displacement[low] ? 1 : -1;
}

export function prepareRecord(test: LoadTest): { record: LoadRecord; warnings: Warning[] } {
  const whole = select(test, (index) => Number.isFinite(test.displacement[index] + test.force[index]));
  const spikeFinders = [whole.displacement, whole.force].map(spikeFinder);
  const clean = select(whole, (index) => !spikeFinders.some((isSpike) => isSpike(index)));
  const noise = { displacement: noiseOf(clean.displacement), force: noiseOf(clean.force) };

  const forceSign = loadingSign(outlineOf(clean.force, noise.force));
  const force = clean.force.map((value) => forceSign * value);
  const displacementSign = yieldingSign(clean.displacement, outlineOf(force, noise.force));
  const displacement = clean.displacement.map((value) => displacementSign * value);

  const leftOut = (code: string, count: number, what: string) =>
    count > 0 ? [{ code, message: `Left out ${counted(count, "sample")} with ${what}.` }] : [];
  return {
    record: { timeS: clean.timeS, displacement, force, noise },
    warnings: [
      ...leftOut("missing-values", test.force.length - whole.force.length, "no force or no displacement"),
      ...leftOut("spikes", whole.force.length - clean.force.length, "a lone spike"),
    ],
  };
}
