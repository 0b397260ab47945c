import type { Measured } from "../../core/measured.ts";
import type { Warning } from "../../core/warning.ts";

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
