import type { Random } from "./random.ts";

/** A sensor and its converter. Quantities are in SI units. */
export interface Sensor {
  name: string;
  perCount: number;
  /** Standard deviation of its white noise. */
  noise: number;
  /** Its resolution, if that is coarser than a count. */
  bits?: number;
  /** What it reads of nothing. */
  zeroCount?: number;
  /** Of a converter that may be slower than the sampling, which then repeats its latest reading. */
  rateHz?: number;
  /** It is the rig's force gauge. Any other sensor reads the plant's motion, unless it has `read`. */
  readsForce?: boolean;
  read?(): number;
}

/** Every simulated converter sends 16 bits. */
export const CONVERTER_BITS = 16;
export const COUNT_RANGE = { minCount: -32768, maxCount: 32767 };

/** The same sensor with its noise multiplied. */
export function noisier(sensor: Sensor, factor: number): Sensor {
  return { ...sensor, noise: sensor.noise * factor };
}

/** What the converter reads: with noise, rounded, and saturating at the ends of its range. */
export function readCount(sensor: Sensor, quantity: number, random: Random): number {
  const countsPerStep = 1 << (CONVERTER_BITS - (sensor.bits ?? CONVERTER_BITS));
  const steps = (quantity + sensor.noise * random.normal()) / (sensor.perCount * countsPerStep);
  const count = Math.round(steps) * countsPerStep + (sensor.zeroCount ?? 0);
  return Math.max(COUNT_RANGE.minCount, Math.min(COUNT_RANGE.maxCount, count)) | 0;
}
