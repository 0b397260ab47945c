import type { Measured } from "../../core/measured.ts";
import { fitLinear, propagate } from "../numerics/least-squares.ts";
import { clamp, dot, indexOfGreatest } from "../numerics/statistics.ts";
import { widestThatHolds } from "./local-reading.ts";
import { blockMeans, rangeOf, runningMean } from "./smoothing.ts";

/** A window is averaged down to this many points. */
const MAX_POINTS = 48;
const MIN_POINTS = 5;
/** With fewer samples to a loop, its shape cannot be told from its noise. */
const MIN_LOOP_POINTS = 30;
const WINDOWS_COMPARED = 3;
/** The widest window reaches this share of a loop to each side, over which a parabola misses a sine by 0.06 %. */
const MAX_REACH_SHARE = 1 / 10;
/** A shape fits if its χ² lies within this many standard deviations of its mean. */
const FIT_SIGMAS = 2.5;
/** What χ² must gain for a shape with two more parameters. Noise alone gains that once in twenty times. */
const HEAD_START = 6;
/** Below this share of the range a misfit does not matter, however clean the samples. */
const NEGLIGIBLE_SHARE = 1e-4;
/** Two ends further apart than this many deviations are the two sides of a jump. */
const JUMP_SIGMAS = 4;

/** `u` is for noise of one. */
interface Shape {
  top: Measured;
  misfit: number;
}

/** The top of a parabola, as at the turn of a sine, or its higher end; or the mean, where the top is flat. */
function roundTop(values: Float64Array, noise: number): Shape | undefined {
  const along = values.map((_, i) => (2 * i + 1) / values.length - 1);
  const constant = along.map(() => 1);
  const [flat, fit] = [
    fitLinear([constant], values),
    fitLinear([constant, along, along.map((at) => at * at)], values),
  ];
  if (!flat || !fit) return undefined;
  const [, slope, bend] = fit.parameters;
  const at = bend < 0 ? clamp(-slope / (2 * bend), -1, 1) : Math.sign(slope);
  const terms = [1, at, at * at];
  const u = Math.sqrt(propagate(fit.covariance, terms));
  const isFlat = flat.misfit - fit.misfit < HEAD_START * noise ** 2;
  return { top: { value: isFlat ? flat.parameters[0] : dot(terms, fit.parameters), u }, misfit: fit.misfit };
}

/** The line through the first `count` values for every count, each taken half a step beyond its last value. */
function growingLines(values: Float64Array) {
  let [total, moment, squares] = [0, 0, 0];
  return Array.from(values, (reading, i) => {
    const [count, value] = [i + 1, reading - values[0]];
    total += value;
    moment += i * value;
    squares += value ** 2;
    const spread = (count * (count ** 2 - 1)) / 12;
    const slope = (moment - (total * i) / 2) / spread;
    return {
      slope,
      end: values[0] + total / count + (slope * count) / 2,
      variance: 1 / count + (count / 2) ** 2 / spread,
      misfit: squares - total ** 2 / count - slope ** 2 * spread,
    };
  });
}

/** Where two lines meet, as at the turn of a triangle wave; or the higher side of a jump, as where friction reverses. */
function sharpTop(values: Float64Array, noise: number): Shape | undefined {
  const [rising, falling] = [growingLines(values), growingLines(values.toReversed())];
  const pairs = rising.slice(2, -3).map((left, i) => [left, falling[values.length - i - 4]]);
  if (pairs.length === 0) return undefined;
  const best = indexOfGreatest(pairs.map(([one, other]) => -one.misfit - other.misfit));
  const [left, right] = pairs[best];
  const misfit = left.misfit + right.misfit;
  const [step, bend] = [right.end - left.end, left.slope + right.slope];
  const stepU = noise * Math.sqrt(left.variance + right.variance);
  if (Math.abs(step) > Math.abs(bend) + JUMP_SIGMAS * stepU) {
    const [before, after] = [values.subarray(0, best + 3), values.subarray(best + 3)].map((side) =>
      roundTop(side, noise),
    );
    if (!before || !after) return undefined;
    const [{ top }, { slope }] = step > 0 ? [after, right] : [before, left];
    // The jump lies anywhere between two samples.
    const u = Math.hypot(top.u, slope / Math.sqrt(12) / noise);
    return { top: { value: top.value, u }, misfit: before.misfit + after.misfit };
  }
  if (!(bend > 0) || Math.min(left.slope, right.slope) < -bend) return undefined;
  const share = clamp(left.slope / bend, 0, 1);
  const u = Math.sqrt((1 - share) ** 2 * left.variance + share ** 2 * right.variance);
  return { top: { value: left.end + share * step, u }, misfit };
}

function topWithin(window: Float64Array, sampleNoise: number): Measured | undefined {
  const size = Math.ceil(window.length / MAX_POINTS);
  const [values, noise] = [blockMeans(window, size), sampleNoise / Math.sqrt(size)];
  const [round, sharp] = [roundTop(values, noise), sharpTop(values, noise)];
  const isSharp = sharp && round && round.misfit - sharp.misfit > HEAD_START * noise ** 2;
  const shape = isSharp ? sharp : round;
  const freedom = values.length - 3;
  if (!shape || shape.misfit / noise ** 2 > freedom + FIT_SIGMAS * Math.sqrt(2 * freedom)) return undefined;
  return { value: shape.top.value, u: shape.top.u * noise };
}

/**
 * The greatest value that a signal reaches beneath its noise. The greatest sample lies too high by the noise, and a
 * mean too low by the rounding, so the turn is fitted, over the widest window in which a plain shape describes it.
 */
export function summitOf(values: Float64Array, sampleNoise: number): Measured {
  const noise = Math.max(sampleNoise, NEGLIGIBLE_SHARE * rangeOf(values));
  const estimates: Measured[] = [];
  const widest = values.length < MIN_LOOP_POINTS ? 0 : Math.ceil(MAX_REACH_SHARE * values.length);
  for (let reach = widest; reach >= 2; reach = Math.floor(reach / 2)) {
    const centre = indexOfGreatest(runningMean(values, reach >> 2));
    const window = values.subarray(Math.max(0, centre - reach), centre + reach + 1);
    const top = window.length >= MIN_POINTS && topWithin(window, noise);
    if (top) estimates.push(top);
    if (estimates.length === WINDOWS_COMPARED) break;
  }
  if (estimates.length > 0) return widestThatHolds(estimates, 0);
  // A turn between two samples shows as a step beside the top that is shorter than the next.
  const row = indexOfGreatest(values);
  const stepDown = (from: number, side: number) => values[from] - values[from + side];
  const shortfalls = [-1, 1].map(
    (side) => Math.min(stepDown(row + side, side) - stepDown(row, side), stepDown(row, -side)) || 0,
  );
  return { value: values[row], u: Math.hypot(noise, Math.max(0, ...shortfalls) / 4) };
}
