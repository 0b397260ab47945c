import type { Warning } from "../../../core/warning.ts";
import { detrended } from "../../numerics/fourier.ts";
import { extent } from "../../numerics/statistics.ts";
import { quantumOf, whiteNoise } from "../signal/noise.ts";
import { averaged } from "../signal/resample.ts";
import type { Series } from "../../numerics/series.ts";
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
  overdamped:
    "The signal moves but does not swing back and forth: the motion is overdamped, or the recording holds less than one cycle. A decrement needs at least three turning points.",
  clipped: "The sensor ran out of range on nearly every swing. Pluck more gently or widen the range.",
};

const COARSE_SAMPLES = 2000;
/** So many samples of white noise span about seven standard deviations. A movement spans more, in strokes of some size. */
const MOVEMENT = { sigmas: 12, strokeSigmas: 10, strokeShare: 0.05 };
/** A draw, a return and one overshoot. */
const MAX_OVERDAMPED_STROKES = 3;
/** A vibration is steady or growing if none of eight or more strokes loses a tenth. */
const STEADY = { minStrokes: 8, minRatio: 0.9 };

/** Why a stretch gives no decay. */
export type Refusal = keyof typeof REASONS;

export function refusalWarning(code: Refusal): Warning {
  return { code, message: REASONS[code] };
}

/** For a series in which no decay was found: whether it moves at all, only once or twice, or ever more. */
export function refusalWithoutSwings(series: Series): Refusal | undefined {
  const [min, max] = extent(series.values);
  if (min === max) return "flat";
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
