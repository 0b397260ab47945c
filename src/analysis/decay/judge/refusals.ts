import { formatNumber } from "../../../core/number-text.ts";
import type { Warning } from "../../../core/warning.ts";
import { detrended } from "../../numerics/fourier.ts";
import {
  extent,
  indexOfGreatest,
  lagOneCorrelation,
  median,
  spreadSample,
} from "../../numerics/statistics.ts";
import { quantumOf, whiteNoise } from "../signal/noise.ts";
import { averaged } from "../signal/resample.ts";
import { slice, SPIKE, type Series } from "../../numerics/series.ts";
import { findStrokes } from "../signal/strokes.ts";

const REASONS = {
  "too-short":
    "There are too few samples with a time and a value to hold a decay. Record for longer, or widen the time range.",
  flat: "The signal never changes. Check the sensor, and that this is the right channel.",
  noise:
    "No free decay stands out from the noise. Excite the specimen more strongly, or check that this is the right channel.",
  "empty-band":
    "No free decay stands out from the noise in this band. Widen the band, and keep it below half the sample rate.",
  steady:
    "The vibration is steady or growing, not a free decay, so it shows no damping. Stop the drive and record until it dies away.",
  beats:
    "The amplitude rises and falls again and again (beats, or a random drive), so this is not a free decay. Excite one mode and let it die away.",
  swept:
    "The frequency moves at a steady rate, as under a sweep, so the fall in amplitude is not a free decay. It is a test of frequency response.",
  ramped:
    "The amplitude is turned down at the drive's own pace, as when an actuator ramps down, so this is not a free decay. It is a test of load cycles.",
  overdamped:
    "The signal moves but does not swing back and forth: the motion is overdamped, or the recording holds less than one cycle. A decrement needs at least three turning points.",
  undersampled:
    "The signal moves strongly, but jumps about from one sample to the next: it rings too fast for the sample rate.",
  clipped: "The sensor ran out of range on nearly every swing. Pluck more gently or widen the range.",
};

const COARSE_SAMPLES = 2000;
/** So many samples of white noise span about seven standard deviations. A movement spans more, in strokes of some size. */
const MOVEMENT = { sigmas: 12, strokeSigmas: 10, strokeShare: 0.05 };
/** A draw, a return and one overshoot. */
const MAX_OVERDAMPED_STROKES = 3;
/** A vibration is steady or growing if none of eight or more strokes loses a tenth. */
const STEADY = { minStrokes: 8, minRatio: 0.9 };

/** A burst is more than a spike. Neighbouring samples of a sine correlate by under 0.6 at under seven samples a cycle. */
const BURST = { sigmas: 6, reach: 8, minSamples: 4, maxCorrelation: 0.6 };

/** Why a stretch gives no decay. */
export type Refusal = keyof typeof REASONS;

export function refusalWarning(code: Refusal, series?: Series): Warning {
  const advice = code === "undersampled" && series ? ` ${fasterRate(series)}` : "";
  return { code, message: REASONS[code] + advice };
}

export const fasterRate = ({ stepS }: Series) =>
  `It has ${formatNumber(1 / stepS, 3)} samples a second: sample at ten times the ringing's frequency or more.`;

/** Whether strong bursts stand on a quiet signal, with too few samples a cycle to follow. */
function isUndersampled(series: Series): boolean {
  const rest = median(spreadSample(series.values.length, COARSE_SAMPLES, (i) => series.values[i]));
  const offsets = series.values.map((value) => value - rest);
  const noise = Math.max(whiteNoise(series), quantumOf(series));
  const peak = indexOfGreatest(offsets.map(Math.abs));
  const { values, flags } = slice(
    { ...series, values: offsets },
    Math.max(0, peak - BURST.reach),
    peak + BURST.reach,
  );
  const loud = values.filter((offset, i) => Math.abs(offset) > BURST.sigmas * noise || flags[i] === SPIKE);
  // Where part of a short burst was taken for spikes and mended, the rest looks smoother than it was.
  const wasMended = flags.includes(SPIKE) && loud.length < BURST.reach;
  return loud.length >= BURST.minSamples && (wasMended || lagOneCorrelation(offsets) < BURST.maxCorrelation);
}

/** For a series in which no decay was found: whether it moves at all, only once or twice, or ever more. */
export function refusalWithoutSwings(series: Series): Refusal | undefined {
  const [min, max] = extent(series.values);
  if (min === max) return "flat";
  if (isUndersampled(series)) return "undersampled";
  const coarse = averaged(series, Math.floor(series.values.length / COARSE_SAMPLES));
  const noise = Math.max(whiteNoise(coarse), quantumOf(series) / 3);
  const [low, high] = extent(detrended(coarse.values));
  if (high - low < MOVEMENT.sigmas * noise) return undefined;
  const strokes = findStrokes(
    coarse.values,
    Math.max(MOVEMENT.strokeSigmas * noise, MOVEMENT.strokeShare * (high - low)),
  );
  if (strokes.length <= MAX_OVERDAMPED_STROKES) return "overdamped";
  // The end of the series may cut the last stroke short.
  const ranges = strokes.slice(0, -1).map(({ range }) => range);
  const grows = ranges.slice(1).every((range, k) => range > STEADY.minRatio * Math.max(ranges[k], ranges[0]));
  return grows && ranges.length >= STEADY.minStrokes ? "steady" : undefined;
}
