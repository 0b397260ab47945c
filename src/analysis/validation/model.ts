/** What the comparison needs to know of a model and of the runs, whatever the specimen. */
import type { Measured } from "../../core/measured.ts";

/** Values of a model's parameters, by id. A parameter that is left out keeps each specimen's own value. */
export type Values = Partial<Record<string, number>>;

export interface Parameter {
  id: string;
  name: string;
  unit?: string;
  /** Where the fit starts. */
  given: number;
  /** A size that it might have, which scales the steps of the fit. */
  typical: number;
  notNegative?: boolean;
  /** The model is fitted in the reciprocal of what is reported, as compliance is to a modulus. */
  reciprocal?: boolean;
}

export interface Model<Conditions> {
  id: string;
  name: string;
  parameters: Parameter[];
  /** The model's own standard uncertainty, as a share that all its values have in common. */
  relativeU?: number;
  holds: (conditions: Conditions) => boolean;
  /** The limit that they break, in words, where the model can tell. */
  outsideRange?: (conditions: Conditions) => string | undefined;
  predict: (conditions: Conditions, values: Values) => number | undefined;
}

/** How a point would change if one calibration were off by its standard uncertainty. */
export interface SharedError<Conditions> {
  /** Points with the same source share the error. */
  source: string;
  conditions: Conditions;
  measuredFactor: number;
}

export interface Point<Conditions> {
  /** The relative amplitude or the load. */
  at: number;
  conditions: Conditions;
  measured: Measured;
  sharedErrors: SharedError<Conditions>[];
}

export interface ObservedRun<Conditions> {
  set: string;
  run: number;
  /** Runs with the same setting repeat each other: "500 N", "0.1 mm film". */
  setting: string;
  points: Point<Conditions>[];
  /** Between the errors of two of its points that are this many places apart, from 1. */
  correlation: (places: number) => number;
  /** How far one more error of the run's own, at its standard uncertainty, would move each point. */
  pattern?: number[];
}
