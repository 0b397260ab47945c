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

/** How times lie about an even grid: the width of the band that holds them, and their trend in standard errors of its slope. */
function departureFrom(timeS: Float64Array, stepS: number): { widthS: number; trend: number } {
  const count = timeS.length;
  let [earliestS, latestS, total, squares, moment] = [Infinity, -Infinity, 0, 0, 0];
  timeS.forEach((time, row) => {
    const lateS = time - row * stepS;
    [earliestS, latestS] = [Math.min(earliestS, lateS), Math.max(latestS, lateS)];
    total += lateS;
    squares += lateS ** 2;
    moment += (row - (count - 1) / 2) * lateS;
  });
  const explained = (12 * moment ** 2) / (count ** 3 - count);
  return {
    widthS: latestS - earliestS,
    trend: Math.sqrt(((count - 2) * explained) / (squares - total ** 2 / count - explained)),
  };
}

/**
 * Even times in place of those that differ from a whole number of samples a second, or of milliseconds a sample, only by
 * their rounding: each lies within one tick of that grid, and the line through them has its slope.
 */
export function withoutRounding(timeS: Float64Array): Float64Array | undefined {
  const tickS = tickOf(timeS);
  if (timeS.length < MIN_ROWS || tickS > MAX_TICK_S) return undefined;
  const meanS = (timeS[timeS.length - 1] - timeS[0]) / (timeS.length - 1);
  const roundSteps = [1 / Math.floor(1 / meanS), 1 / Math.ceil(1 / meanS), Math.round(1000 * meanS) / 1000];
  const stepS = roundSteps
    .sort((a, b) => Math.abs(a - meanS) - Math.abs(b - meanS))
    .find((roundS) => {
      const { widthS, trend } = departureFrom(timeS, roundS);
      return trend <= MAX_STANDARD_ERRORS && widthS <= tickS + NOISE_S;
    });
  return stepS && tickS < MAX_TICK_IN_STEPS * stepS ? evenTimes(timeS.length, stepS) : undefined;
}
