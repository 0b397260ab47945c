import { CLIPPED } from "../../numerics/series.ts";
import { extent } from "../../numerics/statistics.ts";
import type { Piece } from "../condition/condition.ts";
import { eventFrom, type Event } from "../detect/events.ts";
import type { Estimate } from "../estimate/estimate.ts";
import { isWithinRatio } from "../signal/tones.ts";
import { isLawful } from "./acceptance.ts";
import {
  courseOf,
  isRampedDown,
  isSwept,
  lastHold,
  ringDownS,
  swellsOften,
  type Course,
} from "./drive-signs.ts";
import type { Refusal } from "./refusals.ts";

export type ReadEvent = (event: Event) => Estimate | Refusal;

/** A drive that starts near a resonance sets it ringing with about its own amplitude. The drive's tone loses under 5 %. */
const START_UP = { maxRatio: 1.35, minShare: 0.5, maxFall: 0.05 };
/** So many strokes before a decay are a drive's, and not a draw's or a strike's. */
const MIN_DRIVEN_STROKES = 12;
/** A ring-down that is not linear keeps its frequency within this share, over more turning points than chance gives. */
const RING_DOWN = { maxChange: 0.02, minPoints: 12 };

/** Whether the decay is only what dies away as a steady drive sets in. */
function isStartUp({ others, frequencyHz, amplitude, series }: Estimate): boolean {
  return others.some(
    (tone) =>
      isWithinRatio(tone.frequencyHz.value, frequencyHz.value, START_UP.maxRatio) &&
      tone.amplitude > START_UP.minShare * amplitude &&
      tone.sine.decayPerSample * series.values.length < START_UP.maxFall,
  );
}

/** The tail of a sweep can follow a law too, but not at one frequency. */
function ringsDown(estimate: Estimate): boolean {
  const { swings } = estimate;
  if (!swings || swings.trace.disturbed || !isLawful(estimate)) return false;
  const [lowHz, highHz] = extent(swings.damping.curve.map(({ frequencyHz }) => frequencyHz ?? NaN));
  const { maxChange, minPoints } = RING_DOWN;
  return swings.damping.linear || (highHz / lowHz - 1 < maxChange && swings.trace.points.length >= minPoints);
}

/** The drive that an event shows, where its first reading does not already leave it out. */
function driveIn(event: Event, course: Course, verdict: Estimate | Refusal): Refusal | undefined {
  if (isSwept(course)) return "swept";
  // The strokes are not those of a mode that a band picks, and clipped ones look held.
  if (event.bandHz || event.series.flags.includes(CLIPPED)) return undefined;
  if (verdict === "beats") return verdict;
  const hold = lastHold(course);
  const estimate = typeof verdict === "string" ? undefined : verdict;
  if (estimate?.swings?.damping.law !== "viscous" && isRampedDown(course, hold)) return "ramped";
  if (typeof verdict === "string") return verdict === "noise" ? hold && "steady" : verdict;
  const startS = verdict.swings?.trace.startS ?? event.peakS;
  const spansHold = hold && startS < course.timesS[(hold.first + hold.last) >> 1];
  return isStartUp(verdict) || (spansHold && !isLawful(verdict)) ? "steady" : undefined;
}

/** Reads an event without what a drive did in it. Only the ring-down after the drive has stopped is a decay. */
export function withoutDrive(readEvent: ReadEvent): ReadEvent {
  return (event) => {
    const verdict = readEvent(event);
    if (typeof verdict !== "string" && verdict.swings?.damping.linear && isLawful(verdict))
      return event.bandHz || !isStartUp(verdict) ? verdict : "steady";
    const course = courseOf(event);
    const drive = driveIn(event, course, verdict);
    const mayStartInDrive =
      typeof verdict !== "string" && !isLawful(verdict) && course.timesS[MIN_DRIVEN_STROKES] < event.peakS;
    const fromS = drive !== "ramped" && (drive ?? mayStartInDrive) ? ringDownS(course) : undefined;
    const ringDown = fromS === undefined ? undefined : readEvent(eventFrom(event, fromS));
    return typeof ringDown === "object" && ringsDown(ringDown) ? ringDown : (drive ?? verdict);
  };
}

/** A random drive's fades fall by less than this factor, and follow no law for so many turning points. */
const FADE = { maxFall: 6, maxLawfulPoints: 30 };

function mayBeFade(estimate: Estimate): boolean {
  if (!estimate.swings) return true;
  const { amplitudes } = estimate.swings;
  const isLong = isLawful(estimate) && amplitudes.length > FADE.maxLawfulPoints;
  return !isLong && amplitudes[0] < FADE.maxFall * amplitudes[amplitudes.length - 1];
}

/** The decays of a stretch, without those that are only the fades of a random drive. */
export function withoutFades(decays: Estimate[], { series, quantum, bandHz }: Piece): Estimate[] | Refusal {
  const sure = decays.filter((decay) => !mayBeFade(decay));
  if (bandHz || sure.length === decays.length) return decays;
  if (!swellsOften(courseOf({ series, quantum, toneHz: decays[0].event.toneHz }))) return decays;
  return sure.length > 0 ? sure : "beats";
}
