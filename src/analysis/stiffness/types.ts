import type { Measured } from "../../core/measured.ts";
import type { Warning } from "../../core/warning.ts";

export interface StiffnessPoint {
  load: number;
  deflection: number;
  secant: Measured;
  tangent: Measured;
}

/** All are absent without a hold in which the specimen creeps or relaxes. */
export interface HoldFigures {
  /** The displacement gained while the greatest load was held. */
  creep?: Measured;
  /** The force lost while the greatest displacement was held. */
  relaxation?: Measured;
  /** How long that hold lasted. */
  holdS?: Measured;
  /** τ in 1 − exp(−t/τ), where the creep or relaxation shows one. */
  timeConstantS?: Measured;
  /** The creep or relaxation against the time since the hold began, thinned for drawing. */
  holdCurve?: { timeS: number[]; change: number[] };
}

/**
 * One load cycle, in the units of its force and displacement: N and µm on a bearing rig. A one-sided cycle is read
 * from no load; one through zero or about a mean load is read as a whole loop, and has an `amplitude`.
 */
export interface Stiffness extends HoldFigures {
  greatestLoad: Measured;
  /** The straight line between 10 and 90 % of the greatest load, while loading. Of a whole loop, its midline. */
  slope: Measured;
  /** At the greatest load. Of a whole loop, the range of the force over that of the displacement. */
  secant: Measured;
  tangent: Measured;
  /** n in deflection ∝ loadⁿ; 2/3 for Hertz contact. */
  exponent?: Measured;
  clearance?: Measured;
  /** Absent without an unloading branch. */
  energyLost?: Measured;
  /** ψ: the energy lost over the work done in loading. Of a whole loop, over ½·secant·amplitude². */
  absorption?: Measured;
  /** Half a whole loop's range of displacement. */
  amplitude?: Measured;
  /** η = ψ/2π, of a whole loop. */
  lossFactor?: Measured;
  /** Counted from the touch. Empty for a whole loop in which no contact takes up the load. */
  curve: StiffnessPoint[];
  warnings: Warning[];
}
