import type { Piece } from "../condition/condition.ts";
import { eventFrom, type Event } from "../detect/events.ts";
import type { Estimate } from "../estimate/estimate.ts";
import { MAX_PACE_RATIO } from "../signal/strokes.ts";
import { isWithinRatio } from "../signal/tones.ts";
import { isLawful, isSound } from "./acceptance.ts";
import type { ReadEvent } from "./driven.ts";
import { refusalWithoutSwings, type Refusal } from "./refusals.ts";

/** The decays of a stretch, strongest event first, or why it has none. */
type Verdict = Estimate[] | Refusal;

/** An event weaker than this share of the strongest decay is a touch or a tremor, not a test. */
const MIN_EVENT_SHARE = 0.03;
/** What goes on after a kick counts as a decay if it has this share of the amplitude before. */
const MIN_SEQUEL_SHARE = 0.15;
/** The events are read from the strongest down, so after this many refusals in a row the rest are noise. */
const MAX_REFUSALS_IN_A_ROW = 12;
/** A refused event with this share of the strongest decay's strength is no tremor, and casts doubt on the decays. */
const RIVAL_SHARE = 0.5;

/** A decay and, where a kick or a touch cut it short, those that follow. */
function withSequels(event: Event, first: Estimate, readEvent: ReadEvent): Estimate[] {
  const decays = [first];
  for (let last = first; last.swings?.trace.disturbed;) {
    const next = readEvent(eventFrom(event, last.swings.trace.endS + 1 / last.frequencyHz.value));
    if (typeof next === "string" || next.amplitude < MIN_SEQUEL_SHARE * first.amplitude) break;
    decays.push((last = next));
  }
  return decays;
}

/** Reads the events that are strong enough to be tests. */
export function judgeEvents(events: Event[], readEvent: ReadEvent): Verdict {
  const decays: Estimate[] = [];
  const refused: { strength: number; refusal: Refusal }[] = [];
  let refusalsInARow = 0;
  const strongest = () => decays.at(0)?.event.strength ?? 0;
  for (const event of events.toSorted((left, right) => right.strength - left.strength)) {
    if (event.strength < MIN_EVENT_SHARE * strongest() || refusalsInARow === MAX_REFUSALS_IN_A_ROW) break;
    const verdict = readEvent(event);
    refusalsInARow = typeof verdict === "string" ? refusalsInARow + 1 : 0;
    if (typeof verdict === "string") refused.push({ strength: event.strength, refusal: verdict });
    else decays.push(...withSequels(event, verdict, readEvent));
  }
  if (decays.length === 0) return refused.at(0)?.refusal ?? "noise";
  // A random drive swells and fades all the time, and some of its fades pass for decays.
  const rivals = refused.filter(({ strength }) => strength > RIVAL_SHARE * strongest());
  if (rivals.length < Math.max(2, decays.length)) return decays;
  const lawful = decays.filter(isLawful);
  return lawful.length > 0 ? lawful : "beats";
}

/** The first tone that gives a sound decay has the say and, failing that, the first that finds more than noise. */
export function judgeTones(
  { series, humHz, bandHz }: Piece,
  tonesHz: Iterable<number>,
  readAt: (toneHz: number) => Verdict,
): Verdict {
  let verdict: Verdict = "noise";
  const heardHz: number[] = [];
  for (const toneHz of tonesHz) {
    // A tone close to one that found swings would only follow them again, and might take a stretch of them for a decay.
    if (heardHz.some((otherHz) => isWithinRatio(toneHz, otherHz, MAX_PACE_RATIO))) continue;
    const next = readAt(toneHz);
    if (typeof next !== "string" && isSound(next[0])) return next;
    if (next === "swept") return next;
    if (verdict === "noise") verdict = next;
    if (next !== "noise") heardHz.push(toneHz);
  }
  if (typeof verdict !== "string") return verdict;
  if (verdict === "ramped") return verdict;
  const refusal = refusalWithoutSwings(series) ?? verdict;
  if (refusal !== "noise") return refusal;
  return humHz.length > 0 ? "steady" : bandHz ? "empty-band" : "noise";
}
