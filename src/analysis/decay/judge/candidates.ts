import { CLIPPED } from "../../numerics/series.ts";
import { CLEAN_FIT, type Candidate, type Isolated } from "../candidates/candidates.ts";
import type { Event } from "../detect/events.ts";
import type { Estimate } from "../estimate/estimate.ts";
import { refusalOf } from "./acceptance.ts";
import type { Refusal } from "./refusals.ts";

/** A kick may be another mode's beat, which hides about half of the decay. */
const DISTURBED_SHARE = 0.5;
/** After clean swings it gives way only to a clean reading, since several sines can imitate a real kick roughly. */
const CLEANLY_DISTURBED_SHARE = 2 * CLEAN_FIT;
/** The swings may start this many cycles after the event's peak, since up to three unclean half cycles are dropped. */
const MAX_LEAD_CYCLES = 1.5;

/** The share of the decay that was not followed, because its swings were picked up late or dropped early. */
function missedShare({ event, swings, frequencyHz, unexplained }: Estimate): number {
  if (!swings) return 0;
  const { startS, endS, disturbed, driven } = swings.trace;
  const cyclesLate = driven ? 0 : (startS - event.peakS) * frequencyHz.value;
  const lateShare =
    Math.max(0, cyclesLate - MAX_LEAD_CYCLES) / (Math.abs(cyclesLate) + (endS - startS) * frequencyHz.value);
  if (!disturbed) return lateShare;
  return lateShare + (unexplained > CLEAN_FIT ? DISTURBED_SHARE : CLEANLY_DISTURBED_SHARE);
}

/** The one score: how much of the event an estimate leaves unexplained or misses. Lower is better. */
export function scoreOf(estimate: Estimate, { minScore, weight }: Candidate): number {
  return Math.max(minScore, weight * (estimate.unexplained + missedShare(estimate)));
}

/**
 * Tries in turn each candidate that can still win. The best score has the say, whether it finds a decay
 * or a vibration that is none. A candidate that finds only noise has no say.
 */
export function judgeCandidates(
  event: Event,
  candidates: Candidate[],
  estimateOf: (isolated: Isolated) => Estimate | undefined,
): Estimate | Refusal {
  let bestScore = Infinity;
  let verdict: Estimate | Refusal = event.series.flags.includes(CLIPPED) ? "clipped" : "noise";
  for (const candidate of candidates) {
    if (bestScore <= candidate.minScore) continue;
    const isolated = candidate.isolate();
    const estimate = isolated && estimateOf(isolated);
    if (!estimate) continue;
    const [score, refusal] = [scoreOf(estimate, candidate), refusalOf(estimate)];
    // A subtraction whose handicap alone exceeds the whole signal can show beats, but no decay.
    const isFarFetched = score - score / candidate.weight > 1;
    if (score >= bestScore || refusal === "noise" || (!refusal && isFarFetched)) continue;
    [bestScore, verdict] = [score, refusal ?? estimate];
  }
  return verdict;
}
