/** The outcome of setting a campaign against its models. It is plain JSON. */
import type { Measured } from "../../core/measured.ts";
import type { Warning } from "../../core/warning.ts";
import type { DynamicLoadFit, Specimen } from "../../models/specimen.ts";

export type Verdict = "agrees" | "disagrees" | "too little data";

/** Neighbouring points of one run, pooled. */
export interface Residual {
  set: string;
  run: number;
  setting: string;
  /** The relative amplitude, or the load in N. */
  at: number;
  measured: Measured;
  predicted: number;
}

export interface Agreement {
  verdict: Verdict;
  /** How far the measurements lie above the model, as a share of it. */
  bias: Measured;
  /** Weighted root mean square of the residuals, as a share of the model. */
  rmsResidual: number;
  degreesOfFreedom: number;
  /** Absent with no degrees of freedom. */
  reducedChiSquare?: number;
  /** The chance of residuals this large if the model were right. */
  pValue?: number;
  residuals: Residual[];
}

export interface Estimate {
  id: string;
  name: string;
  unit?: string;
  given?: number;
  /** Absent where the data do not determine it. */
  fitted?: Measured;
  /** The 95 % confidence interval. An end that the data do not bound is absent. */
  low?: number;
  high?: number;
}

export interface ModelComparison {
  id: string;
  name: string;
  /** Of the fitted model, unless nothing was fitted or the fit is far-fetched beside a rival's. */
  verdict: Verdict;
  /** The verdict and its reason, in a sentence or two. */
  summary: string;
  /** Runs and points within the model's range. Only these count. */
  runs: number;
  points: number;
  pointsOutsideRange: number;
  /** How much runs that repeat each other differ beyond their uncertainty, as a share. */
  runScatter?: number;
  /** With the specimen's own values. */
  asGiven?: Agreement;
  fitted?: Agreement;
  estimates: Estimate[];
}

/** All the runs on one specimen. Simulated and real runs are never in one comparison. */
export interface Comparison {
  specimen: Specimen;
  simulated: boolean;
  sets: { label: string; runs: number }[];
  /** The misfit that a model is allowed on top of the uncertainty of measurement, as a share. */
  tolerance: number;
  models: ModelComparison[];
  /** k₁…k₆ from the measured peak tensions. */
  dynamicLoad?: { fit: DynamicLoadFit; estimates: Estimate[]; rmsResidual: number };
  warnings: Warning[];
}

export interface CompareOptions {
  tolerance?: number;
  /** The ids of the parameters to fit; all by default. */
  fit?: string[];
}
