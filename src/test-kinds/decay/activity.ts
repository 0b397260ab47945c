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
export function endMatters(decay: Decay): boolean {
  const { law, curve, absorption } = decay;
  if (law === "viscous") return false;
  const shareLeft = shareLeftOf(decay);
  const last = curve.at(-1)?.absorption ?? absorption;
  return shareLeft > MIN_FALL || shareLeft ** 2 * Math.abs(last.value / absorption.value - 1) > MAX_BIAS;
}

/** The last swing that was followed, as a share of the first. A decay too weak to follow has only its mean decrement. */
function shareLeftOf({ points, logDecrement, frequencyHz, startS, endS }: Decay): number {
  if (points.length > 0) return points[points.length - 1].amplitude / points[0].amplitude;
  return Math.exp(-logDecrement.value * frequencyHz.value * (endS - startS));
}

/** From the release until the swings have settled or the samples end, at `lastSampleS`. */
export function decayActivity(decay: Decay, lastSampleS: number): Activity {
  const { startS, endS, frequencyHz, logDecrement, points } = decay;
  const reachS = REACH_PERIODS / frequencyHz.value;
  const settledS =
    points.length > 0
      ? points.find(({ amplitude }) => amplitude < SETTLED_SHARE * points[0].amplitude)?.timeS
      : startS - Math.log(SETTLED_SHARE) / (logDecrement.value * frequencyHz.value);
  const toS = Math.min(settledS ?? Infinity, endS + reachS);
  return { fromS: startS, toS, leadS: reachS, isCutShort: toS >= lastSampleS && endMatters(decay) };
}
