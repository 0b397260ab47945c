import type { Channel } from "../core/recording.ts";
import type { RunResult } from "./run-result.ts";

export interface CapturedChannel extends Channel {
  /** Relative standard uncertainty of its calibration. */
  relativeU: number;
  /** The values at which the sensor saturates, where they are known. */
  clipAt?: [least: number, greatest: number];
}

/** A calibrated stretch to analyse, its channels sorted by role: what the trigger caught, or a whole file. */
export interface Capture {
  timeS: Float64Array;
  /** Relative standard uncertainty of the clock. */
  clockRelativeU?: number;
  /** In any unit of length. */
  displacement?: CapturedChannel;
  /** In any unit of force. */
  force?: CapturedChannel;
  /** Anything else that follows the vibration, in any unit or none. */
  vibration?: CapturedChannel;
  /** The tension or load that was asked for. It stands in for F₀ where there is no gauge. */
  setPointN?: number;
  bandHz?: [low: number, high: number];
}

/** What the analysis says of one run. The bench numbers it and adds what it knows of the capture. */
export type Finding = Omit<RunResult, "run" | "simulated" | "setPointN">;
