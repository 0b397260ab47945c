import type { Measured } from "../../core/measured.ts";
import type { Signal } from "../../core/recording.ts";
import { mean, standardDeviation, sum } from "../numerics/statistics.ts";
import { describeDecay } from "./describe.ts";
import type { Event } from "./events.ts";
import type { Search } from "./isolate.ts";
import { refusalOf } from "./judge.ts";
import { sideOf } from "./nodes.ts";
import { pool } from "./pooled.ts";
import type { Refusal } from "./refusals.ts";
import { searchSignal } from "./search.ts";
import { smoothDecay } from "./smooth-decay.ts";
import { traceSwings, type Trace } from "./trace.ts";
import type { Decay, DecayAnalysis, DecayOptions } from "./types.ts";
import { decayWarnings } from "./warnings.ts";

/** A trough is fitted to about this share of the swing beside it, so the small swings say most about F₀. */
const TROUGH_ERROR = 0.003;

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
  const sunk = peaks.findIndex((k) => trace.points[k].value - staticTension.value < 4 * trace.points[k].u);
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
      pooledU: uncertainties[turn],
      covariance: 0,
    })),
    sharedErrors: [
      carried(() => staticTension.u),
      ...trace.sharedErrors.map((error) => carried((k) => error[k])),
    ],
    // The samples are tension, so nothing more can be read from them about the transverse swings.
    series: { ...trace.series, values: new Float64Array(), flags: new Uint8Array() },
  };
}

function analyseEvent(event: Event, search: Search, tensions: Measured[]): Decay | Refusal {
  const trace = traceSwings(event.series, search.toneHz, search.quantum);
  const staticTension = trace && staticTensionOf(trace);
  if (!trace || !staticTension) return "noise";
  const transverse = transverseTrace(trace, staticTension);
  const smooth = transverse.points.length >= 3 ? smoothDecay(transverse, 0) : undefined;
  const pooled = smooth && pool(smooth);
  if (!smooth || !pooled) return "noise";
  const refusal = refusalOf(smooth, pooled, 0);
  if (refusal) return refusal;
  tensions.push(staticTension);
  const decay = describeDecay(smooth, pooled, [], search.clockRelativeU);
  const evidence = {
    series: event.series,
    unexplained: 0,
    revives: false,
    disturbed: trace.disturbed,
    others: [],
  };
  return { ...decay, warnings: decayWarnings(decay, evidence) };
}

/**
 * The transverse decays of a span, from a gauge that reads its tension T = F₀ + c·y². Amplitudes and turning points
 * are ±√(T − F₀), which is proportional to y. Frequencies, and the band, are transverse: half those of the tension.
 * `staticTension` is F₀; over several decays it is their mean, and their spread counts in its uncertainty.
 */
export function analyseTensionDecays(
  tension: Signal,
  options: DecayOptions = {},
): DecayAnalysis & { staticTension?: Measured } {
  const tensions: Measured[] = [];
  const bandHz =
    options.bandHz && ([2 * options.bandHz[0], 2 * options.bandHz[1]] satisfies [number, number]);
  const analysis = searchSignal(tension, { ...options, bandHz }, (event, search) =>
    analyseEvent(event, search, tensions),
  );
  if (tensions.length === 0) return analysis;
  const values = tensions.map(({ value }) => value);
  const u = Math.max(mean(tensions.map((each) => each.u)), standardDeviation(values) || 0);
  return { ...analysis, staticTension: { value: mean(values), u } };
}
