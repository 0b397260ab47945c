import type { Measured } from "../../../../core/measured.ts";
import { clamp, median } from "../../../numerics/statistics.ts";
import { fitBackbone } from "./backbone.ts";
import type { Envelope } from "./envelope.ts";
import { fitExponential } from "./free-envelope.ts";
import { cyclesIn, type Nodes } from "./nodes.ts";
import type { SmoothDecay } from "./smooth-decay.ts";

export interface Means {
  frequencyHz: Measured;
  logDecrement: Measured;
}

/** Turning points that lie five uncertainties from the exponential are plainly on another curve. */
const FAR_CHI_SQUARED = 25;

export function decrementOf(exponential: Envelope, nodes: Nodes, excess: number): Measured {
  return exponential.measure(({ coefficients }) => coefficients[0] / cyclesIn(nodes), excess);
}

/** From the usable nodes before `end`, all weighted alike but the one that a fractional `end` cuts. */
function evenMeans({ nodes, smooth }: SmoothDecay, end: number, excess: number): Means | undefined {
  const typical = median(nodes.weights.filter((weight) => weight > 0));
  const weights = nodes.weights.map((weight, node) => (weight > 0 ? typical * clamp(end - node, 0, 1) : 0));
  const even = { ...nodes, weights, usableCount: weights.filter((weight) => weight > 0).length };
  const [exponential, backbone] = [fitExponential(even), fitBackbone(even, smooth.amplitudes)];
  if (!exponential || !backbone) return undefined;
  return { frequencyHz: backbone.frequencyHz, logDecrement: decrementOf(exponential, nodes, excess) };
}

/**
 * The single figures of a decay that is plainly not exponential, and so has no one δ or frequency. They are those of
 * the best exponential with every turning point weighted alike, so that they do not depend on the noise. A little more
 * noise would hide the last turning point, so any value between those with and without it is taken as equally likely.
 */
export function meansOfCurvedDecay(decay: SmoothDecay, excess: number): Means | undefined {
  const { nodes, exponential } = decay;
  if (exponential.chiSquared <= FAR_CHI_SQUARED * nodes.usableCount) return undefined;
  const last = nodes.weights.findLastIndex((weight) => weight > 0);
  // A last point that only just stands out fades in, so that the figures do not jump when it is found.
  const end = last + (nodes.stride === 1 ? decay.trace.lastWeight : 1);
  const [whole, shorter] = [end, end - 1].map((each) => evenMeans(decay, each, excess));
  if (!whole || !shorter) return whole;
  const withDoubt = (figure: keyof Means) => {
    const { value, u } = whole[figure];
    return { value, u: Math.hypot(u, (shorter[figure].value - value) / Math.sqrt(12)) };
  };
  return { frequencyHz: withDoubt("frequencyHz"), logDecrement: withDoubt("logDecrement") };
}
