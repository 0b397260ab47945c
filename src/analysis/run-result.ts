import type { Measured } from "../core/measured.ts";
import type { Warning } from "../core/warning.ts";
import type { Decay } from "./decay/types.ts";

export interface ChainPoint {
  /** ȳ, the amplitude at mid-span over the span. */
  relativeAmplitude: number;
  absorption: Measured;
  /** Fₐ as the tension gauge measured it at this amplitude. */
  dynamicLoadN?: number;
  /** Each model's ψ here; absent outside the model's range. */
  published?: number;
  energyBalance?: number;
}

/** What one pluck says about a chain. */
export interface ChainResult {
  source: "displacement" | "tension";
  /** F₀. */
  staticTensionN?: Measured;
  /** Without a gauge, F₀ is the set-point or else follows from the frequency of the small swings. */
  tensionFrom?: "gauge" | "set-point" | "frequency";
  /** Relative standard uncertainty that every ȳ shares, from the calibration and the span. */
  amplitudeRelativeU?: number;
  peakTensionN?: Measured;
  modalStiffnessNPerM?: Measured;
  points: ChainPoint[];
  curve: ChainPoint[];
}

export interface StiffnessPoint {
  load: number;
  deflection: number;
  secant: Measured;
  tangent: Measured;
}

/** One load cycle, in the units of its force and displacement: N and µm on a bearing rig. */
export interface Stiffness {
  greatestLoad: Measured;
  /** The straight line between 10 and 90 % of the greatest load, while loading. */
  slope: Measured;
  /** At the greatest load. */
  secant: Measured;
  tangent: Measured;
  /** n in deflection ∝ loadⁿ; 2/3 for Hertz contact. */
  exponent?: Measured;
  clearance?: Measured;
  /** Absent without an unloading branch. */
  energyLost?: Measured;
  absorption?: Measured;
  curve: StiffnessPoint[];
  warnings: Warning[];
}

/** A run thinned out for drawing: the signal against time, or force against displacement. */
export interface Trace {
  x: number[];
  y: number[];
  unit?: string;
}

/** What one pluck, tap or load cycle gave. It is plain JSON, and is stored as it stands. */
export interface RunResult {
  /** From 1 within its session. */
  run: number;
  test: "decay" | "stiffness" | "tap";
  /** The captured stretch, in session time. */
  startS: number;
  endS: number;
  simulated: boolean;
  /** The tension or load that was asked for. */
  setPointN?: number;
  /** Why the run should be repeated. A good run has none. */
  repeatBecause?: string;
  /** Amplitudes are in the unit of `trace`. */
  decay?: Decay;
  chain?: ChainResult;
  stiffness?: Stiffness;
  dynamicStiffnessNPerUm?: Measured;
  trace: Trace;
  /** About the capture. The decay and the stiffness carry their own. */
  warnings: Warning[];
}
