/** The specimens, in the units that catalogues and rig files use. Formulas convert to SI themselves. */

export type Range = [least: number, greatest: number];

/** Fₐ = k₁ + k₂·ȳ + k₃·F₀ + k₄·ȳ² + k₅·ȳ·F₀ + k₆·F₀² − F₀ in N, and where it holds. */
export interface DynamicLoadFit {
  k: [number, number, number, number, number, number];
  relativeAmplitude: Range;
  tensionN: Range;
}

export interface Chain {
  kind: "chain";
  name: string;
  pitchMm: number;
  /** Joints in the span, z. The span is pitch·(z − 1). */
  joints: number;
  pinDiameterMm: number;
  massKgPerM: number;
  /** Coefficient of friction in the joints, f. */
  friction: number;
  /** The rig's own loss, as a ψ that adds to any model. */
  rigAbsorption: number;
  /** Relative standard uncertainties. */
  spanRelativeU: number;
  massRelativeU: number;
  breakingLoadKn?: number;
  dynamicLoadFit?: DynamicLoadFit;
  /** E·A, which ties the dynamic load to the amplitude where only one of them is measured. */
  axialStiffnessN?: number;
  /** The ȳ at which ψ is stated, and repeats are averaged. */
  referenceAmplitude?: number;
}

/** A polymer film between a bearing's outer ring and its housing. */
export interface Film {
  thicknessMm: number;
  modulusMPa: number;
  poisson: number;
}

export interface Bearing {
  kind: "bearing";
  name: string;
  rows: number;
  /** In each row. */
  balls: number;
  ballDiameterMm: number;
  outerDiameterMm: number;
  widthMm: number;
  /** β, which allows for preload (below 1) or clearance (above 1). */
  preloadFactor: number;
  film?: Film;
  /** The least secant stiffness that the gears allow, [C]. */
  leastStiffnessNPerUm?: number;
  /** The mass that rings on the support in a tap test. */
  tapMassKg?: number;
  massRelativeU: number;
}
