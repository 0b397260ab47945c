import { sliceByTime, type Series } from "../../numerics/series.ts";
import { freeFromS, type Event } from "../detect/events.ts";
import { afterRattle } from "../detect/rattle.ts";
import { addSine, startedEarlier } from "../signal/damped-sines.ts";
import { once } from "../signal/once.ts";
import { MAX_PACE_RATIO } from "../signal/strokes.ts";
import { isInBand, isWithinRatio } from "../signal/tones.ts";
import { findModes, type FoundMode } from "./modes.ts";

/** Samples in which one mode of an event should swing alone. */
export interface Isolated {
  event: Event;
  series: Series;
  /** Absent where no modes were fitted. */
  dominant?: FoundMode;
  /** The modes and tones that were subtracted, strongest first. */
  others: FoundMode[];
  /** Whether to follow each swing, or to take the dominant mode's damped sine as it is. */
  model: "swings" | "sine";
}

/** One way to read an event. The more it assumes or leaves out, the better it must fit to be chosen. */
export interface Candidate {
  /** It never scores below this, so it is not tried once another candidate has. */
  minScore: number;
  /** The share that it leaves unexplained counts this many times. */
  weight: number;
  /** Does the work. Undefined if the event has no such reading. */
  isolate: () => Isolated | undefined;
}

/** This share of the energy is a second mode with 2 % of the amplitude, too weak to matter. */
export const CLEAN_FIT = 4e-4;
/** And this is one with a sixth of the amplitude. Beyond it, a result carries a warning. */
export const POOR_FIT = 0.03;
/** A short decay by dry friction leaves up to this much, which broad sines would take out as if they were modes. */
const FAIR_FIT = 0.003;
/** A decay that is not exponential is fitted as several sines, and those within this ratio may all be parts of it. */
const NEAR_RATIO = 1.35;
/** Subtracting a far mode is safe, and need only help. Subtracting a near one must leave an eighth, or it was such a part. */
const [FAR_WEIGHT, NEAR_WEIGHT] = [1.2, 8];
/** In the sum of their half-power half-widths: two peaks merge below the first, then stand clear, then plainly apart. */
const SEPARATION = { min: 0.7, clear: 2.2, plain: 4 };
/** A near mode that does not stand clear is believed only if subtracting it turns a poor fit into a clean one. */
const OVERLAP_WEIGHT = POOR_FIT / CLEAN_FIT;
/** A sine that loses less than this share over the whole event is a steady tone. */
const MIN_FALL = 0.05;

/** The event's dominant mode, and the groups of others that may be worth subtracting. */
function modesOf(event: Event) {
  const { toneHz, bandHz } = event;
  const series = sliceByTime(event.series, event.peakS);
  const count = series.values.length;
  const modes = findModes(series, toneHz, bandHz);
  const inReach = modes.filter(({ frequencyHz: { value } }) =>
    bandHz ? isInBand(value, bandHz) : isWithinRatio(value, toneHz, MAX_PACE_RATIO),
  );
  const dominant = inReach.find(({ sine }) => sine.decayPerSample * count > MIN_FALL) ?? inReach.at(0);
  if (!dominant) return undefined;
  const separation = ({ sine }: FoundMode) =>
    Math.abs(sine.radiansPerSample - dominant.sine.radiansPerSample) /
    Math.max(Math.abs(sine.decayPerSample) + Math.abs(dominant.sine.decayPerSample), 2 / count);
  const resolved = modes.filter((mode) => separation(mode) > SEPARATION.min);
  const isNear = (mode: FoundMode) =>
    isWithinRatio(mode.frequencyHz.value, dominant.frequencyHz.value, NEAR_RATIO);
  const near = resolved.find(isNear);
  const far = resolved.filter((mode) => !isNear(mode));
  const withNear = near ? resolved.filter((mode) => mode === near || !isNear(mode)) : [];
  const isClear = near && separation(near) > SEPARATION.clear;
  const plain = far.filter((mode) => separation(mode) > SEPARATION.plain);
  const [clear, overlapping] = isClear ? [withNear, []] : [[], withNear];
  return { event, dominant, far, plain, broad: far.length > plain.length ? far : [], clear, overlapping };
}

type Modes = NonNullable<ReturnType<typeof modesOf>>;

/** The event less some modes, which were fitted from its peak on. */
function without({ event, dominant }: Modes, others: FoundMode[]): Isolated {
  const series = sliceByTime(event.series, freeFromS(event));
  const lead = series.values.length - sliceByTime(event.series, event.peakS).values.length;
  const values = series.values.slice();
  for (const { sine } of others) addSine(values, startedEarlier(sine, lead), -1);
  return { event, series: { ...series, values }, dominant, others, model: "swings" };
}

const untouched = (event: Event): Isolated => ({ event, series: event.series, others: [], model: "swings" });

export function asRecorded(event: Event): Candidate {
  return { minScore: 0, weight: 1, isolate: () => untouched(event) };
}

/** Every way to read an event, the plainest first. Nothing is fitted until a candidate is tried. */
export function candidatesOf(event: Event): Candidate[] {
  const modes = once(() => modesOf(event));
  const late = once(() => afterRattle(event));
  const less = (found: Modes | undefined, group: Exclude<keyof Modes, "event" | "dominant">) =>
    found?.[group].length ? without(found, found[group]) : undefined;
  const whenLate = (isolate: (late: Event) => Isolated | undefined) => () => {
    const rest = late();
    return rest && isolate(rest);
  };
  const asOneSine = (found?: Modes): Isolated | undefined =>
    found && { ...without(found, found.far), model: "sine" };
  return [
    asRecorded(event),
    { minScore: CLEAN_FIT, weight: FAR_WEIGHT, isolate: () => less(modes(), "plain") },
    { minScore: FAIR_FIT, weight: FAR_WEIGHT, isolate: () => less(modes(), "broad") },
    { minScore: CLEAN_FIT, weight: NEAR_WEIGHT, isolate: () => less(modes(), "clear") },
    { minScore: CLEAN_FIT, weight: OVERLAP_WEIGHT, isolate: () => less(modes(), "overlapping") },
    { minScore: POOR_FIT, weight: 1, isolate: whenLate(untouched) },
    { minScore: POOR_FIT, weight: FAR_WEIGHT, isolate: whenLate((rest) => less(modesOf(rest), "far")) },
    // It assumes a constant damping, so any swings that can be followed come first.
    { minScore: Number.MAX_VALUE, weight: 1, isolate: () => asOneSine(modes()) },
  ];
}
