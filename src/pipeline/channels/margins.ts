import { settlingS } from "../../analysis/numerics/filters.ts";
import type { Rig } from "../../rig/rig-schema.ts";

/** Two readings of a converter that gives ten a second, and to spare. */
const READINGS_S = 0.25;
/** A result waits no longer for a filter, and a rig that keeps only its runs keeps no more around them. */
const MAX_SETTLING_S = 1.5;

/**
 * How far a run's samples must reach beyond each of its ends for all its channels to be aligned up to that end.
 * It comes from the rig file alone, so that it is the same however the samples were batched.
 */
export function alignmentMarginS({ channels, devices = [] }: Rig): number {
  const isPlain = channels.every(({ delayMs, skewUs, filters }) => !delayMs && !skewUs && !filters?.length);
  if (isPlain && devices.length === 0) return 0;
  const shiftsS = channels.map(({ delayMs = 0, skewUs }) => Math.abs(delayMs / 1e3 - skewUs / 1e6));
  const filtersS = channels.flatMap(({ filters = [] }) => filters.map(settlingS));
  // A converter's filter reaches back twice as far as it delays.
  return READINGS_S + 2 * Math.max(...shiftsS) + Math.min(MAX_SETTLING_S, Math.max(0, ...filtersS));
}
