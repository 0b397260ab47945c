import { mean, median } from "../../../numerics/statistics.ts";
import { smoothed } from "../../signal/resample.ts";
import type { Trace } from "../swings/trace.ts";

/** A trace's amplitudes, ready for smooth fits. In a long decay each node is the mean of several turning points. */
export interface Nodes {
  /** Half cycles from one node to the next. */
  stride: number;
  /** Turning points in each. */
  pointsPerNode: number;
  /** In the signal's unit. The amplitudes are shares of it. */
  scale: number;
  /** A first estimate of the centre at each turning point, from which the amplitudes count. */
  centres: Float64Array;
  amplitudes: number[];
  timesS: number[];
  timeVariancesS2: number[];
  /** One over the standard uncertainty of the amplitude; zero where it is unusable. */
  weights: number[];
  usableCount: number;
  /** Ways in which the centre may yet be off, as the change that each makes to the amplitudes. */
  centreTerms: number[][];
  sharedErrors: number[][];
}

const MAX_NODES = 100;
/** Up to this many turning points share one centre, with a drift. In a longer decay it follows their running mean. */
const MAX_WITH_ONE_CENTRE = 40;
const CENTRE_WINDOW = 13;

/** 1 at a peak and −1 at a trough. */
export function sideOf({ points }: Trace, index: number): number {
  return points[0].value > points[1].value === (index % 2 === 0) ? 1 : -1;
}

function firstCentres({ points }: Trace): Float64Array {
  const middles = new Float64Array(points.length - 2).map(
    (_, k) => (points[k].value + 2 * points[k + 1].value + points[k + 2].value) / 4,
  );
  if (points.length <= MAX_WITH_ONE_CENTRE) return new Float64Array(points.length).fill(median(middles));
  const running = smoothed(middles, CENTRE_WINDOW);
  const edge = CENTRE_WINDOW >> 1;
  const last = running.length - 1 - edge;
  const slopeFrom = (k: number) => (running[k + CENTRE_WINDOW + 1] - running[k]) / (CENTRE_WINDOW + 1);
  return new Float64Array(points.length).map((_, k) => {
    if (k - 1 < edge) return running[edge] + (k - 1 - edge) * slopeFrom(edge);
    return k - 1 > last
      ? running[last] + (k - 1 - last) * slopeFrom(last - CENTRE_WINDOW - 1)
      : running[k - 1];
  });
}

export function nodesOf(trace: Trace): Nodes {
  const { points } = trace;
  const centres = trace.centres ?? firstCentres(trace);
  const pointsPerNode = points.length <= MAX_NODES ? 1 : 2 * Math.ceil(points.length / (2 * MAX_NODES));
  const count = Math.floor(points.length / pointsPerNode);
  const scale = Math.abs(points[0].value - points[1].value) / 2;
  const blockMeans = (valueAt: (k: number) => number) =>
    Array.from({ length: count }, (_, node) => {
      let total = 0;
      for (let k = node * pointsPerNode; k < (node + 1) * pointsPerNode; k++) total += valueAt(k);
      return total / pointsPerNode;
    });
  const variances = blockMeans((k) =>
    points[k].usable ? points[k].smoothFitU ** 2 / pointsPerNode : Infinity,
  );
  const weights = variances.map((variance) => scale / Math.sqrt(variance));
  const fitsCentre = !trace.centres && points.length <= MAX_WITH_ONE_CENTRE;
  return {
    stride: pointsPerNode * trace.stride,
    pointsPerNode,
    scale,
    centres,
    amplitudes: blockMeans((k) => (sideOf(trace, k) * (points[k].value - centres[k])) / scale),
    timesS: blockMeans((k) => points[k].timeS),
    timeVariancesS2: blockMeans((k) => points[k].timeVarianceS2 / pointsPerNode),
    weights,
    usableCount: weights.filter((weight) => weight > 0).length,
    centreTerms: fitsCentre ? [blockMeans((k) => sideOf(trace, k))] : [],
    sharedErrors: trace.sharedErrors.map((error) => blockMeans((k) => (sideOf(trace, k) * error[k]) / scale)),
  };
}

/** A centre that drifts, and one that moves with the square of the amplitude, as with a lopsided spring or sensor. */
export function movingCentreTerms({ centreTerms, amplitudes, timesS }: Nodes): number[][] {
  if (centreTerms.length === 0) return [];
  const [sides] = centreTerms;
  const [middleS, spanS] = [mean(timesS), timesS[timesS.length - 1] - timesS[0]];
  return [
    sides.map((side, k) => (side * (timesS[k] - middleS)) / spanS),
    sides.map((side, k) => side * amplitudes[k] ** 2),
  ];
}

export function cyclesIn({ amplitudes, stride }: Nodes): number {
  return ((amplitudes.length - 1) * stride) / 2;
}
