/** Each channel on its own times: moved by its delay, derived by its formula, and filtered. */
import { isWithinBand, zeroPhase } from "../../analysis/numerics/filters.ts";
import { interpolated } from "../../analysis/numerics/interpolate.ts";
import { mean, standardDeviation } from "../../analysis/numerics/statistics.ts";
import type { Signal } from "../../core/recording.ts";
import type { Timing } from "../../kinds/capture.ts";
import { sensorsOf } from "../../rig/derived-channels.ts";
import type { Formula } from "../../rig/formula.ts";
import type { RigChannel } from "../../rig/rig-schema.ts";
import { ownReadings } from "./own-readings.ts";
import type { Source } from "./source.ts";

export interface Track extends Signal {
  /** Between its values. A formula has one for each reading of its fastest input, but the timing of its slowest. */
  stepS: number;
  timing: Timing & { readAtS: Float64Array };
}

/** A line is drawn over two lost readings, or over a USB adapter's batch, and no further. */
const BRIDGED = { steps: 3.5, seconds: 0.1 };
/** Two clocks at one nominal rate differ by less than this share. */
const SAME_RATE = 0.05;
/** A delay from a data sheet counts cycles of the converter's own oscillator, which is seldom better than this. */
const STATED_DELAY_RELATIVE_U = 0.02;
/** Enough to weigh the inputs of a formula. */
const WEIGHED_ROWS = 2000;
/** The share by which an input is scaled, to see what it does to a formula. */
const NUDGE = 1e-4;

/** The first of those that are as fast as any. */
export function fastest(tracks: Track[]): Track {
  const read = tracks.filter(({ stepS }) => stepS > 0);
  const leastS = Math.min(...read.map(({ stepS }) => stepS));
  return read.find(({ stepS }) => stepS <= (1 + SAME_RATE) * leastS) ?? tracks[0];
}

export function trackAt(track: Track, timeS: Float64Array): Float64Array {
  const maxGapS = Math.max(BRIDGED.steps * track.stepS, BRIDGED.seconds);
  return interpolated(track, timeS, { maxGapS, reachS: track.stepS / 2 });
}

function evaluated(formula: Formula, valuesOf: (input: string) => Float64Array): Float64Array {
  const inputs = formula.inputs.map(valuesOf);
  const row = new Float64Array(inputs.length);
  return inputs[0].map((_, index) => {
    for (let i = 0; i < inputs.length; i++) row[i] = inputs[i][index];
    return formula.valueAt(row);
  });
}

function sensorTrack(rows: Signal, deviceUS: number): Track {
  const { timeS, values, stepS, between, uS } = ownReadings(rows);
  const timing = { readAtS: timeS, stepS, between, uS: Math.hypot(uS, deviceUS), filters: [] };
  return { timeS, values, stepS, timing };
}

function formulaTrack(formula: Formula, trackOf: (input: string) => Track): Track {
  const inputs = formula.inputs.map(trackOf);
  const { timeS, stepS } = fastest(inputs);
  const timings = inputs.map(({ timing }) => timing);
  const slowest = timings.reduce((one, other) => (other.stepS > (1 + SAME_RATE) * one.stepS ? other : one));
  return {
    timeS,
    values: evaluated(formula, (input) => trackAt(trackOf(input), timeS)),
    stepS,
    timing: {
      ...slowest,
      uS: Math.max(...timings.map(({ uS }) => uS)),
      filters: [...new Set(timings.flatMap(({ filters }) => filters))],
    },
  };
}

function asDeclared(track: Track, { delayMs, delayUMs, skewUs, filters = [] }: RigChannel): Track {
  const { timing, stepS } = track;
  const lateS = (delayMs ?? 0) / 1e3 - skewUs / 1e6;
  const moved = (timeS: Float64Array) => (lateS === 0 ? timeS : timeS.map((atS) => atS - lateS));
  const timeS = moved(track.timeS);
  const applied = filters.filter((filter) => isWithinBand(filter, stepS));
  // A skew as long as a step is no multiplexer's: it stands for a delay.
  const isDeclared = delayMs !== undefined || lateS >= stepS;
  return {
    timeS,
    values: applied.reduce((values, filter) => zeroPhase(values, filter, stepS), track.values),
    stepS,
    timing: {
      ...timing,
      readAtS: timing.readAtS === track.timeS ? timeS : moved(timing.readAtS),
      ...(isDeclared && {
        delayS: (timing.delayS ?? 0) + Math.max(lateS, 0),
        isDelayChecked: delayUMs !== undefined || delayMs === 0,
      }),
      uS: Math.hypot(timing.uS, (delayUMs ?? STATED_DELAY_RELATIVE_U * (delayMs ?? 0)) / 1e3),
      filters: [...timing.filters, ...filters.map((filter) => ({ ...filter, stepS }))],
    },
  };
}

/** Works each channel's track out once, when it is first asked for. */
export class Tracks {
  readonly #source: Source;
  readonly #tracks = new Map<string, Track>();

  constructor(source: Source) {
    this.#source = source;
  }

  /** `values` stand in for those of a sensor as they were read. */
  of(name: string, values = this.#source.channel(name)?.values): Track {
    const known = this.#tracks.get(name);
    if (known) return known;
    const source = this.#source;
    const { timeS } = source;
    const [formula, settings] = [source.formulas.get(name), source.settings(name)];
    const read = formula
      ? formulaTrack(formula, (input) => this.of(input))
      : sensorTrack({ timeS, values: values ?? timeS.map(() => NaN) }, source.timingUS(settings?.device));
    const track = settings ? asDeclared(read, settings) : read;
    this.#tracks.set(name, track);
    return track;
  }

  /**
   * What the sensors' calibrations, taken as independent, do to a formula (GUM 5.1.2): each is scaled in turn, and the change
   * is set against the result's own swing. A force's level counts too.
   */
  relativeUOf(name: string): number {
    const source = this.#source;
    const { timeS, values } = this.of(name);
    const stride = Math.ceil(timeS.length / WEIGHED_ROWS);
    const atS = timeS.filter((_, row) => row % stride === 0 && !Number.isNaN(values[row]));
    const result = this.#withScaled(name, atS);
    const shares = sensorsOf(name, source.formulas).map((sensor) => {
      const change = this.#withScaled(name, atS, sensor).map((value, row) => (value - result[row]) / NUDGE);
      const [changed, whole] = [change, result].map((all) =>
        all.filter((_, row) => !Number.isNaN(change[row])),
      );
      const ofSwing = standardDeviation(changed) / standardDeviation(whole) || 0;
      const ofLevel = Math.abs(mean(changed)) / mean(whole.map(Math.abs)) || 0;
      const weight = Math.max(ofSwing, source.settings(name)?.role === "force" ? ofLevel : 0);
      return weight * (source.settings(sensor)?.calibration?.relativeU ?? 0) || 0;
    });
    return Math.hypot(...shares);
  }

  #withScaled(name: string, atS: Float64Array, sensor?: string, known = new Map<string, Float64Array>()) {
    const formula = this.#source.formulas.get(name);
    const values: Float64Array =
      known.get(name) ??
      (formula
        ? evaluated(formula, (input) => this.#withScaled(input, atS, sensor, known))
        : interpolated(this.of(name), atS).map((value) => (name === sensor ? value * (1 + NUDGE) : value)));
    known.set(name, values);
    return values;
  }
}
