import { counted, formatNumber } from "../../../core/number-text.ts";
import type { Signal } from "../../../core/recording.ts";
import type { Warning } from "../../../core/warning.ts";
import type { Series } from "../../numerics/series.ts";
import { extent, sum } from "../../numerics/statistics.ts";
import { evenlySpaced } from "../../numerics/time-base.ts";
import type { DecayOptions } from "../result/decay.ts";
import { quantumOf } from "../signal/noise.ts";
import { findTones } from "../signal/tones.ts";
import { flagsWithClipping } from "./clipping.ts";
import { withGapsBridged } from "./gaps.ts";
import { withoutSteadyTone, type Dehummed } from "./hum.ts";
import { removeSpikes } from "./spikes.ts";

/** A stretch with no long pause in it, on an even grid and without spikes or hum. */
export interface Piece extends Dehummed, DecayOptions {
  /** With the hum still in it, so that a clipped top is still flat. */
  withHum: Series;
  /** The converter's step. */
  quantum: number;
  spikes: number;
  /** The frequencies at which it may be vibrating, likeliest first. */
  tonesHz: number[];
}

const MAINS_HZ = [50, 60, 100, 120, 150, 180];
/** A steady tone above this share of the signal's range is the signal itself, whose own amplitude is 0.5 of it. */
const MAX_HUM_SHARE = 0.3;

function cleaned(withHum: Series, options: DecayOptions): Piece {
  const quantum = quantumOf(withHum);
  const spikes = removeSpikes(withHum, quantum);
  const [min, max] = extent(withHum.values);
  const without = (given: Dehummed, nearHz: number) =>
    withoutSteadyTone(given, nearHz, MAX_HUM_SHARE * (max - min));
  const mainsFree = MAINS_HZ.reduce(without, { series: withHum, humHz: [] });
  const firstTonesHz = findTones(mainsFree.series, options.bandHz);
  // A motor or a fan nearby would pass for the vibration.
  const quiet = firstTonesHz.slice(0, 2).reduce(without, mainsFree);
  const tonesHz = quiet === mainsFree ? firstTonesHz : findTones(quiet.series, options.bandHz);
  return { ...options, ...quiet, withHum, quantum, spikes, tonesHz };
}

function cleaningWarnings(pieces: Piece[]): Warning[] {
  const spikes = sum(pieces.map((piece) => piece.spikes));
  const tones = new Set(pieces.flatMap(({ humHz }) => humHz.map((toneHz) => formatNumber(toneHz, 3))));
  const warnings = [
    spikes > 0 && {
      code: "spikes",
      message: `The fits skip ${counted(spikes, "spike")}. Check the wiring if there are many.`,
    },
    tones.size > 0 && { code: "hum", message: `A steady hum at ${[...tones].join(", ")} Hz was subtracted.` },
  ];
  return warnings.filter((warning) => warning !== false);
}

/** Puts a signal on an even grid and takes out its spikes and hum. The warnings say what was done. */
export function condition(signal: Signal, options: DecayOptions = {}) {
  const timeBase = evenlySpaced(signal);
  const pieces = timeBase.pieces.map((series) => cleaned(series, options));
  return {
    pieces,
    clockRelativeU: Math.hypot(options.clockRelativeU ?? 0, timeBase.rateRelativeU),
    warnings: [...timeBase.warnings, ...cleaningWarnings(pieces)],
  };
}

/** Flags the clipped samples and bridges the gaps, both of which need the length of a cycle. */
export function withFaultsMarked({ series, withHum, quantum, clipAt }: Piece, toneHz: number): Series {
  return withGapsBridged({ ...series, flags: flagsWithClipping(withHum, toneHz, quantum, clipAt) }, toneHz);
}
