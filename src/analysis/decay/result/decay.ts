import type { Measured } from "../../../core/measured.ts";
import type { Warning } from "../../../core/warning.ts";

export type DampingLaw = "viscous" | "coulomb" | "quadratic" | "mixed" | "undetermined";

export interface CurvePoint {
  /** From the centre of oscillation, in the signal's unit. */
  amplitude: number;
  /** ψ = 2δ. */
  absorption: Measured;
  frequencyHz?: number;
}

/** One half cycle on its own, between two turning points. Between pooled ones it is the mean of several. */
export interface HalfCycle extends CurvePoint {
  timeS: number;
  frequencyHz: number;
}

/** One term of δ(A) = viscous + coulomb/A + quadratic·A. */
export interface LawPart {
  kind: "viscous" | "coulomb" | "quadratic";
  coefficient: Measured;
  /** Of the energy lost over the decay, from 0 to 1. */
  share: number;
}

export interface Mode {
  frequencyHz: Measured;
  dampingRatio: Measured;
  /** At the start of the decay. */
  amplitude: number;
}

/** One free decay. Where damping changes with amplitude, the single figures are means weighted toward large swings. */
export interface Decay {
  startS: number;
  endS: number;
  /** Damped, of the dominant mode. */
  frequencyHz: Measured;
  naturalFrequencyHz: Measured;
  logDecrement: Measured;
  dampingRatio: Measured;
  /** ψ = 2δ. */
  absorption: Measured;
  /** 1 − e^(−2δ), the share of its energy that the vibration loses in a cycle. */
  energyFractionLost: Measured;
  law: DampingLaw;
  lawParts: LawPart[];
  /** The fitted centre of oscillation, which need not be where the signal comes to rest. */
  centre: number;
  /** In the signal's own values, not from the centre. A very long decay has one for each block of swings. */
  turningPoints: { timeS: number; value: number }[];
  points: HalfCycle[];
  /** The best estimate of ψ and frequency against amplitude, pooled over the decay, from the largest swing down. */
  curve: CurvePoint[];
  /** Strongest first. */
  modes: Mode[];
  /** The classical estimates of δ. */
  crossChecks: { peakDecrement?: Measured; halfPowerDecrement?: Measured };
  warnings: Warning[];
}

export interface DecayOptions {
  /** Picks the mode between these frequencies. */
  bandHz?: [low: number, high: number];
  /** The values at which the sensor saturates, where they are known. Otherwise clipping is recognised by its shape. */
  clipAt?: [least: number, greatest: number];
  /** Relative standard uncertainty of the time base. */
  clockRelativeU?: number;
}

export interface DecayAnalysis {
  /** In time order. */
  decays: Decay[];
  /** About the signal as a whole. With no decay, the first says why. */
  warnings: Warning[];
}
