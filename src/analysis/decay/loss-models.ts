import { clamp } from "../numerics/statistics.ts";
import type { Envelope, LossModel } from "./envelope.ts";
import type { Nodes } from "./nodes.ts";

/** Keeps logarithms finite where a fit overshoots the end of a decay. */
const LEAST_AMPLITUDE = 1e-5;

/** One decrement at every amplitude. The coefficient is δ times the number of cycles, which is of order one. */
export function exponentialModel({ amplitudes, stride }: Nodes): LossModel {
  const steps = amplitudes.length - 1;
  const middle = Math.ceil(steps / 2);
  return {
    guess: [(steps / middle) * Math.log(amplitudes[0] / Math.max(amplitudes[middle], 0.01 * amplitudes[0]))],
    lossFor([fall]) {
      const share = (2 * Math.tanh(fall / steps / 2)) / stride;
      return (amplitude) => share * amplitude;
    },
  };
}

export function cyclesIn({ amplitudes, stride }: Nodes): number {
  return ((amplitudes.length - 1) * stride) / 2;
}

/** Knots on ln A, rising. They are spread half by time and half by amplitude, since dry friction ends in a rush. */
function knotsAlong(amplitudes: number[], count: number): number[] {
  const least = 0.5 * Math.max(...amplitudes.slice(-2).map(Math.abs));
  const levels = amplitudes
    .slice(1)
    .map((amplitude, k) => Math.log(Math.max(least, (amplitude + amplitudes[k]) / 2)))
    .reverse();
  const last = levels.length - 1;
  const progress = levels.map(
    (level, k) => (k / last + (level - levels[0]) / (levels[last] - levels[0])) / 2,
  );
  return Array.from({ length: count }, (_, knot) => {
    const wanted = knot / (count - 1);
    const above = clamp(progress.findLastIndex((share) => share <= wanted) + 1, 1, last);
    const share = (wanted - progress[above - 1]) / (progress[above] - progress[above - 1]);
    return levels[above - 1] + share * (levels[above] - levels[above - 1]);
  });
}

/** Any shape: a broken line on logarithmic axes through `count` knots, starting from a simpler envelope. */
export function brokenLineModel(simpler: Envelope, count: number): LossModel {
  const knots = knotsAlong(simpler.amplitudes, count);
  const simplerLoss = simpler.model.lossFor(simpler.coefficients);
  return {
    guess: knots.map((knot) => Math.log(simplerLoss(Math.exp(knot)))),
    lossFor: (logLosses) => (amplitude) => {
      const level = Math.max(Math.log(Math.max(amplitude, LEAST_AMPLITUDE)), knots[0] - 1);
      let above = 1;
      while (above < count - 1 && knots[above] < level) above++;
      const share = (level - knots[above - 1]) / (knots[above] - knots[above - 1]);
      return Math.exp(logLosses[above - 1] + share * (logLosses[above] - logLosses[above - 1]));
    },
  };
}
