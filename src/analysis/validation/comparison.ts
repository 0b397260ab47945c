/** The outcome of setting a campaign against its models. It is plain JSON. */
import type { Measured } from "../../core/measured.ts";
import type { Values } from "./model.ts";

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

export interface CompareOptions {
  tolerance?: number;
  /** The ids of the parameters to fit; all by default. */
  fit?: string[];
}

/** The values that the data determined, by id. A built-in model's ids are the specimen's own settings. */
export function fittedValues(estimates: Estimate[]): Values {
  return Object.fromEntries(
    estimates.flatMap(({ id, fitted }) => (fitted ? [[id, Number(fitted.value.toPrecision(5))]] : [])),
  );
}
