import { agree, scaled } from "../../../core/measured.ts";
import {
  fitSines,
  measureSine,
  projectedSine,
  residualOf,
  startedEarlier,
  valueOf,
  type DampedSine,
  type SinesFit,
} from "../signal/damped-sines.ts";
import type { Means } from "./envelope/means.ts";
import { varianceAllowance, varianceNear } from "../signal/noise.ts";
import { thinned } from "../signal/resample.ts";
import { GOOD, indexAt, slice, type Series } from "../../numerics/series.ts";
import type { Estimate, Swings } from "./estimate.ts";

/** The rest after the swings fixes the level, which a heavy damping is sensitive to. This is how much is used. */
const REST_CYCLES = 12;
/** Below this the turning points alone reach the Cramér–Rao bound, and a fit to the samples would only cost time. */
const MIN_DECREMENT = 0.02;
/** A drift of the baseline is kept at three standard deviations. */
const DRIFT_GAIN = 9;
/** Samples a cycle. With heavy damping the first few samples count, so the start must be finely resolved. */
const PER_CYCLE = { usual: 12, heavy: 60, heavyDecrement: 0.3 };
/** The rough fit starts this many cycles after the first turning point, safely inside the free motion. */
const START_CYCLES = 0.1;
/** The first look back is lenient, as the rough fit is being extrapolated. The second, from the better fit, is strict. */
const LOOK_BACK_SIGMAS = [5, 2.5];
/** A start less than an eighth of a cycle before a peak is a hold that ends at that peak. */
const MAX_HOLD_RADIANS = 0.8;
/** The sine must leave at most 1.5 times the variance that the swings do, and agree with their frequency. */
const [MAX_VARIANCE_RATIO, AGREEMENT_SIGMAS] = [1.5, 5];
/** A noise-free sine still gets this share of the swings' variance, so that its uncertainty is never zero. */
const MIN_VARIANCE_SHARE = 1e-3;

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
  for (let back = 1; back <= Math.min(start, (3 * Math.PI) / sine.radiansPerSample); back++) {
    const n = start - back - origin;
    const residual = series.values[start - back] - fit.level - fit.slope * n - valueOf(sine, n);
    if (series.flags[start - back] === GOOD) gain += allowance ** 2 - residual ** 2;
    if (gain > bestGain) [best, bestGain] = [back, gain];
  }
  return withoutHold(best, startedEarlier(sine, origin - start));
}

/** A hold joins the decay smoothly at its first peak, so the samples just before that peak fit, yet are not part of it. */
function withoutHold(back: number, { cosine, sine, decayPerSample, radiansPerSample }: DampedSine): number {
  const peakPhase = Math.atan2(sine, cosine) - Math.atan2(decayPerSample, radiansPerSample);
  const phaseBeforePeak = (((peakPhase + radiansPerSample * back) % Math.PI) + Math.PI) % Math.PI;
  return phaseBeforePeak < MAX_HOLD_RADIANS
    ? Math.max(0, Math.round(back - phaseBeforePeak / radiansPerSample))
    : back;
}

/**
 * One damped sine through every sample from the release on, which reaches the Cramér–Rao bound (Kay 1993). Undefined
 * if it leaves more than the swing-by-swing fit did, or contradicts its frequency.
 */
function fitViscous(given: Series, { trace, damping }: Swings): Means | undefined {
  const frequencyHz = damping.frequencyHz.value;
  const isHeavy = damping.logDecrement.value > PER_CYCLE.heavyDecrement;
  const series = thinned(given, frequencyHz, isHeavy ? PER_CYCLE.heavy : PER_CYCLE.usual);
  const perCycle = 1 / (frequencyHz * series.stepS);
  const first = indexAt(series, trace.startS);
  const last = indexAt(series, trace.endS);
  const start = Math.max(0, Math.ceil(first + START_CYCLES * perCycle));
  const end = trace.disturbed ? last : last + Math.max((last - first) / 2, REST_CYCLES * perCycle);
  const fitFrom = (from: number, withSlope: boolean, guess?: DampedSine) => {
    const part = slice(series, from, end);
    const decayPerSample = damping.logDecrement.value / perCycle;
    return fitSines(
      part,
      [guess ?? projectedSine(part.values, decayPerSample, (2 * Math.PI) / perCycle)],
      withSlope,
    );
  };

  const rough = fitFrom(start, true);
  if (!rough) return undefined;
  const roughVariance = rough.residualSumOfSquares / (slice(series, start, end).values.length - 6);
  const drifts = rough.slope ** 2 > DRIFT_GAIN * roughVariance * rough.covariance[5][5];
  let [fit, back] = [rough, 0];
  for (const deviations of LOOK_BACK_SIGMAS) {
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
  if (fit.residualSumOfSquares / good > freeVariance * varianceAllowance(last - first, MAX_VARIANCE_RATIO))
    return undefined;
  const variance = (varianceNear(residual, frequencyHz) * count) / (good - fit.covariance.length);
  const means = measureSine(fit, 0, series.stepS, Math.max(variance, MIN_VARIANCE_SHARE * freeVariance));
  // Three turning points always lie on an exponential, so one cycle of dry friction gets this far, and fits a slower sine.
  return agree(means.frequencyHz, damping.frequencyHz, AGREEMENT_SIGMAS) ? means : undefined;
}

/** Where one frequency and one decrement describe every swing, puts the best estimate of them in place. */
export function withViscousFit(estimate: Estimate): Estimate {
  const { series, swings } = estimate;
  const means =
    swings?.damping.linear && estimate.logDecrement.value > MIN_DECREMENT && fitViscous(series, swings);
  if (!means) return estimate;
  const { law, lawParts, curve } = swings.damping;
  const constant = { absorption: scaled(means.logDecrement, 2), frequencyHz: means.frequencyHz.value };
  const damping = {
    ...swings.damping,
    ...means,
    lawParts: lawParts.map((part) => ({ ...part, coefficient: means.logDecrement })),
    curve: law === "viscous" ? curve.map((point) => ({ ...point, ...constant })) : curve,
  };
  return { ...estimate, ...means, swings: { ...swings, damping } };
}
