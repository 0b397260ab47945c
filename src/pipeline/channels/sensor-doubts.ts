/** A formula or a filter hides what was wrong with a sensor, so that is looked for in its readings. */
import { uncalibrated } from "../../acquisition/signal-hints.ts";
import { extent } from "../../analysis/numerics/statistics.ts";
import type { Signal } from "../../core/recording.ts";
import type { CapturedChannel, Doubt } from "../../kinds/capture.ts";
import { ownReadings } from "./own-readings.ts";
import type { Source } from "./source.ts";

/** With no range known, a sensor whose reading stands at its extreme this many times is clipped. */
const MIN_FLAT_READINGS = 8;
/** Only where noise keeps it from standing elsewhere: a coarse sensor also stands still under a held load. */
const MAX_REPEAT_SHARE = 0.05;

/** From the first to the last time of each stretch of at least `minRows` that holds throughout. */
function stretchesWhere({ timeS, values }: Signal, holds: (value: number) => boolean, minRows: number) {
  const stretches: [number, number][] = [];
  for (let start = 0, end = 0; start < values.length; start = ++end) {
    while (end < values.length && holds(values[end])) end++;
    if (end - start >= minRows) stretches.push([timeS[start], timeS[end - 1]]);
  }
  return stretches;
}

function clippedStretches(rows: Signal, clipAt: CapturedChannel["clipAt"]): [number, number][] {
  const readings = ownReadings(rows);
  // Two in a row tell the end of the range from a lone spike.
  if (clipAt) return stretchesWhere(readings, (value) => value <= clipAt[0] || value >= clipAt[1], 2);
  const { values } = readings;
  const extremes = extent(values).filter((extreme) => extreme !== values[0]);
  const others = values.filter((value) => !extremes.includes(value));
  const repeats = others.filter((value, i) => value === others[i - 1]).length;
  if (repeats > MAX_REPEAT_SHARE * others.length) return [];
  return stretchesWhere(readings, (value) => extremes.includes(value), MIN_FLAT_READINGS);
}

interface Known {
  clipAt?: CapturedChannel["clipAt"];
  /** Present where its values may be counts. It says whether that would spoil a run. */
  counts?: { spoils: boolean };
}

export function sensorDoubts(source: Source, sensor: string, { clipAt, counts }: Known): Doubt[] {
  const [values, settings] = [source.channel(sensor)?.values, source.settings(sensor)];
  if (!values) return [];
  const message = `The ${sensor} sensor ran out of range. Lower the load, the amplitude or the gain.`;
  const asCounts = counts && settings && uncalibrated(settings, values);
  return [
    ...(asCounts ? [{ ...asCounts, ...counts }] : []),
    ...clippedStretches({ timeS: source.timeS, values }, clipAt).map((betweenS) => ({
      code: "clipped",
      message,
      spoils: true,
      betweenS,
    })),
  ];
}
