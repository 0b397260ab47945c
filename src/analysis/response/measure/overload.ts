import { flagsWithClipping } from "../../decay/condition/clipping.ts";
import { quantumOf } from "../../decay/signal/noise.ts";
import { CLIPPED } from "../../numerics/series.ts";
import { extent } from "../../numerics/statistics.ts";
import type { Blows, Pulse } from "./pulses.ts";
import type { Sensor } from "./record.ts";

/** A half sine spends 13 % of its upper half within 1 % of its peak, and 23 % within 3 %. A clipped one, this share. */
const FLAT_TOP = { depth: 0.01, maxDepth: 0.03, share: 0.4, samples: 3 };
/** Two samples of a round peak are equal by chance unless the converter's steps are finer than this share of it. */
const FINE_QUANTUM = 2e-4;
/** Flat tops are looked for in swings down to this many a record. */
const SLOWEST_SWINGS = 20;

const reaches = ({ clipAt }: Sensor, value: number) => !!clipAt && (value <= clipAt[0] || value >= clipAt[1]);

/** Whether the hammer ran out of range: by its known limits, or else by a flat top between sloping sides. */
export function isPulseClipped(force: Sensor, { windowed, sign, noise }: Blows, pulse: Pulse): boolean {
  const { start, end, peakAt, height } = pulse;
  if (reaches(force, force.values[peakAt])) return true;
  const shares = Array.from(windowed.subarray(start, end), (value) => (sign * value) / height);
  const above = (share: number) => shares.filter((value) => value >= share).length;
  const depth = Math.min(FLAT_TOP.maxDepth, Math.max(FLAT_TOP.depth, (4 * noise) / height));
  const [equal, top] = [above(1), above(1 - depth)];
  if (top === above(Math.max(depth, (4 * noise) / height))) return false;
  if (top >= FLAT_TOP.samples && top >= FLAT_TOP.share * above(0.5)) return true;
  if (equal < 2 || !extent(force.values).includes(force.values[peakAt])) return false;
  return noise > 0 && quantumOf(force) < (equal > 2 ? depth / equal : FINE_QUANTUM) * height;
}

const MIN_FLAT_RUN = 3;
/** No flat top wanders further from its limit than this share of the range. */
const NEAR_LIMIT = 0.005;

/** A quick look, which clears most signals: how many samples lie at one end of the range, and how many in a row. */
function crowdingOf({ values }: Sensor): { count: number; run: number } {
  const [least, greatest] = extent(values);
  const [low, high] = [least, greatest].map((end) => end + NEAR_LIMIT * (least + greatest - 2 * end));
  const crowding = { count: 0, run: 0 };
  for (let i = 0, run = 0, lows = 0, highs = 0; i < values.length; i++) {
    run = values[i] <= low || values[i] >= high ? run + 1 : 0;
    if (run === 0) continue;
    crowding.count = Math.max(crowding.count, values[i] <= low ? ++lows : ++highs);
    crowding.run = Math.max(crowding.run, run);
  }
  return crowding;
}

/** The samples at which a swinging signal ran out of range. */
export function clippedSamples(sensor: Sensor): number[] {
  if (!sensor.clipAt && crowdingOf(sensor).count < MIN_FLAT_RUN) return [];
  const toneHz = SLOWEST_SWINGS / (sensor.values.length * sensor.stepS);
  const flags = flagsWithClipping(sensor, toneHz, quantumOf(sensor), sensor.clipAt);
  const clipped: number[] = [];
  for (let at = flags.indexOf(CLIPPED); at >= 0; at = flags.indexOf(CLIPPED, at + 1)) clipped.push(at);
  return clipped;
}

/** A sine that keeps step with the samples repeats its peak exactly, so only samples in a row count. */
export function isSineClipped(sensor: Sensor): boolean {
  if (!sensor.clipAt && crowdingOf(sensor).run < MIN_FLAT_RUN) return false;
  const clipped = clippedSamples(sensor);
  const isFlat = (at: number, index: number) => clipped[index + MIN_FLAT_RUN - 1] === at + MIN_FLAT_RUN - 1;
  return clipped.some((at, index) => reaches(sensor, sensor.values[at]) || isFlat(at, index));
}
