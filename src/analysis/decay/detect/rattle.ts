import { slice } from "../../numerics/series.ts";
import { indexOfGreatest } from "../../numerics/statistics.ts";
import { demodulate } from "../signal/noise.ts";
import { samplesPerCycle } from "../signal/resample.ts";
import type { Event } from "./events.ts";
import { deviation } from "./levels.ts";

/** A strike rattles if the tone has less than this share of its energy, as under the snap of a plucked belt. */
const MAX_TONE_SHARE = 0.8;
/** The rattle is over when the signal has fallen to this share of its strongest, or 3 % of that energy. */
const RATTLE_END = 1 / 6;

/** The event from when the broadband rattle of its strike has died down. Undefined if it has no such rattle. */
export function afterRattle(event: Event): Event | undefined {
  const { values } = event.series;
  const perCycle = samplesPerCycle(event.series, event.toneHz);
  const length = Math.ceil(2 * perCycle);
  const levels = new Float64Array(Math.floor(values.length / length)).map((_, block) =>
    deviation(values, block * length, length),
  );
  const peak = indexOfGreatest(levels);
  const fallen = levels.findIndex((level, block) => block > peak && level < RATTLE_END * levels[peak]);
  if (fallen < 0) return undefined;
  const atTone = Math.hypot(...demodulate(values, peak * length, length, (2 * Math.PI) / perCycle)) / length;
  if (2 * atTone ** 2 > MAX_TONE_SHARE * levels[peak] ** 2) return undefined;
  const series = slice(event.series, fallen * length);
  return { ...event, series, peakS: series.startS };
}
