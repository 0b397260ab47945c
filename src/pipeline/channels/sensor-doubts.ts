/** A formula or a filter hides what was wrong with a sensor, so that is looked for in its readings. */
import { uncalibrated } from "../../acquisition/signal-hints.ts";
import { extent } from "../../analysis/numerics/statistics.ts";
import type { Signal } from "../../core/recording.ts";
import type { CapturedChannel, Doubt } from "../../kinds/capture.ts";
import { ownReadings } from "./own-readings.ts";
import type { Source } from "./source.ts";

/**
 * With no range known, a sensor is clipped if it stands at its extreme for so many readings, and so many times as long as it
 * stands anywhere else. One that is too coarse for its noise to show also stands still at rest.
 */
const MIN_FLAT = { readings: 8, overLongestStay: 3 };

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
  let [stay, longestStay] = [0, 0];
  values.forEach((value, row) => {
    stay = value === values[row - 1] ? stay + 1 : 1;
    if (!extremes.includes(value)) longestStay = Math.max(longestStay, stay);
  });
  const minRows = Math.max(MIN_FLAT.readings, MIN_FLAT.overLongestStay * longestStay);
  return stretchesWhere(readings, (value) => extremes.includes(value), minRows);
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
