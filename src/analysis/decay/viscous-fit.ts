import { agree } from "../../core/measured.ts";
import {
  fitSines,
  measureSine,
  projectedSine,
  residualOf,
  startedEarlier,
  valueOf,
  type DampedSine,
  type SinesFit,
} from "./damped-sines.ts";
import type { Means } from "./means.ts";
import { varianceNear } from "./noise.ts";
import type { Pooled } from "./pooled.ts";
import { thinned } from "./resample.ts";
import { GOOD, indexAt, slice, type Series } from "./series.ts";
import type { Trace } from "./trace.ts";

/** The rest after the swings fixes the level, which a heavy damping is sensitive to. This is how much is used. */
const REST_CYCLES = 12;
const DRIFT_GAIN = 9;
const AGREEMENT_SIGMAS = 5;

/** How many samples before `start` still follow the fit, up to the release or the strike. */
function samplesBefore(
  series: Series,
  start: number,
  fit: SinesFit,
  origin: number,
  allowance: number,
): number {
  const [sine] = fit.sines;
  let [best, bestGain, gain] = [0, 0, 0];
  for (let back = 1; back <= Math.min(start, (3 * Math.PI) / sine.turn); back++) {
    const n = start - back - origin;
    const residual = series.values[start - back] - fit.level - fit.slope * n - valueOf(sine, n);
    if (series.flags[start - back] === GOOD) gain += allowance ** 2 - residual ** 2;
    if (gain > bestGain) [best, bestGain] = [back, gain];
  }
  return withoutHold(best, startedEarlier(sine, origin - start));
}

/** A hold joins the decay smoothly at its first peak, so the samples just before that peak fit, yet are not part of it. */
function withoutHold(back: number, { cosine, sine, decay, turn }: DampedSine): number {
  const peakPhase = Math.atan2(sine, cosine) - Math.atan2(decay, turn);
  const phaseBeforePeak = (((peakPhase + turn * back) % Math.PI) + Math.PI) % Math.PI;
  return phaseBeforePeak < 0.8 ? Math.max(0, Math.round(back - phaseBeforePeak / turn)) : back;
}

/**
 * One damped sine through every sample from the release on, which reaches the Cramér–Rao bound. Undefined if it leaves
 * more than the swing-by-swing fit did, or contradicts its frequency, since the decay is then not a plain viscous one.
 */
export function fitViscous(given: Series, trace: Trace, pooled: Pooled): Means | undefined {
  const frequencyHz = pooled.frequencyHz.value;
  // With heavy damping the first few samples count, so the start must be finely resolved.
  const series = thinned(given, frequencyHz, pooled.logDecrement.value > 0.3 ? 60 : 12);
  const perCycle = 1 / (frequencyHz * series.stepS);
  const first = indexAt(series, trace.points[0].timeS);
  const last = indexAt(series, trace.points[trace.points.length - 1].timeS);
  const start = Math.max(0, Math.ceil(first + 0.1 * perCycle));
  const end = trace.disturbed ? last : last + Math.max((last - first) / 2, REST_CYCLES * perCycle);
  const fitFrom = (from: number, withSlope: boolean, guess?: DampedSine) => {
    const part = slice(series, from, end);
    const decay = pooled.logDecrement.value / perCycle;
    return fitSines(part, [guess ?? projectedSine(part.values, decay, (2 * Math.PI) / perCycle)], withSlope);
  };

  const rough = fitFrom(start, true);
  if (!rough) return undefined;
  const roughVariance = rough.misfit / (slice(series, start, end).values.length - 6);
  const drifts = rough.slope ** 2 > DRIFT_GAIN * roughVariance * rough.covariance[5][5];
  // The first look back is lenient, as the rough fit is being extrapolated. The second, from the better fit, is strict.
  let [fit, back] = [rough, 0];
  for (const deviations of [5, 2.5]) {
    const further = samplesBefore(series, start, fit, start - back, deviations * Math.sqrt(roughVariance));
    const next =
      further === back && fit !== rough
        ? fit
        : fitFrom(start - further, drifts, startedEarlier(fit.sines[0], further - back));
    if (!next) return undefined;
    [fit, back] = [next, further];
  }

  const residual = residualOf(slice(series, start - back, end), fit);
  const count = residual.values.length;
  const good = residual.flags.filter((flag) => flag === GOOD).length;
  const freeVariance =
    (Math.max(trace.residualVariance, trace.noiseVariance) * trace.series.stepS) / series.stepS;
  if (fit.misfit / good > freeVariance * (1.5 + 5 / Math.sqrt(last - first))) return undefined;
  const variance = (varianceNear(residual, frequencyHz) * count) / (good - fit.covariance.length);
  const means = measureSine(fit, 0, series.stepS, Math.max(variance, 1e-3 * freeVariance));
  // Three turning points always lie on an exponential, so one cycle of dry friction gets this far, and fits a slower sine.
  return agree(means.frequencyHz, pooled.frequencyHz, AGREEMENT_SIGMAS) ? means : undefined;
}
