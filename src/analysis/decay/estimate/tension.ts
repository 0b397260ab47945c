import type { Measured } from "../../../core/measured.ts";
import { sum } from "../../numerics/statistics.ts";
import type { Isolated } from "../candidates/candidates.ts";
import { sideOf } from "./envelope/nodes.ts";
import { smoothDecay } from "./envelope/smooth-decay.ts";
import { estimateFromSwings, type Estimate } from "./estimate.ts";
import { MIN_TURNING_POINTS, traceSwings, type Trace } from "./swings/trace.ts";

/** A trough is fitted to about this share of the swing beside it, so the small swings say most about F₀. */
const TROUGH_ERROR = 0.003;
/** The root of a rise is far from normal unless the rise is this many uncertainties. */
const MIN_RISE_SIGMAS = 4;

/** The span passes through straight once in each tension cycle, so every trough is F₀. */
function staticTensionOf(trace: Trace): Measured | undefined {
  const { points } = trace;
  const troughs = points.flatMap(({ value, u, usable }, k) => {
    if (sideOf(trace, k) > 0 || !usable || k === 0 || k === points.length - 1) return [];
    return { value, weight: 1 / (u ** 2 + (TROUGH_ERROR * (points[k - 1].value - value)) ** 2) };
  });
  if (troughs.length === 0) return undefined;
  const totalWeight = sum(troughs.map(({ weight }) => weight));
  const value = sum(troughs.map((trough) => trough.weight * trough.value)) / totalWeight;
  const chiSquared = sum(troughs.map((trough) => trough.weight * (trough.value - value) ** 2));
  return { value, u: Math.sqrt(Math.max(1, chiSquared / Math.max(1, troughs.length - 1)) / totalWeight) };
}

/** The transverse swings behind the tension's: each peak of F₀ + c·y² is a turning point of y, on alternate sides. */
function transverseTrace(trace: Trace, staticTension: Measured): Trace {
  const peaks = [...trace.points.keys()].filter((k) => sideOf(trace, k) > 0);
  const sunk = peaks.findIndex(
    (k) => trace.points[k].value - staticTension.value < MIN_RISE_SIGMAS * trace.points[k].u,
  );
  const kept = peaks.slice(0, sunk < 0 ? undefined : sunk);
  const amplitudes = kept.map(
    (k, turn) => (-1) ** turn * Math.sqrt(trace.points[k].value - staticTension.value),
  );
  const carried = (errorAt: (k: number) => number) =>
    Float64Array.from(kept, (k, turn) => errorAt(k) / (2 * amplitudes[turn]));
  const uncertainties = carried((k) => trace.points[k].u).map(Math.abs);
  return {
    ...trace,
    points: kept.map((k, turn) => ({
      ...trace.points[k],
      value: amplitudes[turn],
      u: uncertainties[turn],
      smoothFitU: uncertainties[turn],
      covariance: 0,
    })),
    startS: trace.points[kept[0]]?.timeS,
    endS: trace.points[kept[kept.length - 1]]?.timeS,
    lastWeight: 1,
    centres: new Float64Array(kept.length),
    sharedErrors: [
      carried(() => staticTension.u),
      ...trace.sharedErrors.map((error) => carried((k) => error[k])),
    ],
    // The samples are tension, so nothing more can be read from them about the transverse swings.
    series: { ...trace.series, values: new Float64Array(), flags: new Uint8Array() },
  };
}

/** Measures a span's transverse decay, and F₀, from its tension T = F₀ + c·y². */
export function estimateFromTension(isolated: Isolated): Estimate | undefined {
  const trace = traceSwings(isolated.series, isolated.event.toneHz, isolated.event.quantum);
  const staticTension = trace && staticTensionOf(trace);
  if (!trace || !staticTension) return undefined;
  const transverse = transverseTrace(trace, staticTension);
  const decay = transverse.points.length >= MIN_TURNING_POINTS ? smoothDecay(transverse) : undefined;
  const estimate = decay && estimateFromSwings(isolated, decay, 0);
  return estimate && { ...estimate, staticTension };
}
