import type { Measured } from "../../core/measured.ts";
import type { Warning } from "../../core/warning.ts";
import type { Filter } from "../numerics/filters.ts";

export interface Transducer {
  name: string;
  unit?: string;
  /** Of its calibration. */
  relativeU?: number;
  /** The filters that it went through, each with the step of the readings that it was given. */
  timing?: { filters: (Filter & { stepS: number })[] };
}

export interface ResponseChannel extends Transducer {
  values: Float64Array;
  /** The values at which it saturates, where they are known. */
  clipAt?: [min: number, max: number];
}

export interface ResponseInput {
  timeS: Float64Array;
  force: ResponseChannel;
  /** Displacements, velocities or accelerations, by their units. */
  responses: ResponseChannel[];
  /** Only what lies in it is given. */
  bandHz?: [low: number, high: number];
  clockRelativeU?: number;
}

/** A dwell is a sine of one frequency. */
export type Drive = "hammer" | "sweep" | "stepped sine" | "dwell" | "random";

export type HitFault = "double-hit" | "overload" | "cut-short" | "samples-lost";

/** One blow of the hammer, with any rebounds. */
export interface Hit {
  timeS: number;
  /** In the force's unit. */
  peakForce: number;
  durationS: number;
  taken: boolean;
  /** Why it was not, and what to do. */
  fault?: HitFault;
  reason?: string;
}

export interface Mode {
  /** Undamped. */
  frequencyHz: Measured;
  dampingRatio: Measured;
  /** From the force to the first response: its receptance is 1/(2ζk) at resonance. Absent unless both units are known. */
  stiffnessNPerM?: Measured;
  /** With several responses: each one's motion, signed, where the greatest is 1. */
  shape?: { channel: string; amplitude: Measured; phaseDeg: number }[];
}

/** One response over the force, in their own units, at each of the frequencies. */
export interface ResponseCurve {
  channel: string;
  signalUnit?: string;
  /** Of the magnitudes. */
  unit?: string;
  /** Times this, and divided by jω so many times, it is a receptance in m/N. Absent unless both units are known. */
  toReceptance?: { factor: number; integrations: number };
  /** H1, which noise in the response does not bias. H2 is H1 over the coherence. */
  magnitude: number[];
  phaseDeg: number[];
  /** Absent for a single hit, where it would be 1 whatever the noise. */
  coherence?: number[];
  /** The fitted modes, with the terms for those outside the band. */
  fit: { magnitude: number[]; phaseDeg: number[] };
}

/** The first response's curve stands in it directly. */
export interface Response extends ResponseCurve {
  drive: Drive;
  /** What the force excited. */
  bandHz: [low: number, high: number];
  frequencyHz: number[];
  forceUnit?: string;
  /** The force's spectrum, in its unit times seconds: the root of the sum of squares over the hits. */
  forceSpectrum: number[];
  otherChannels?: ResponseCurve[];
  /** By rising frequency. */
  modes: Mode[];
  /** How many hits were averaged. */
  averages?: number;
  /** The decay rate that the exponential window added, and that was taken out again. */
  windowDecayPerS?: number;
  warnings: Warning[];
}
