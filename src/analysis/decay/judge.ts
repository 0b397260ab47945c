import { detrended } from "../numerics/fourier.ts";
import { sumOfSquares } from "../numerics/statistics.ts";
import { averaged } from "./resample.ts";
import type { Pooled } from "./pooled.ts";
import type { Refusal } from "./refusals.ts";
import { indexAt, slice } from "./series.ts";
import type { SmoothDecay } from "./smooth-decay.ts";

/** The amplitude of each cycle: those that were traced, then as many again of what follows. */
function cycleAmplitudes({ trace }: SmoothDecay): number[] {
  const { points, series, disturbed } = trace;
  const amplitudes: number[] = [];
  for (let k = 1; k + 1 < points.length; k += 2) {
    const usable = points[k - 1].usable && points[k].usable && points[k + 1].usable;
    if (usable)
      amplitudes.push(Math.abs(points[k - 1].value - 2 * points[k].value + points[k + 1].value) / 4);
  }
  const last = points[points.length - 1].timeS;
  const perCycle = (last - points[points.length - 3].timeS) / series.stepS;
  const factor = Math.max(1, Math.floor(perCycle / 8));
  const { values } = averaged(slice(series, indexAt(series, last)), factor);
  const length = Math.round((2 * perCycle) / factor);
  const end = disturbed ? 0 : Math.min(values.length, length * Math.max(10, points.length));
  for (let start = 0; start + length <= end; start += length) {
    const variance = sumOfSquares(detrended(values.subarray(start, start + length))) / length;
    amplitudes.push(Math.sqrt(2 * Math.max(0, variance - (3 * trace.noiseVariance) / factor)));
  }
  return amplitudes;
}

/** The greatest gain in amplitude after a fall, beyond the noise, as a share of the first amplitude. */
export function revival(decay: SmoothDecay): number {
  const amplitudes = cycleAmplitudes(decay);
  const noise = 5 * decay.trace.points[decay.trace.points.length - 2].u;
  let least = Infinity;
  let gain = 0;
  for (const amplitude of amplitudes) {
    least = Math.min(least, amplitude);
    gain = Math.max(gain, amplitude - 1.05 * least - noise);
  }
  return gain / amplitudes[0] || 0;
}

/** Why a run of swings is not a free decay, if it is not. Noise can fake a few swings, but not clean ones that stay down. */
export function refusalOf(decay: SmoothDecay, pooled: Pooled, unexplained: number): Refusal | undefined {
  const { trace, nodes, amplitudes } = decay;
  const count = trace.points.length;
  const { value, u } = pooled.logDecrement;
  const fall = (value * (count - 1)) / 2;
  if (count < 12) {
    const isSunk =
      amplitudes[0] < 14 * trace.points[1].u || nodes.amplitudes[2] * nodes.scale < 2 * trace.points[2].u;
    if (isSunk || unexplained > 0.004 * 2 ** (count - 3) || unexplained > 0.15) return "noise";
  }
  if (revival(decay) > 0.5) return "beats";
  if (!(value > 4 * u && fall > 0.01))
    return revival(decay) > 0.1 ? "beats" : count < 8 && fall > 0.3 ? "noise" : "steady";
  return undefined;
}
