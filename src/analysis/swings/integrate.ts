import { indexAtTime, type Signal } from "../../core/recording.ts";
import { median } from "../numerics/statistics.ts";

/** The running integral by the trapezoidal rule. A missing value counts as `level`, which is taken off first. */
function integral({ timeS, values }: Signal, level: number): Float64Array {
  const sums = new Float64Array(values.length);
  const at = (row: number) => values[row] - level || 0;
  for (let row = 1; row < values.length; row++) {
    sums[row] = sums[row - 1] + ((at(row - 1) + at(row)) / 2) * (timeS[row] - timeS[row - 1]);
  }
  return sums;
}

/** A value between two samples, on the line through them. Beyond the ends it is the end's. */
export function valueAt(
  { timeS, values }: { timeS: ArrayLike<number>; values: ArrayLike<number> },
  atS: number,
): number {
  const row = indexAtTime(timeS, atS);
  if (row === 0 || row === timeS.length) return values[Math.min(row, timeS.length - 1)];
  return (
    values[row - 1] +
    ((values[row] - values[row - 1]) * (atS - timeS[row - 1])) / (timeS[row] - timeS[row - 1])
  );
}

/** The mean over one period around each sample, which holds nothing of a swing of that period or of its harmonics. */
function periodMeans(signal: Signal, periodAtS: (atS: number) => number): Float64Array {
  const { timeS } = signal;
  const sums = { timeS, values: integral(signal, 0) };
  return timeS.map((atS) => {
    const halfS = Math.min(periodAtS(atS) / 2, atS - timeS[0], timeS[timeS.length - 1] - atS);
    if (halfS === 0) return valueAt(signal, atS);
    return (valueAt(sums, atS + halfS) - valueAt(sums, atS - halfS)) / (2 * halfS);
  });
}

/**
 * A velocity or an acceleration as displacement, by integrating it `times` times. Noise and offset make an integral
 * drift. The drift is what two means over a period leave, so taking it off does not change the swings' size.
 */
export function integrated(signal: Signal, times: number, periodAtS: (atS: number) => number): Float64Array {
  const { timeS } = signal;
  let { values } = signal;
  for (let time = 0; time < times; time++) {
    const sums = integral({ timeS, values }, time === 0 ? median(values.filter(Number.isFinite)) : 0);
    const drift = periodMeans({ timeS, values: periodMeans({ timeS, values: sums }, periodAtS) }, periodAtS);
    values = sums.map((sum, row) => sum - drift[row]);
  }
  return values;
}
