import { slice, sliceByTime } from "../../numerics/series.ts";
import { POOR_FIT } from "../candidates/candidates.ts";
import type { Estimate, Swings } from "../estimate/estimate.ts";
import { varianceNear } from "../signal/noise.ts";
import { beatingMode, revival } from "./beats.ts";
import type { Refusal } from "./refusals.ts";

/** Filtered noise can fake up to this many turning points, so a shorter run must be both strong and clean. */
const MAX_CHANCE_POINTS = 11;
/** Strong: its first and third amplitudes are this many uncertainties. */
const [MIN_FIRST_SIGMAS, MIN_THIRD_SIGMAS] = [14, 2];
/** Clean: three points may leave 0.4 % unexplained. Each further one about halves the chance of a fake, and doubles that. */
const [MAX_UNEXPLAINED_OF_THREE, MAX_UNEXPLAINED] = [0.004, 0.15];

/** A sine's energy over the noise density at its frequency: six times what noise alone reaches. */
const MIN_SINE_STRENGTH = 150;
/** And it must ring for some cycles, because almost any bump passes for a heavily damped sine. */
const [MAX_SINE_DECREMENT, MIN_SINE_CYCLES] = [0.35, 10];
/** The fewest cycles of rest in which the noise density can be measured. */
const MIN_REST_CYCLES = 8;

const MIN_DECREMENT_SIGMAS = 4;
/** A smaller fall of the amplitude's logarithm over the whole run may be a drive's drift. */
const MIN_FALL = 0.01;
/** A vibration is steady only if its fall is shown to be under this, at two uncertainties. Otherwise noise hides it. */
const MAX_STEADY_FALL = 0.3;
/** An amplitude that regains half of its start is no decay. If it does not fall either, a tenth shows beats. */
const [MAX_REVIVAL, MAX_STEADY_REVIVAL] = [0.5, 0.1];

function swingsStandOut({ trace: { points }, nodes, amplitudes }: Swings, unexplained: number): boolean {
  if (points.length > MAX_CHANCE_POINTS) return true;
  return (
    amplitudes[0] >= MIN_FIRST_SIGMAS * points[1].u &&
    nodes.amplitudes[2] * nodes.scale >= MIN_THIRD_SIGMAS * points[2].u &&
    unexplained <= Math.min(MAX_UNEXPLAINED_OF_THREE * 2 ** (points.length - 3), MAX_UNEXPLAINED)
  );
}

function sineStandsOut({ event, series, dominant, frequencyHz, logDecrement }: Estimate): boolean {
  if (!dominant || dominant.strength < MIN_SINE_STRENGTH || logDecrement.value > MAX_SINE_DECREMENT)
    return false;
  const ringing = sliceByTime(series, event.peakS);
  // A random drive rings too, but does not stop within three time constants.
  const rest = slice(ringing, 3 / Math.abs(dominant.sine.decayPerSample));
  const [cycles, restCycles] = [ringing, rest].map(
    ({ values, stepS }) => values.length * stepS * frequencyHz.value,
  );
  if (cycles < MIN_SINE_CYCLES) return false;
  if (restCycles <= MIN_REST_CYCLES) return true;
  const restDensity = varianceNear(rest, frequencyHz.value, Math.min(MIN_REST_CYCLES, restCycles / 4));
  return dominant.energy >= MIN_SINE_STRENGTH * restDensity;
}

/** The one rule of acceptance: a free decay stands out from the noise, does not grow again, and falls. */
export function refusalOf(estimate: Estimate): Refusal | undefined {
  const { swings, unexplained, logDecrement, frequencyHz, series } = estimate;
  if (!(swings ? swingsStandOut(swings, unexplained) : sineStandsOut(estimate))) return "noise";
  const regained = swings ? revival(swings.trace) : 0;
  if (regained > MAX_REVIVAL) return "beats";
  const lastingS = swings ? swings.trace.endS - swings.trace.startS : series.values.length * series.stepS;
  const cycles = lastingS * frequencyHz.value;
  const { value, u } = logDecrement;
  if (value > MIN_DECREMENT_SIGMAS * u && value * cycles > MIN_FALL) return undefined;

  if (regained > MAX_STEADY_REVIVAL) return "beats";
  // A long run with no clear fall is a drive's, unless a band has picked it out from under other modes.
  const isDriven = swings && swings.trace.points.length > MAX_CHANCE_POINTS && !estimate.event.bandHz;
  if (!isDriven && (value + 2 * u) * cycles > MAX_STEADY_FALL) return "noise";
  return beatingMode(estimate) ? "beats" : "steady";
}

/** Whether an accepted decay was followed swing by swing, and explains the signal. */
export function isSound({ swings, unexplained }: Estimate): boolean {
  return swings !== undefined && unexplained <= POOR_FIT;
}

/** Whether it also follows a law of damping, as the fade of a driven vibration seldom does. */
export function isLawful(estimate: Estimate): boolean {
  return isSound(estimate) && estimate.swings?.damping.law !== "undetermined";
}
