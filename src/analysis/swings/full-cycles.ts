/** ψ over full cycles, which are immune to a centre that moves and to swings that differ between the sides. */
import { widened } from "../../core/measured.ts";
import type { CurvePoint, HalfCycle } from "../decay/types.ts";
import { bestEnvelope, fitEnvelope, type EnvelopeFit } from "./envelope-fit.ts";
import type { Peak } from "./peaks.ts";

/** Dry friction takes the same from every swing, and the rest bends that line a little. The centre moves with the stretch. */
const SMOOTH = { least: { amplitude: 2, centre: 1 }, most: { amplitude: 5, centre: 3 } };
const STRAIGHT = { least: { amplitude: 1, centre: 0 }, most: { amplitude: 3, centre: 2 } };
/** A turning point stands out at this many uncertainties, which noise reaches once in some thousand. */
const OUTLIER_SIGMAS = 3.5;
/** A turning point that is off by this share of a half cycle's loss moves ψ by a quarter of it. */
const HARMLESS_SHARE = 0.04;
/** The centre of a span that sags moves unevenly, by this share of its whole way. Full cycles are immune to that. */
const CENTRE_WOBBLE = 0.2;
/** The course is set by at least so many of the last turning points, which are the likeliest to be of the first mode alone. */
const MIN_ANCHOR = 6;
/** No kink is looked for once the swing is down to this share, and so many turning points have passed. */
const KINK = { goneAt: 0.7, minPeaks: 6 };
/** From one cycle to the next. As a chain's dynamic load fades, the power changes by under half of this. */
const MAX_POWER_CHANGE = 1;
/** How far the first change of the loss may go: this many times the second, and this share of the loss. */
const EVEN_START = { trend: 1.5, share: 0.08 };
/** Below this share of the first swing, a decay may be too steep for a few terms. */
const UPPER_PART = 0.35;
/** What a few terms leave of a real chain's ψ, found on the link-by-link plant. */
const CURVE_RELATIVE_U = 0.007;
const MAX_CURVE_POINTS = 40;

const swingOf = (peaks: Peak[], k: number) => Math.abs(peaks[k].value - peaks[k + 1].value) / 2;
const scatterOf = ({ chiSquare, degreesOfFreedom }: EnvelopeFit) =>
  Math.sqrt(Math.max(1, chiSquare / Math.max(1, degreesOfFreedom)));

/** Whether the turning point before `first` lies on the course of those from it on. */
function continues(fit: EnvelopeFit | undefined, peaks: Peak[], first: number, wobble: number): boolean {
  if (!fit) return false;
  const [expected, found] = [fit.turningPoint(first - 1), peaks[first - 1]];
  const loss = Math.abs(fit.amplitude(first - 1).value - fit.amplitude(first).value);
  const centreAt = (k: number) => (peaks[k - 1].value + 2 * peaks[k].value + peaks[k + 1].value) / 4;
  const centreShift = centreAt(first + 1) - centreAt(peaks.length - 2);
  const allowed = OUTLIER_SIGMAS * scatterOf(fit) * Math.hypot(expected.u, found.u);
  return (
    Math.abs(found.value - expected.value) <= Math.hypot(allowed, HARMLESS_SHARE * loss, wobble * centreShift)
  );
}

/**
 * The first turning point from which on all lie on one smooth course. The course is followed back from the end.
 * A sensor that sees the second mode gets no allowances, as that lasts long and looks like a moving centre.
 */
export function firstSmoothPeak(peaks: Peak[], seesSecondMode = false): number {
  const wobble = seesSecondMode ? 0 : CENTRE_WOBBLE;
  const faded = peaks
    .slice(1)
    .findIndex((_, k) => k >= KINK.minPeaks && swingOf(peaks, k) < KINK.goneAt * swingOf(peaks, 1));
  let first = Math.max(
    0,
    Math.min(
      peaks.length - MIN_ANCHOR,
      Math.ceil(peaks.length / 2),
      faded < 0 || seesSecondMode ? Infinity : faded,
    ),
  );
  const reaches = (k: number) =>
    continues(bestEnvelope(peaks, k, STRAIGHT.least, STRAIGHT.most), peaks, k, wobble);
  // A kink grows on the way back. A late stray with a good one before it only shows that the course was too stiff.
  const isStray = (k: number) => !seesSecondMode && k >= KINK.minPeaks && reaches(k - 1);
  while (first > 0 && (reaches(first) || isStray(first))) first--;
  return first;
}

const upperPart = (peaks: Peak[]) =>
  peaks.filter((_, k) => k === 0 || swingOf(peaks, k - 1) > UPPER_PART * swingOf(peaks, 0));
const lossAt = (peaks: Peak[], k: number) => swingOf(peaks, k) - swingOf(peaks, k + 1);

/** Under any law of damping, the loss changes from the first swing to the second much as it does to the third, or less. */
function startsUnevenly(peaks: Peak[]): boolean {
  if (peaks.length < 4) return false;
  const [first, second] = [0, 1].map((k) => lossAt(peaks, k));
  // No loss falls faster than the amplitude's square. With no third to go by, that is the only bound.
  const steepest = second * ((swingOf(peaks, 0) / swingOf(peaks, 1)) ** 2 - 1);
  const trends =
    peaks.length > 4
      ? [0, Math.min(steepest, EVEN_START.trend * (second - lossAt(peaks, 2)))]
      : [-second, steepest];
  const slack =
    EVEN_START.share * Math.abs(second) + OUTLIER_SIGMAS * Math.hypot(peaks[0].u / 2, 2 * peaks[1].u);
  return first - second < Math.min(...trends) - slack || first - second > Math.max(...trends) + slack;
}

/** A span plucked off centre may start smoothly, but loses too little. No law changes its power of the amplitude that fast. */
function startsSlowly(peaks: Peak[]): boolean {
  if (peaks.length < 7) return false;
  const [first, second, third] = [0, 2, 4].map((k) => {
    const loss = lossAt(peaks, k);
    const u = Math.hypot(peaks[k].u, peaks[k + 2].u) / 2 / loss;
    return { amplitude: Math.log(swingOf(peaks, k) - loss / 2), loss: Math.log(loss), u };
  });
  const [early, late] = [first.amplitude - second.amplitude, second.amplitude - third.amplitude];
  const change = (first.loss - second.loss) / early - (second.loss - third.loss) / late;
  const u = Math.hypot(first.u / early, second.u / early + second.u / late, third.u / late);
  return -change > MAX_POWER_CHANGE + OUTLIER_SIGMAS * u;
}

/** Whether the first turning points show more than one mode. A kink is greatest there, so no later one can tell. */
export const startsOddly = (peaks: Peak[]) =>
  [startsUnevenly, startsSlowly].some((shows) => shows(upperPart(peaks)));

/** Whether the centre of the swings moves as they shrink, as it does on a span that sags. */
export function centreMoves(all: Peak[]): boolean {
  const peaks = upperPart(all);
  const amplitude = Math.min(4, Math.floor((peaks.length - 3) / 2));
  if (amplitude < 2) return false;
  const [fixed, moving] = [0, 2].map((centre) => fitEnvelope(peaks, 0, { amplitude, centre }));
  return (
    !!fixed && !!moving && fixed.chiSquare - moving.chiSquare > (2 * OUTLIER_SIGMAS * scatterOf(moving)) ** 2
  );
}

/** Aₖ is half the way from turning point k to the next, and ψ = 2·ln(Aₖ/Aₖ₊₂) at √(Aₖ·Aₖ₊₂). One starts every half cycle. */
function cycleAt(peaks: Peak[], k: number, scatter: number): HalfCycle {
  const [before, after] = [swingOf(peaks, k), swingOf(peaks, k + 2)];
  const [first, second, third, fourth] = peaks.slice(k, k + 4);
  const u = scatter * Math.hypot(first.u / before, second.u / before, third.u / after, fourth.u / after);
  return {
    amplitude: Math.sqrt(before * after),
    absorption: { value: 2 * Math.log(before / after), u },
    frequencyHz: 2 / (third.timeS + fourth.timeS - first.timeS - second.timeS),
    timeS: (second.timeS + third.timeS) / 2,
  };
}

function curvePointAt(fit: EnvelopeFit, k: number, frequencyHz: number): CurvePoint {
  const [first, second, third, fourth] = [0, 1, 2, 3].map((step) => fit.amplitude(k + step));
  const [before, after] = [(first.value + second.value) / 2, (third.value + fourth.value) / 2];
  const gradient = first.gradient.map(
    (_, i) =>
      (first.gradient[i] + second.gradient[i]) / before - (third.gradient[i] + fourth.gradient[i]) / after,
  );
  const absorption = { value: 2 * Math.log(before / after), u: scatterOf(fit) * fit.uncertainty(gradient) };
  return {
    amplitude: Math.sqrt(before * after),
    absorption: widened(absorption, CURVE_RELATIVE_U),
    frequencyHz,
  };
}

/** Each full cycle on its own, and the smooth curve through them. Absent with too few turning points. */
export function fullCycles(peaks: Peak[]): { points: HalfCycle[]; curve: CurvePoint[] } | undefined {
  if (peaks.length < 4) return undefined;
  const fit = bestEnvelope(peaks, 0, SMOOTH.least, SMOOTH.most) ?? fitEnvelope(peaks, 0, STRAIGHT.least);
  if (!fit) return undefined;
  const points = peaks.slice(3).map((_, k) => cycleAt(peaks, k, scatterOf(fit)));
  const count = Math.min(MAX_CURVE_POINTS, 2 * points.length - 1);
  const curve = Array.from({ length: count }, (_, i) => {
    const k = (i * (points.length - 1)) / Math.max(1, count - 1);
    return curvePointAt(fit, k, points[Math.round(k)].frequencyHz);
  });
  return { points, curve: curve.filter(({ absorption }) => absorption.value > 2 * absorption.u) };
}
