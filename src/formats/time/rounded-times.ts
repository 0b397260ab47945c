import { fitLine } from "../../analysis/numerics/least-squares.ts";
import { extent, spreadSample } from "../../analysis/numerics/statistics.ts";
import { evenTimes } from "../table/table.ts";

/** A date in a double, written to the microsecond, is no surer than this. */
const NOISE_S = 4e-6;
/** Clocks and spreadsheets round to a millisecond, or to 10⁻⁸ days. Coarser times are left to the analysis. */
const MAX_TICK_S = 1.01e-3;
/** A tick nearly as long as a step could hide a lost sample. */
const MAX_TICK_IN_STEPS = 0.6;
const MAX_STANDARD_ERRORS = 4;
const MIN_ROWS = 20;

/** The least by which the steps differ, where they do. */
function tickOf(timeS: Float64Array): number {
  let tickS = Infinity;
  for (let i = 2; i < timeS.length; i++) {
    const differenceS = Math.abs(timeS[i] - timeS[i - 1] - (timeS[1] - timeS[0]));
    if (differenceS > NOISE_S && differenceS < tickS) tickS = differenceS;
  }
  return tickS;
}

/**
 * Even times in place of those that differ from a whole number of samples a second, or of milliseconds a sample, only by
 * their rounding: each lies within one tick of that grid, and the line through them has its slope.
 */
export function withoutRounding(timeS: Float64Array): Float64Array | undefined {
  const tickS = tickOf(timeS);
  if (timeS.length < MIN_ROWS || tickS > MAX_TICK_S) return undefined;
  const rows = spreadSample(timeS.length, 20_011, (row) => row);
  const line = fitLine(
    rows,
    rows.map((row) => timeS[row]),
  );
  if (!line) return undefined;
  const { value, u } = line.slope;
  const stepS = [1 / Math.round(1 / value), Math.round(1000 * value) / 1000].find((roundS) => {
    const [earliestS, latestS] = extent(timeS.map((time, row) => time - row * roundS));
    return Math.abs(roundS - value) <= MAX_STANDARD_ERRORS * u && latestS - earliestS <= tickS + NOISE_S;
  });
  return stepS && tickS < MAX_TICK_IN_STEPS * stepS ? evenTimes(timeS.length, stepS) : undefined;
}
