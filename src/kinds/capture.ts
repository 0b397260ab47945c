import type { Filter } from "../analysis/numerics/filters.ts";
import type { Channel } from "../core/recording.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";

/** The excitation is the force of a hammer or a shaker. */
export const ROLES = ["displacement", "force", "vibration", "excitation"] as const;
export type Role = (typeof ROLES)[number];

/** When a channel was really read, and what was done to bring it to a capture's rows. */
export interface Timing {
  /** The usual time between its readings; for a formula, between those of its slowest input. */
  stepS: number;
  /** What stood in the rows between its readings, if it has a rate of its own. */
  between?: "empty" | "repeated";
  /** The times of its readings, where the rows are closer. Its other values lie on lines drawn between them. */
  readAtS?: Float64Array;
  /** The delay that was taken out. Absent where none is declared, which does not mean that there is none. */
  delayS?: number;
  /** That delay was measured, or is stated to be none. */
  isDelayChecked?: boolean;
  /** The standard uncertainty of its times against the other channels'. */
  uS: number;
  /** Each with the step of the readings that it was given. */
  filters: (Filter & { stepS: number })[];
}

export interface CapturedChannel extends Channel {
  /** Relative standard uncertainty of its calibration. */
  relativeU: number;
  /** Where it sits along a span, as a share of that from one end. */
  position?: number;
  /** The values at which the sensor saturates, where they are known. */
  clipAt?: [min: number, max: number];
  /** Absent for a channel that has a reading in every row, as it was read. */
  timing?: Timing;
}

/** Something known against a capture's samples. Every result among them carries it as a warning. */
export interface Doubt extends Warning {
  /** It makes the figures wrong, so the run is to be repeated. */
  spoils?: boolean;
  /** The samples that it is about. By default, all. */
  betweenS?: [from: number, to: number];
}

export type IncidentKind =
  /** Samples were lost, but the clock shows for how long. */
  | "gap"
  /** The rig was at rest, and its samples were not kept. */
  | "omitted"
  /** Time was lost, and nothing shows how much. */
  | ("unknown-gap" | "out-of-range" | "link-lost" | "reboot" | "new-columns")
  /** A polled instrument skipped a reading, or one device of several had none while the others went on. */
  | "outage"
  | ("tare" | "force-changed" | "stop" | "command")
  | ("disarmed" | "armed" | "recording-ended" | "too-long");

/** Something that happened between two samples. */
export interface Incident {
  kind: IncidentKind;
  /** The time of the last sample before it. */
  afterS: number;
  /** The time of the first sample after it, once there is one. */
  nextS?: number;
  /** The force that is held from here on, if the incident changed it. Null is none. */
  setPointN?: number | null;
  /** Of an outage: the channels that have no readings (by default all), what happened, and how many readings are missing if that is known. */
  outage?: { channels?: string[]; what: string; missingSamples?: number };
}

/** Calibrated samples to analyse, sorted by role, with all that is known against them. */
export interface Capture extends Partial<Record<Role, CapturedChannel>> {
  timeS: Float64Array;
  /** Further motions, for a test that reads several. */
  moreSignals?: CapturedChannel[];
  /** Relative standard uncertainty of the clock. */
  clockRelativeU?: number;
  /** The tension or load that was asked for. It stands in for F₀ where there is no gauge. */
  setPointN?: number;
  bandHz?: [low: number, high: number];
  simulated?: boolean;
  doubts?: Doubt[];
  /** In time order. Some may come before the first sample. */
  incidents?: Incident[];
}

/** The channel that follows the motion, where no specimen says otherwise. */
export const signalOf = ({ vibration, displacement, force }: Capture) => vibration ?? displacement ?? force;

/** Some rows of a capture. They share memory with the whole. */
export function sliceCapture(capture: Capture, start: number, end: number): Capture {
  const slice = { ...capture, timeS: capture.timeS.subarray(start, end) };
  for (const role of ROLES) {
    const channel = capture[role];
    if (channel) slice[role] = { ...channel, values: channel.values.subarray(start, end) };
  }
  slice.moreSignals &&= slice.moreSignals.map((more) => ({
    ...more,
    values: more.values.subarray(start, end),
  }));
  return slice;
}

/** The channel in another unit, of which `factor` make one of its own. */
export function converted(channel: CapturedChannel, unit: string, factor: number): CapturedChannel {
  const { values, clipAt } = channel;
  return {
    ...channel,
    unit,
    values: values.map((value) => value * factor),
    clipAt: clipAt && [clipAt[0] * factor, clipAt[1] * factor],
  };
}

/** With its displacement in µm and its force in N, as a session states load tests. Undefined if a unit is unknown. */
export function inRigUnits(capture: Capture): Capture | undefined {
  const { displacement, force } = capture;
  const [metres, newtons] = [metresPer(displacement?.unit), newtonsPer(force?.unit)];
  if (!displacement || !force || !metres || !newtons) return undefined;
  return {
    ...capture,
    displacement: converted(displacement, "µm", metres * 1e6),
    force: converted(force, "N", newtons),
  };
}

/** Whether the sensor reached the end of its range. Two samples in a row tell that from a lone spike. */
export function saturates({ values, clipAt }: CapturedChannel, start = 0, end = values.length): boolean {
  if (!clipAt) return false;
  const atLimit = (value: number) => value <= clipAt[0] || value >= clipAt[1];
  return values.subarray(start, end).some((value, index, part) => atLimit(value) && atLimit(part[index + 1]));
}
