/**
 * A finger leaves a chain with a kink, whose higher modes take some cycles to die. Until then the turning points say
 * nothing of the first mode's damping.
 */
import { withCurve } from "../../analysis/decay/judge/warnings.ts";
import type { Decay, DecayOptions } from "../../analysis/decay/types.ts";
import { median, robustDeviation } from "../../analysis/numerics/statistics.ts";
import { centreMoves, firstSmoothPeak, fullCycles, startsOddly } from "../../analysis/swings/full-cycles.ts";
import { levelBetween, type Peak } from "../../analysis/swings/peaks.ts";
import { indexAtTime, type Signal } from "../../core/recording.ts";
import { saturates, type CapturedChannel } from "../../kinds/capture.ts";
import { spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import { whyRepeat, type DecayFinding } from "../../test-kinds/decay/findings.ts";

/** How a sensor's signal gives the swings. */
export interface SwingSensor {
  channel: CapturedChannel;
  decaysIn(signal: Signal, clipAt: DecayOptions["clipAt"]): Decay[];
  /** The turning points of the motion at these times, on alternate sides. */
  peaksAt(timesS: number[]): Peak[] | undefined;
  /** The motion itself, which a gauge does not give. */
  motion?: Signal;
  /** It is known beforehand not to show a clean release, as an integrated signal does not. */
  isIndirect?: boolean;
}

/**
 * Friction takes about as much from a higher mode as from the first, so they last until the first has lost a certain
 * share of its swing. A pluck off centre also leaves the second mode, which a sensor at mid-span cannot see, and which
 * lowers the loss too smoothly to stand out. The shares are found on the link-by-link plant.
 */
const KINK_LASTS = { atMidSpan: 0.13, offCentre: 0.26, atMost: 0.5 };
/** A triangle's tip stands at π²/8 = 1.23 times its first mode. Drawn at a third of the span, its middle stands at 0.95. */
const MIN_TIP_RATIO = 1.12;
/** What is left after the last turning point that shows the kink is still some per cent of a swing's loss. */
const PEAKS_AFTER_KINK = 1;
/** What lasts longer than a kink at mid-span is the second mode, and that fades more slowly. */
const MID_SPAN_KINK_PEAKS = 3;
const PEAKS_AFTER_SECOND_MODE = 3;
/** The last swings are left out from where a cycle takes this share of what is left: the chain sticks unevenly. */
const MAX_LOSS_SHARE = 0.75;
/** A step this many times its neighbour has a turning point missing, or is of the kink. */
const MISSING_STEP = 1.6;
const REST_SAMPLES = 50;
/** Of the largest swing: how well a fit to a few samples a cycle places a turning point, noise apart. */
const FITTED_PEAK_SHARE = 0.001;
const MIN_ZIGZAG = 0.2;
/** A longer decay is no chain's, and is not worth fitting again for every turning point. */
const MAX_PEAKS = 400;

/** Where friction holds the links, a swing has a flat top. Peaks that fall along a smooth course were not clipped. */
export const UNCLIPPED: [number, number] = [-Infinity, Infinity];

const TOO_SHORT =
  "The chain came to rest before the pluck's kink had died away. Draw it further aside, at mid-span.";

/** A triangle's first mode. */
const FIRST_MODE_SHARE = 8 / Math.PI ** 2;
/** Beyond this share of the span, a draw strains the chain and the rig's frame. */
const MAX_DRAW = 0.045;

/** How far to draw the middle of the span, as a share of it, so that ψ is measured from `relativeAmplitude` down. */
export function drawFor(relativeAmplitude: number, chain: Chain): number {
  // By the energy balance, and at most. The first point lies a cycle and a half beyond where the kink has gone.
  const cycleLoss = ((16 / Math.PI) * chain.friction * chain.pinDiameterMm) / 1000 / spanM(chain);
  const released = relativeAmplitude / (1 - KINK_LASTS.atMidSpan) + 1.5 * cycleLoss;
  return Math.max(relativeAmplitude, Math.min(MAX_DRAW, released / FIRST_MODE_SHARE));
}

/** The times of the turning points from where they come at even steps until one is missing. */
function steadyTimes({ turningPoints }: Decay): number[] {
  const timesS = turningPoints.map(({ timeS }) => timeS);
  const isUneven = (_: number, k: number) =>
    Math.abs(Math.log((timesS[k + 1] - timesS[k]) / (timesS[k] - timesS[k - 1]))) > Math.log(MISSING_STEP);
  const start = Math.max(0, timesS.slice(0, timesS.length / 3).findLastIndex(isUneven));
  const end = timesS.findIndex((atS, k) => k > start && isUneven(atS, k));
  return timesS.slice(start, end < 0 ? undefined : end + 1);
}

/** With too few samples for a peak of its own, each is as the decay's fit has it. */
function fittedPeaks({ turningPoints }: Decay, timesS: number[], motion: Signal): Peak[] {
  // The fit's own scatter would hide the kink that causes it. Once the chain has stuck, the steps are noise alone.
  const rest = motion.values
    .subarray(indexAtTime(motion.timeS, timesS[timesS.length - 1]))
    .subarray(0, REST_SAMPLES);
  const steps = rest
    .slice(1)
    .map((value, i) => value - rest[i])
    .filter(Number.isFinite);
  const noise = steps.length > 4 ? robustDeviation(steps) / Math.SQRT2 : 0;
  const u = Math.hypot(
    noise,
    (FITTED_PEAK_SHARE * Math.abs(turningPoints[0].value - turningPoints[1].value)) / 2,
  );
  return turningPoints.filter(({ timeS }) => timesS.includes(timeS)).map((point) => ({ ...point, u }));
}

function withoutSticking(peaks: Peak[]): Peak[] {
  const swing = (k: number) => Math.abs(peaks[k].value - peaks[k - 1].value);
  const end = peaks.findIndex((_, k) => k > 3 && swing(k) < (1 - MAX_LOSS_SHARE) * swing(k - 2));
  return end < 0 ? peaks : peaks.slice(0, end);
}

/** The turning points from the level at which the chain was held, if the samples show one. That is no extreme to fit. */
function fromHold(peaks: Peak[], { centre, turningPoints: [first] }: Decay, sensor: SwingSensor): Peak[] {
  if (peaks[0].timeS > first.timeS + (peaks[1].timeS - peaks[0].timeS) / 2) return peaks;
  const halfS = peaks[2].timeS - peaks[1].timeS;
  const held =
    sensor.motion && levelBetween(sensor.motion, first.timeS - 2 * halfS, first.timeS - 1.3 * halfS);
  const share = held === undefined ? 0 : (held - centre) / (first.value - centre);
  const u = 2 * peaks[1].u;
  if (held !== undefined && share < -0.25) return [{ timeS: first.timeS - halfS, value: held, u }, ...peaks];
  return sensor.isIndirect || !sensor.motion ? peaks : peaks.with(0, { ...first, u });
}

const seesSecondMode = ({ channel }: SwingSensor) => (channel.position ?? 0.5) !== 0.5;

function startsFromRest({ startS, frequencyHz }: Decay, { motion }: SwingSensor): boolean {
  const periodS = 1 / frequencyHz.value;
  const wasStill = (periods: number) =>
    motion &&
    levelBetween(motion, startS - (periods + 0.5) * periodS, startS - periods * periodS) !== undefined;
  return !motion || [0, 0.6, 1.2].some(wasStill);
}

/** Whether ψ goes up and down in turn without fail, as higher modes make it do in a gauge. */
function zigzags({ points, absorption: overall }: Decay): boolean {
  const values = points.map(({ absorption }) => absorption.value);
  const bends = values
    .slice(2)
    .map((after, k) => ((-1) ** k * (values[k + 1] - (values[k] + after) / 2)) / overall.value);
  const typical = median(bends);
  return bends.length > 2 && Math.abs(typical) > MIN_ZIGZAG && bends.every((bend) => bend * typical > 0);
}

/** The first turning point at which the first mode swings alone. `smooth` is the first that shows no kink. */
function firstFreePeak(peaks: Peak[], smooth: number, sensor: SwingSensor): number {
  const swing = (k: number) => Math.abs(peaks[k].value - peaks[k + 1].value) / 2;
  // By the second and third swings, the first mode's amplitude at the release.
  const released = 2.5 * swing(1) - 1.5 * swing(2);
  const tip = Math.abs(peaks[0].value - (peaks[1].value + 2 * peaks[2].value + peaks[3].value) / 4);
  const lost = tip > MIN_TIP_RATIO * released ? KINK_LASTS.atMidSpan : KINK_LASTS.offCentre;
  const reference = (swing(1) + swing(2)) / 2;
  const fadedBy = (share: number) => {
    const index = peaks.slice(1).findIndex((_, k) => k > 1 && swing(k) < (1 - share) * reference);
    return index < 0 ? peaks.length : index - 2;
  };
  const showsSecondMode = seesSecondMode(sensor) && smooth > MID_SPAN_KINK_PEAKS;
  const secondModeGone = showsSecondMode
    ? Math.min(smooth + PEAKS_AFTER_SECOND_MODE, fadedBy(KINK_LASTS.atMost))
    : 0;
  return Math.max(smooth + PEAKS_AFTER_KINK, secondModeGone, fadedBy(lost), 2);
}

/** The finding from where the first mode swings alone, with ψ over full cycles. That of a clean release stays as it is. */
export function afterPluck(finding: DecayFinding, timeS: Float64Array, sensor: SwingSensor): DecayFinding {
  const { decay: whole } = finding;
  const rowsOf = (fromS: number) =>
    [indexAtTime(timeS, fromS), indexAtTime(timeS, finding.endS) + 1] as const;
  const timesS = whole ? steadyTimes(whole) : [];
  const isMeasurable = whole && timesS.length >= 4 && timesS.length <= MAX_PEAKS;
  const measured = isMeasurable
    ? (sensor.peaksAt(timesS) ?? (sensor.motion && fittedPeaks(whole, timesS, sensor.motion)))
    : undefined;
  const tooShort = { ...finding, repeatBecause: finding.repeatBecause ?? TOO_SHORT };
  if (!whole || saturates(sensor.channel, ...rowsOf(finding.startS))) return finding;
  const isKinked = sensor.isIndirect || (!sensor.motion && zigzags(whole));
  if (!measured) return isKinked ? tooShort : finding;
  const peaks = fromHold(withoutSticking(measured), whole, sensor);
  const isPlucked = isKinked || startsOddly(peaks);
  if (!isPlucked && !centreMoves(peaks)) return finding;
  const smooth = firstSmoothPeak(peaks, seesSecondMode(sensor));

  // A span that sags is no ideal one, and no hand sets it off from rest in its first mode alone.
  const isClean = smooth === 0 && !isPlucked && !startsFromRest(whole, sensor);
  const free = peaks.slice(isClean ? 0 : firstFreePeak(peaks, smooth, sensor));
  const cycles = fullCycles(free);
  if (!cycles) return tooShort;
  const leadS = (free[1].timeS - free[0].timeS) / 2;
  const rows = rowsOf(free[0].timeS - leadS);
  const [rest] = sensor.decaysIn(
    { timeS: timeS.subarray(...rows), values: sensor.channel.values.subarray(...rows) },
    UNCLIPPED,
  );
  if (!rest) return tooShort;

  const decay = withCurve(rest, cycles);
  const repeatBecause = whyRepeat(decay, sensor.channel, false);
  const { repeatBecause: _, ...others } = finding;
  return { ...others, ...(repeatBecause && { repeatBecause }), decay, releaseS: peaks[0].timeS };
}
