import { indexAtTime, type Signal } from "../../core/recording.ts";
import { interpolated } from "../numerics/interpolate.ts";
import { clamp, median } from "../numerics/statistics.ts";
import { rangeOf, reversals } from "../stiffness/smoothing.ts";

/** A channel must come back by this share of its range to have turned. */
const TURN_SHARE = 0.1;

/** The rows at which a channel turns, with the first and last of its extremes. */
export const turnsOf = (values: Float64Array) => reversals(values, TURN_SHARE * rangeOf(values));

/** How long a usual stroke would take at the speed of its middle. NaN where nothing moves. */
export function strokeS({ timeS, values }: Signal): number {
  const turns = turnsOf(values);
  const durationsS = turns.slice(1).map((end, i) => {
    const stroke = values.subarray(turns[i], end + 1);
    const shareAt = (value: number) => (value - stroke[0]) / (values[end] - stroke[0]);
    const to = stroke.findIndex((value) => shareAt(value) >= 0.9);
    const from = stroke.subarray(0, to).findLastIndex((value) => shareAt(value) <= 0.1);
    return (timeS[turns[i] + to] - timeS[turns[i] + from]) / (shareAt(stroke[to]) - shareAt(stroke[from]));
  });
  return median(durationsS);
}

/** The mean of the lines between the samples, over a cell around each time. At an end the cell narrows, to stay centred. */
export function cellMeans(signal: Signal, atS: Float64Array, widthS: number): Float64Array {
  const { timeS, values } = signal;
  const areas = new Float64Array(timeS.length);
  for (let i = 1; i < areas.length; i++)
    areas[i] = areas[i - 1] + ((values[i] + values[i - 1]) / 2) * (timeS[i] - timeS[i - 1]);
  const areaUpTo = (edgeS: number) => {
    const row = clamp(indexAtTime(timeS, edgeS), 1, timeS.length - 1);
    const slope = (values[row] - values[row - 1]) / (timeS[row] - timeS[row - 1]);
    const shortS = timeS[row] - edgeS;
    return areas[row] - (shortS && shortS * (values[row] - (slope * shortS) / 2));
  };
  return interpolated(signal, atS).map((atMiddle, i) => {
    const halfS = Math.min(widthS / 2, atS[i] - timeS[0], timeS[timeS.length - 1] - atS[i]);
    return halfS > widthS / 100
      ? (areaUpTo(atS[i] + halfS) - areaUpTo(atS[i] - halfS)) / (2 * halfS)
      : atMiddle;
  });
}
