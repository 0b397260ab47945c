import { detrended } from "../numerics/fourier.ts";
import { extent, sumOfSquares } from "../numerics/statistics.ts";
import { addSine, startedEarlier } from "./damped-sines.ts";
import type { Event } from "./events.ts";
import { findModes, type FoundMode } from "./modes.ts";
import { indexAt, slice, sliceByTime, type Series } from "./series.ts";
import { smoothAmplitudeAt, smoothDecay, type SmoothDecay } from "./smooth-decay.ts";
import { traceSwings } from "./trace.ts";
import { PACE_RANGE } from "./zigzag.ts";

/** The dominant mode of an event, with any others taken out. */
export interface Isolated {
  series: Series;
  /** Absent where the swings are too weak or too irregular to follow one by one. */
  decay?: SmoothDecay;
  /** The share of the energy that neither the decay nor white noise explains. */
  unexplained: number;
  dominant?: FoundMode;
  /** Strongest first. */
  others: FoundMode[];
}

/** What the search knows of the signal. */
export interface Search {
  toneHz: number;
  quantum: number;
  bandHz?: [number, number];
  clockRelativeU: number;
}

/** With no more than this unexplained, no other mode can matter. */
const CLEAN = 4e-4;
/** Modes within this ratio of the dominant one's frequencies may be mere pieces of a decay that is not exponential. */
const NEAR_RATIO = 1.35;
/** Taking out near modes must cut what is unexplained by this factor, or they were such pieces. */
const NEAR_GAIN = 8;
const FAR_GAIN = 1.2;
const WELL_APART = 2.2;
const PLAINLY_APART = 4;
const SLIGHT = 0.003;

export function isInBand(frequencyHz: number, bandHz?: [number, number]): boolean {
  return !bandHz || (frequencyHz >= bandHz[0] && frequencyHz <= bandHz[1]);
}

function meanFrequencyHz({ trace: { points } }: SmoothDecay): number {
  return (points.length - 1) / (2 * (points[points.length - 1].timeS - points[0].timeS));
}

function unexplainedShare(decay: SmoothDecay): number {
  const { points, series, noiseVariance, residualVariance, disturbed } = decay.trace;
  const end = indexAt(series, points[points.length - 1].timeS);
  const samples = end - indexAt(series, points[0].timeS);
  // The noise's own variance is only known so well.
  const allowance = 1.15 + 5 / Math.sqrt(samples);
  let energy = 0;
  let wobble = 0;
  points.forEach(({ usable, u }, k) => {
    energy += decay.amplitudes[k] ** 2;
    if (usable)
      wobble +=
        (decay.amplitudes[k] - smoothAmplitudeAt(decay, k)) ** 2 -
        allowance * 1.5 * u ** 2 * Math.min(1, noiseVariance / residualVariance);
  });
  const after = detrended(
    slice(series, end, disturbed ? end : end + samples * Math.max(3, 24 / points.length)).values,
  );
  const lastAmplitude = Math.abs(decay.amplitudes[points.length - 1]);
  const sunk = lastAmplitude < 12 * points[points.length - 1].u ? lastAmplitude ** 2 / 4 : 0;
  const leftAfter = Math.max(0, sumOfSquares(after) - after.length * (allowance * noiseVariance + sunk));
  const leftWithin = Math.max(0, residualVariance - allowance * noiseVariance) * samples;
  return Math.max(0, wobble) / energy + (leftWithin + leftAfter) / ((energy / 2 / points.length) * samples);
}

/** Above zero if the swings were picked up well after the peak or dropped early, as when another mode confuses them. */
function missedShare({ decay }: Isolated, peakS: number): number {
  if (!decay) return 0;
  const { points, disturbed, driven } = decay.trace;
  const cyclesLate = driven ? 0 : (points[0].timeS - peakS) * meanFrequencyHz(decay);
  return (disturbed ? 0.5 : 0) + Math.max(0, cyclesLate - 1.5) / (Math.abs(cyclesLate) + points.length / 2);
}

function follow(
  series: Series,
  { toneHz, quantum, bandHz }: Search,
  dominant?: FoundMode,
  others: FoundMode[] = [],
): Isolated {
  const trace = traceSwings(series, dominant?.frequencyHz.value ?? toneHz, quantum);
  const decay = trace && smoothDecay(trace);
  if (!decay || !isInBand(meanFrequencyHz(decay), bandHz))
    return { series, unexplained: Infinity, dominant, others };
  return { series, decay, unexplained: unexplainedShare(decay), dominant, others };
}

/** The event from `fromS` on, less some modes that were fitted from its peak on. */
function without({ series: whole, peakS }: Event, fromS: number, modes: FoundMode[]): Series {
  const series = sliceByTime(whole, fromS);
  const lead = series.values.length - sliceByTime(whole, peakS).values.length;
  const values = series.values.slice();
  for (const { sine } of modes) addSine(values, startedEarlier(sine, lead), -1);
  return { ...series, values };
}

/** The frequencies through which the dominant mode passes, as a stiffening span's does. */
function sweepHz({ decay, unexplained }: Isolated, dominant: FoundMode): [number, number] {
  const points = unexplained < 0.2 ? (decay?.trace.points ?? []) : [];
  const frequencies = points.slice(2).map(({ timeS }, k) => 1 / (timeS - points[k].timeS));
  const [lowHz, highHz] = extent(frequencies);
  const { value } = dominant.frequencyHz;
  return value > lowHz / NEAR_RATIO && value < highHz * NEAR_RATIO
    ? [Math.min(lowHz, value), Math.max(highHz, value)]
    : [value, value];
}

/** The distance between two modes over the sum of their widths. Above one they beat before they fade. */
function separation({ sine }: FoundMode, { sine: other }: FoundMode, count: number): number {
  return Math.abs(sine.turn - other.turn) / Math.max(Math.abs(sine.decay) + Math.abs(other.decay), 2 / count);
}

/** Taking out a real mode leaves the swings cleaner. Taking out a piece of the decay itself bends them. */
function bendsSwings({ decay: after }: Isolated, { decay: before }: Isolated): boolean {
  const roughness = ({ trace }: SmoothDecay) => trace.residualVariance / trace.noiseVariance;
  return (
    after !== undefined && before !== undefined && roughness(after) > 1.2 * Math.max(1, roughness(before))
  );
}

/** Follows the swings of an event's dominant mode. If the signal holds more than that, the other modes are subtracted. */
export function isolate(event: Event, search: Search): Isolated {
  const shortfall = (attempt: Isolated) => attempt.unexplained + missedShare(attempt, event.peakS);
  const whole = follow(event.series, search);
  if (shortfall(whole) < CLEAN) return whole;

  const series = sliceByTime(event.series, event.peakS);
  const modes = findModes(series, search.toneHz, search.bandHz);
  const reachHz = search.bandHz ?? [search.toneHz / PACE_RANGE, search.toneHz * PACE_RANGE];
  const candidates = modes.filter(({ frequencyHz }) => isInBand(frequencyHz.value, reachHz));
  const dominant =
    candidates.find(({ sine }) => sine.decay * series.values.length > 0.05) ?? candidates.at(0);
  if (!dominant) return whole;

  const [lowHz, highHz] = sweepHz(whole, dominant);
  const apart = (mode: FoundMode) => separation(mode, dominant, series.values.length);
  // Where little is amiss, only a plainly separate mode can be the cause.
  const resolved = modes.filter((mode) => apart(mode) > (shortfall(whole) > SLIGHT ? 0.7 : PLAINLY_APART));
  const far = resolved.filter(
    ({ frequencyHz }) => !isInBand(frequencyHz.value, [lowHz / NEAR_RATIO, highHz * NEAR_RATIO]),
  );
  const near = resolved.filter((mode) => !far.includes(mode));
  // The first turning point of a release comes just before the event's peak, and is worth keeping.
  const tracedS = whole.decay?.trace.points[0].timeS ?? Infinity;
  const fromS = tracedS > event.peakS - 0.5 / search.toneHz ? Math.min(tracedS, event.peakS) : event.peakS;
  const followWithout = (out: FoundMode[]) =>
    follow(
      without(event, fromS, out),
      search,
      dominant,
      modes.filter((mode) => out.includes(mode)),
    );

  let best: Isolated = { ...whole, dominant };
  const alone = far.length > 0 ? followWithout(far) : best;
  if (shortfall(alone) * FAR_GAIN <= shortfall(best) && !bendsSwings(alone, best)) best = alone;
  for (let count = 1; count <= Math.min(near.length, 3) && shortfall(best) > CLEAN; count++) {
    const out = near.slice(0, count);
    const attempt = followWithout([...far, ...out]);
    const isDistinct =
      out.every((mode) => apart(mode) > WELL_APART) || (count === 1 && shortfall(attempt) < CLEAN);
    if (isDistinct && shortfall(attempt) * NEAR_GAIN <= shortfall(best)) best = attempt;
  }
  return best;
}
