import type { Measured } from "../../core/measured.ts";
import type { Warning } from "../../core/warning.ts";
import type { Drive } from "./measure/types.ts";

export type { Drive, Hit, ResponseInput, Transducer } from "./measure/types.ts";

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
