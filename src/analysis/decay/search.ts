import { counted, formatNumber } from "../../core/number-text.ts";
import type { Signal } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { detrended } from "../numerics/fourier.ts";
import { extent } from "../numerics/statistics.ts";
import { flagClipping } from "./clipping.ts";
import { findEvents, type Event } from "./events.ts";
import { bridgeGaps } from "./gaps.ts";
import { MAINS_HZ, removeSteadyTone } from "./hum.ts";
import type { Search } from "./isolate.ts";
import { quantumOf } from "./noise.ts";
import { refusalWarning, refusalWithoutSwings, type Refusal } from "./refusals.ts";
import { sliceByTime, type Series } from "./series.ts";
import { removeSpikes } from "./spikes.ts";
import { evenlySpaced } from "./time-base.ts";
import { findTones } from "./tones.ts";
import type { Decay, DecayAnalysis, DecayOptions } from "./types.ts";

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

function decaysNear(
  cleaned: Series,
  search: Search,
  analyse: AnalyseEvent,
  clipAt?: [number, number],
): Decay[] | Refusal {
  const series = { ...cleaned, flags: cleaned.flags.slice() };
  flagClipping(series, search.toneHz, search.quantum, clipAt);
  bridgeGaps(series, search.toneHz);
  const events = findEvents(series, search.toneHz, search.bandHz).sort(
    (left, right) => right.strength - left.strength,
  );
  const decays: Decay[] = [];
  let refusal: Refusal | undefined;
  let [strongest, failures] = [0, 0];
  for (const event of events) {
    if (event.strength < WEAKEST_EVENT * strongest || failures === MOST_FAILURES) break;
    const outcome = decaysOf(event, search, analyse);
    failures = typeof outcome === "string" ? failures + 1 : 0;
    if (typeof outcome === "string") refusal ??= outcome;
    else {
      strongest ||= event.strength;
      decays.push(...outcome);
    }
  }
  return decays.length > 0 ? decays : (refusal ?? "noise");
}

/** Takes out the mains and any other steady tone that would pass for the vibration, and gives the tones that are left. */
function tonesWithoutHum(series: Series, humHz: number[], bandHz?: [number, number]): number[] {
  const [least, greatest] = extent(detrended(series.values));
  const remove = (nearHz: number) => {
    const foundHz = removeSteadyTone(series, nearHz, 0.3 * (greatest - least));
    if (foundHz !== undefined) humHz.push(foundHz);
    return foundHz !== undefined;
  };
  MAINS_HZ.forEach(remove);
  const tonesHz = findTones(series, bandHz);
  return tonesHz.slice(0, 2).filter(remove).length > 0 ? findTones(series, bandHz) : tonesHz;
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
export function searchSignal(
  signal: Signal,
  { bandHz, clipAt }: DecayOptions,
  analyse: AnalyseEvent,
): DecayAnalysis {
  const { pieces, warnings } = evenlySpaced(signal);
  const humHz: number[] = [];
  let decays: Decay[] = [];
  let refusal: Refusal | undefined;
  let spikes = 0;
  for (const series of pieces) {
    const quantum = quantumOf(series);
    spikes += removeSpikes(series, quantum);
    const hums = humHz.length;
    let cause: Refusal | undefined;
    for (const toneHz of tonesWithoutHum(series, humHz, bandHz)) {
      const outcome = decaysNear(series, { toneHz, quantum, bandHz }, analyse, clipAt);
      if (typeof outcome === "string") cause ??= outcome;
      else decays = decays.concat(outcome);
      if (outcome !== "noise") break;
    }
    if (!cause || cause === "noise") cause = refusalWithoutSwings(series);
    refusal ??= cause === "noise" && humHz.length > hums ? "steady" : cause;
  }
  warnings.push(...cleaningWarnings(spikes, humHz));
  if (decays.length === 0)
    warnings.unshift(refusalWarning(bandHz && refusal === "noise" ? "empty-band" : (refusal ?? "too-short")));
  return { decays: decays.sort((left, right) => left.startS - right.startS), warnings };
}
