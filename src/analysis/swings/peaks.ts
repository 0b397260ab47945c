import type { Measured } from "../../core/measured.ts";
import { indexAtTime, type Signal } from "../../core/recording.ts";
import { fitLinear, propagate } from "../numerics/least-squares.ts";
import { dot, extent, median } from "../numerics/statistics.ts";

export interface Peak extends Measured {
  timeS: number;
}

/** A quartic follows a swing over this share of the time to the next extreme, to either side, within 0.02 %. */
const REACH = 0.33;
/** With few samples it may reach this far. It then misses each swing by the same small share, which cancels in ψ. */
const MAX_REACH = 0.6;
const DEGREE = 4;
const MIN_SAMPLES = DEGREE + 3;

function fitAround({ timeS, values }: Signal, atS: number, reachS: number) {
  const rows = [];
  for (let row = indexAtTime(timeS, atS - reachS); timeS[row] <= atS + reachS; row++) {
    if (Number.isFinite(values[row])) rows.push(row);
  }
  const offsets = rows.map((row) => (timeS[row] - atS) / reachS);
  const powers = Array.from({ length: DEGREE + 1 }, (_, power) => power);
  const fit =
    rows.length >= MIN_SAMPLES &&
    fitLinear(
      powers.map((power) => offsets.map((offset) => offset ** power)),
      rows.map((row) => values[row]),
    );
  if (!fit) return undefined;
  // One step of Newton's method from the given time reaches the extreme.
  const shift = Math.max(-0.5, Math.min(0.5, -fit.parameters[1] / (2 * fit.parameters[2]))) || 0;
  const terms = powers.map((power) => shift ** power);
  return {
    timeS: atS + shift * reachS,
    value: dot(terms, fit.parameters),
    gain: Math.sqrt(propagate(fit.covariance, terms)),
    variance: fit.misfit / (rows.length - DEGREE - 1),
  };
}

/**
 * The signal's own extreme near each of the given times, from a local polynomial (Savitzky and Golay, 1964), which
 * assumes no shape of swing. `share` narrows the fit for a signal with more extremes than are given.
 * Absent where a peak has too few samples.
 */
export function peaksNear(signal: Signal, timesS: number[], share = 1): Peak[] | undefined {
  const { timeS } = signal;
  const sampleS = (timeS[timeS.length - 1] - timeS[0]) / (timeS.length - 1);
  const fits = timesS.flatMap((atS, k) => {
    const stepS = Math.min(atS - (timesS[k - 1] ?? -Infinity), (timesS[k + 1] ?? Infinity) - atS);
    const reachS = Math.min(
      share * MAX_REACH * stepS,
      Math.max(share * REACH * stepS, ((MIN_SAMPLES + 0.1) / 2) * sampleS),
    );
    return fitAround(signal, atS, reachS) ?? [];
  });
  if (fits.length < timesS.length) return undefined;
  // The median leaves out the first peaks, whose shape a kink spoils.
  const noise = Math.sqrt(median(fits.map(({ variance }) => variance)));
  return fits.map(({ timeS, value, gain }) => ({ timeS, value, u: gain * noise }));
}

/** A stretch is level if it ranges over less than this share of the whole signal. */
const LEVEL_SHARE = 0.03;

/** The value at which a signal stands still between two times, if it does. */
export function levelBetween({ timeS, values }: Signal, fromS: number, toS: number): number | undefined {
  const part = values.subarray(indexAtTime(timeS, fromS), indexAtTime(timeS, toS)).filter(Number.isFinite);
  const [[low, high], [min, max]] = [extent(part), extent(values)];
  return part.length > 2 && high - low < LEVEL_SHARE * (max - min) ? median(part) : undefined;
}
