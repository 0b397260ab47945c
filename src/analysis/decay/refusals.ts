import type { Warning } from "../../core/warning.ts";
import { detrended } from "../numerics/fourier.ts";
import { extent } from "../numerics/statistics.ts";
import { quantumOf, whiteNoise } from "./noise.ts";
import { averaged } from "./resample.ts";
import type { Series } from "./series.ts";
import { findStrokes } from "./zigzag.ts";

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

/** Why a stretch gives no decay. */
export type Refusal = keyof typeof REASONS;

export function refusalWarning(code: Refusal): Warning {
  return { code, message: REASONS[code] };
}

/** For a series in which no decay was found: whether it moves at all, only once or twice, or ever more. */
export function refusalWithoutSwings(series: Series): Refusal {
  const [least, greatest] = extent(series.values);
  if (least === greatest) return "flat";
  const coarse = averaged(series, Math.floor(series.values.length / 2000));
  const noise = Math.max(whiteNoise(coarse), quantumOf(series) / 3);
  const [low, high] = extent(detrended(coarse.values));
  if (high - low < 12 * noise) return "noise";
  const strokes = findStrokes(coarse.values, Math.max(10 * noise, 0.05 * (high - low)));
  if (strokes.length <= 3) return "overdamped";
  // The end of the series may cut the last stroke short.
  const ranges = strokes.slice(0, -1).map(({ range }) => range);
  const grows = ranges.slice(1).every((range, k) => range > 0.9 * ranges[k] && range > 0.9 * ranges[0]);
  return grows && ranges.length >= 8 ? "steady" : "noise";
}
