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
const [MAX_SINE_DECREMENT, MIN_SINE_CYCLES] = [0.35, 12];
/** The fewest cycles of rest in which the noise density can be measured. */
const MIN_REST_CYCLES = 8;

/** A decrement is real at four uncertainties, or five for a sine, which was picked as the best of many. */
const MIN_DECREMENT_SIGMAS = { swings: 4, sine: 5 };
/** A smaller fall of the amplitude's logarithm over the whole run may be a drive's drift. */
const MIN_FALL = 0.01;
/** A decrement that is not real shows a steady vibration, unless the run is so short or rough as to leave it open. */
const OPEN = { maxPoints: 7, minFall: 0.3, minSineU: 0.003 };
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
  const { swings, unexplained, model, logDecrement } = estimate;
  if (!(swings ? swingsStandOut(swings, unexplained) : sineStandsOut(estimate))) return "noise";
  const regained = swings ? revival(swings.trace) : 0;
  if (regained > MAX_REVIVAL) return "beats";
  const count = swings?.trace.points.length ?? Infinity;
  const fall = (logDecrement.value * (count - 1) * (swings?.trace.stride ?? 1)) / 2;
  if (logDecrement.value > MIN_DECREMENT_SIGMAS[model] * logDecrement.u && fall > MIN_FALL) return undefined;

  if (regained > MAX_STEADY_REVIVAL) return "beats";
  const isOpen = swings ? count <= OPEN.maxPoints && fall > OPEN.minFall : logDecrement.u >= OPEN.minSineU;
  return isOpen ? "noise" : beatingMode(estimate) ? "beats" : "steady";
}

/** Whether an accepted decay was followed swing by swing, and explains the signal. */
export function isSound({ swings, unexplained }: Estimate): boolean {
  return swings !== undefined && unexplained <= POOR_FIT;
}
