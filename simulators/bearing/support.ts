/** A ball bearing in its seat, on the rig's frame. */
export interface Support {
  rows: number;
  /** In each row. One of them lies under the load. */
  balls: number;
  ballDiameterMm: number;
  outerDiameterMm: number;
  widthMm: number;
  /** Radial internal clearance, across the diameter. The shaft starts in the middle of it. */
  clearanceUm: number;
  film?: { thicknessMm: number; modulusMPa: number; poisson: number };
  /** The share of the work done on the film that it does not give back. */
  filmLoss: number;
  /** The stiffness of a solid blank that is mounted in place of the bearing and its film. It loses nothing. */
  blankNPerUm?: number;
  frameComplianceUmPerKn: number;
  /** The mass that rings after a tap, and the damping ratio of that ringing. */
  tapMassKg: number;
  tapDampingRatio: number;
}

/** A steel blank of the bearing's size. */
export const USUAL_BLANK_N_PER_UM = 1000;

/** Bearing 6209 as in examples/rigs/bearing.yaml, with a clearance in the normal class. */
export const EXAMPLE_SUPPORT: Support = {
  rows: 1,
  balls: 9,
  ballDiameterMm: 12.7,
  outerDiameterMm: 85,
  widthMm: 19,
  clearanceUm: 10,
  film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 },
  filmLoss: 0.3,
  frameComplianceUmPerKn: 1,
  tapMassKg: 120,
  tapDampingRatio: 0.02,
};
