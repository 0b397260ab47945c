import { indexAtTime, type Signal } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { extent, mean, standardDeviation } from "../numerics/statistics.ts";
import { evenlySpaced } from "../numerics/time-base.ts";
import { MIN_SEGMENT } from "./segment-length.ts";
import type { Stretches } from "./welch.ts";

export interface EvenStretches extends Stretches {
  /** Of the rate, where it was worked out from poor timestamps or differs between the stretches. */
  rateRelativeU: number;
  /** The signal's readings, in a stretch or not. */
  readings: number;
  warnings: Warning[];
}

/** A stretch whose rate differs by more than this from the longest's was recorded at another, and would blur the lines. */
const SAME_RATE = 0.01;

/** A channel that is read more slowly than its neighbours has its own rate. */
function ownReadings({ timeS, values }: Signal): Signal {
  if (values.every(Number.isFinite)) return { timeS, values };
  return {
    timeS: timeS.filter((_, row) => Number.isFinite(values[row])),
    values: values.filter(Number.isFinite),
  };
}

/** Cuts a signal at each of `breaksS`, and wherever more than `bridged` samples in a row are missing. */
export function evenStretches(signal: Signal, breaksS: number[], bridged: number): EvenStretches {
  const { timeS, values } = ownReadings(signal);
  const cuts = [0, ...breaksS.map((atS) => indexAtTime(timeS, atS)), timeS.length];
  const bases = cuts
    .slice(1)
    .map((end, i) =>
      evenlySpaced({ timeS: timeS.subarray(cuts[i], end), values: values.subarray(cuts[i], end) }, bridged),
    );
  const all = bases.flatMap(({ pieces }) => pieces).sort((a, b) => a.startS - b.startS);
  const longest = all.reduce(
    (best, piece) => (piece.values.length > best.values.length ? piece : best),
    all[0],
  );
  const pieces = all.filter(({ stepS }) => Math.abs(stepS / longest.stepS - 1) < SAME_RATE);
  const samples = pieces.reduce((sum, piece) => sum + piece.values.length, 0);
  const meanOf = (of: (stepS: number) => number) =>
    pieces.reduce((sum, piece) => sum + (of(piece.stepS) * piece.values.length) / samples, 0);
  const stepS = meanOf((own) => own);
  const spread = Math.sqrt(meanOf((own) => (own / stepS - 1) ** 2) / pieces.length);
  const warnings = new Map(bases.flatMap((base) => base.warnings).map((warning) => [warning.code, warning]));
  warnings.delete("gaps");
  const uneven = warnings.get("uneven-time");
  if (uneven) uneven.message += " That may lower the density in the top octave.";
  return {
    stepS,
    parts: pieces.map((piece) => piece.values),
    rateRelativeU: bases.reduce((most, base) => Math.max(most, base.rateRelativeU), spread),
    readings: values.length,
    warnings: [...warnings.values()],
  };
}

/** How the RMS differs between blocks a quarter of the longest stretch long: the greatest over the least, and the uncertainty of their mean. */
export function levelsOf({ parts }: Stretches): { ratio: number; relativeU: number } {
  const length = Math.floor(extent(parts.map((part) => part.length))[1] / 4);
  if (length < MIN_SEGMENT) return { ratio: 1, relativeU: 0 };
  const levels = parts.flatMap((part) =>
    Array.from({ length: Math.floor(part.length / length) }, (_, i) =>
      standardDeviation(part.subarray(i * length, (i + 1) * length)),
    ),
  );
  const [least, greatest] = extent(levels);
  return {
    ratio: greatest / least,
    relativeU: standardDeviation(levels) / mean(levels) / Math.sqrt(levels.length),
  };
}
