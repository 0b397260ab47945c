import type { Decay } from "../../analysis/decay/types.ts";
import type { Activity } from "../../kinds/test-kind.ts";

/** Swings below this share of the first hold 1 % of the energy, and no longer move the single figures. */
const SETTLED_SHARE = 0.1;
/** A decay is cut short where its missing end would move ψ by more than this share. */
const MAX_BIAS = 0.05;
/** Until the swings have halved, nothing shows how ψ changes with amplitude. */
const MIN_FALL = 0.5;
/** The last turning point before the samples end, or the first after they resume, may be this many periods away. */
const REACH_PERIODS = 1.5;

/** The single figures weigh each swing by its energy, so the unseen swings count by the energy that is left. */
function endMatters({ law, curve, absorption }: Decay, shareLeft: number): boolean {
  if (law === "viscous") return false;
  const last = curve.at(-1)?.absorption ?? absorption;
  return shareLeft > MIN_FALL || shareLeft ** 2 * Math.abs(last.value / absorption.value - 1) > MAX_BIAS;
}

/** From the release until the swings have settled or the samples end, at `lastSampleS`. */
export function decayActivity(decay: Decay, lastSampleS: number): Activity {
  const { startS, endS, frequencyHz, logDecrement, points } = decay;
  const reachS = REACH_PERIODS / frequencyHz.value;
  const first = points.at(0)?.amplitude ?? 0;
  const settled = points.find(({ amplitude }) => amplitude < SETTLED_SHARE * first);
  // A decay too weak to follow swing by swing has only its mean decrement.
  const decayPerS = logDecrement.value * frequencyHz.value;
  const shareLeft =
    first > 0 ? points[points.length - 1].amplitude / first : Math.exp(-decayPerS * (endS - startS));
  const settledS = first > 0 ? settled?.timeS : startS - Math.log(SETTLED_SHARE) / decayPerS;
  const toS = Math.min(settledS ?? Infinity, endS + reachS);
  return {
    fromS: startS,
    toS,
    leadS: reachS,
    isCutShort: toS >= lastSampleS && endMatters(decay, shareLeft),
  };
}
