import { counted, formatNumber } from "../../core/number-text.ts";
import type { Signal } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";

import { extent, sum } from "../numerics/statistics.ts";
import { flagsWithClipping } from "./clipping.ts";
import { findEvents, type Event } from "./events.ts";
import { withGapsBridged } from "./gaps.ts";
import { MAINS_HZ, withoutSteadyTone, type Dehummed } from "./hum.ts";
import { isInBand, type Search } from "./isolate.ts";
import { quantumOf } from "./noise.ts";
import { refusalWarning, refusalWithoutSwings, type Refusal } from "./refusals.ts";
import { sliceByTime, type Series } from "./series.ts";
import { removeSpikes } from "./spikes.ts";
import { evenlySpaced } from "./time-base.ts";
import { findTones, withLastResort } from "./tones.ts";
import type { Decay, DecayAnalysis, DecayOptions } from "./types.ts";
import { isDoubtful } from "./warnings.ts";
import { PACE_RANGE } from "./zigzag.ts";

export type AnalyseEvent = (event: Event, search: Search) => Decay | Refusal;

/** An event weaker than this share of the strongest decay is a touch or a tremor, not a test. */
const WEAKEST_EVENT = 0.03;
/** The events are tried from the strongest down, so after this many failures in a row the rest are noise. */
const MOST_FAILURES = 12;

/** The decay of an event and, where a kick or a touch cut it short, those that follow. */
function decaysOf(event: Event, search: Search, analyse: AnalyseEvent): Decay[] | Refusal {
  const first = analyse(event, search);
  if (typeof first === "string") return first;
  const decays = [first];
  for (let last = first; last.warnings.some(({ code }) => code === "disturbed");) {
    const peakS = last.endS + 1 / last.frequencyHz.value;
    const next = analyse({ ...event, peakS, series: sliceByTime(event.series, peakS) }, search);
    if (typeof next === "string" || next.modes[0].amplitude < 5 * WEAKEST_EVENT * first.modes[0].amplitude)
      break;
    decays.push((last = next));
  }
  return decays;
}

function decaysNear(series: Series, search: Search, analyse: AnalyseEvent): Decay[] | Refusal {
  const events = findEvents(series, search.toneHz, search.bandHz).sort(
    (left, right) => right.strength - left.strength,
  );
  const decays: Decay[] = [];
  const refused: { strength: number; refusal: Refusal }[] = [];
  let [strongest, failures] = [0, 0];
  for (const event of events) {
    if (event.strength < WEAKEST_EVENT * strongest || failures === MOST_FAILURES) break;
    const outcome = decaysOf(event, search, analyse);
    failures = typeof outcome === "string" ? failures + 1 : 0;
    if (typeof outcome === "string") refused.push({ strength: event.strength, refusal: outcome });
    else {
      strongest ||= event.strength;
      decays.push(...outcome);
    }
  }
  // A random drive swells and fades all the time, and some of its fades pass for decays.
  const isRestless =
    refused.filter(({ strength }) => strength > 0.5 * strongest).length >= Math.max(2, decays.length);
  const kept = isRestless
    ? decays.filter((decay) => decay.law !== "undetermined" && !isDoubtful(decay))
    : decays;
  return kept.length > 0 ? kept : decays.length > 0 ? "beats" : (refused.at(0)?.refusal ?? "noise");
}

/** Takes out the mains, and any other steady tone that would pass for the vibration. */
function withoutHum(series: Series, bandHz?: [number, number]): Dehummed & { tonesHz: number[] } {
  const [least, greatest] = extent(series.values);
  const without = (given: Dehummed, nearHz: number) =>
    withoutSteadyTone(given, nearHz, 0.3 * (greatest - least));
  const mainsFree = MAINS_HZ.reduce(without, { series, humHz: [] });
  const tonesHz = findTones(mainsFree.series, bandHz);
  const quiet = tonesHz.slice(0, 2).reduce(without, mainsFree);
  return { ...quiet, tonesHz: quiet === mainsFree ? tonesHz : findTones(quiet.series, bandHz) };
}

/** Tries each tone until one gives a sound decay. Failing that, the likeliest tone has the say. */
function searchPiece(read: Series, options: DecayOptions, analyse: AnalyseEvent) {
  const { bandHz, clipAt, clockRelativeU = 0 } = options;
  const quantum = quantumOf(read);
  const spikes = removeSpikes(read, quantum);
  const { series, humHz, tonesHz } = withoutHum(read, bandHz);
  let outcome: Decay[] | Refusal = "noise";
  const heardHz: number[] = [];
  for (const toneHz of withLastResort(tonesHz, series, bandHz)) {
    // A tone close to one that gave an answer would only follow the same swings, and worse.
    if (heardHz.some((otherHz) => isInBand(toneHz, [otherHz / PACE_RANGE, otherHz * PACE_RANGE]))) continue;
    const marked = { ...series, flags: flagsWithClipping(read, toneHz, quantum, clipAt) };
    const next = decaysNear(
      withGapsBridged(marked, toneHz),
      { toneHz, quantum, bandHz, clockRelativeU },
      analyse,
    );
    const isSound = typeof next !== "string" && !isDoubtful(next[0]);
    if (isSound || outcome === "noise") outcome = next;
    if (isSound) break;
    if (next !== "noise") heardHz.push(toneHz);
  }
  if (typeof outcome === "string") {
    const stillness = refusalWithoutSwings(series);
    if (stillness !== "noise") outcome = stillness;
  }
  if (outcome === "noise" && humHz.length > 0) outcome = "steady";
  return { outcome: outcome === "noise" && bandHz ? "empty-band" : outcome, spikes, humHz };
}

function cleaningWarnings(spikes: number, humHz: number[]): Warning[] {
  const tones = [...new Set(humHz.map((frequencyHz) => formatNumber(frequencyHz, 3)))].join(", ");
  const warnings = [
    spikes > 0 && {
      code: "spikes",
      message: `The fits skip ${counted(spikes, "spike")}. Check the wiring if there are many.`,
    },
    humHz.length > 0 && { code: "hum", message: `A steady hum at ${tones} Hz was subtracted.` },
  ];
  return warnings.filter((warning) => warning !== false);
}

/** Cleans a signal, cuts it into events and has each analysed. With no decay, the first warning says why. */
export function searchSignal(signal: Signal, options: DecayOptions, analyse: AnalyseEvent): DecayAnalysis {
  const { pieces, rateRelativeU, warnings } = evenlySpaced(signal);
  const clockRelativeU = Math.hypot(options.clockRelativeU ?? 0, rateRelativeU);
  const searched = pieces.map((piece) => searchPiece(piece, { ...options, clockRelativeU }, analyse));
  const outcomes = searched.map(({ outcome }) => outcome);
  const decays = outcomes.filter((outcome) => typeof outcome !== "string").flat();
  const refusal = outcomes.find((outcome) => typeof outcome === "string") ?? "too-short";
  return {
    decays: decays.sort((left, right) => left.startS - right.startS),
    warnings: [
      ...(decays.length === 0 ? [refusalWarning(refusal)] : []),
      ...warnings,
      ...cleaningWarnings(
        sum(searched.map(({ spikes }) => spikes)),
        searched.flatMap(({ humHz }) => humHz),
      ),
    ],
  };
}
