import type { Filter } from "../../numerics/filters.ts";

export interface Transducer {
  name: string;
  unit?: string;
  /** Of its calibration. */
  relativeU?: number;
  /** The filters that it went through, each with the step of the readings that it was given. */
  timing?: { filters: (Filter & { stepS: number })[] };
}

export interface ResponseChannel extends Transducer {
  values: Float64Array;
  /** The values at which it saturates, where they are known. */
  clipAt?: [min: number, max: number];
}

export interface ResponseInput {
  timeS: Float64Array;
  force: ResponseChannel;
  /** Displacements, velocities or accelerations, by their units. */
  responses: ResponseChannel[];
  /** Only what lies in it is given. */
  bandHz?: [low: number, high: number];
  clockRelativeU?: number;
}

/** A dwell is a sine of one frequency. */
export type Drive = "hammer" | "sweep" | "stepped sine" | "dwell" | "random";

export type HitFault = "double-hit" | "overload" | "cut-short" | "samples-lost";

/** One blow of the hammer, with any rebounds. */
export interface Hit {
  timeS: number;
  /** In the force's unit. */
  peakForce: number;
  durationS: number;
  taken: boolean;
  /** Why it was not, and what to do. */
  fault?: HitFault;
  reason?: string;
}
