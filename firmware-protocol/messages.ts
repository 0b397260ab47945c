/** What travels on the wire, as values. README.md in this folder gives the lines. */

export type Command =
  | { kind: "identify" }
  | { kind: "start" }
  | { kind: "stop" }
  /** Keeps the device from falling back to its safe state. */
  | { kind: "ping" }
  | { kind: "rate"; rateHz: number }
  /** Zeroes one channel, counted from 1, in the device. */
  | { kind: "tare"; channel: number }
  /** Holds a tension or a load. */
  | { kind: "set"; forceN: number }
  /** One load cycle: from the held load up to `forceN` and back, in `seconds` altogether. */
  | { kind: "ramp"; forceN: number; seconds: number }
  /** Draws the chain aside and lets go; taps a bearing. With no amplitude, as the device sees fit. */
  | { kind: "pluck"; amplitudeUm?: number }
  | { kind: "safe" };

/** The commands that a device may lack. */
export type Capability = "rate" | "tare" | "set" | "ramp" | "pluck";

export interface DeviceChannel {
  name: string;
  /** The counts at which the converter saturates. */
  minCount: number;
  maxCount: number;
}

export interface Identity {
  /** Tells this device from others of its kind. */
  deviceId: string;
  firmware: string;
  simulated: boolean;
  rateHz: number;
  capabilities: Capability[];
  channels: DeviceChannel[];
}

export interface Reply {
  /** The number that the host gave the command. */
  commandId: number;
  /** Absent when the command was accepted. */
  refusal?: string;
}

/** A command with the number that its reply will carry, from 0 to 65535. */
export interface Request {
  commandId: number;
  command: Command;
}

/** Consecutive, evenly spaced samples. Sequence numbers and clocks wrap at 2³². */
export interface SampleLine {
  kind: "samples";
  /** Of the first sample. It counts the samples taken since the device booted. */
  sequence: number;
  clockUs: number;
  lastClockUs: number;
  channelCount: number;
  /** Sample after sample, each with every channel. */
  counts: Int32Array;
}

export type DeviceMessage =
  | SampleLine
  | { kind: "boot" }
  | { kind: "identity"; identity: Identity }
  | ({ kind: "reply" } & Reply)
  /** The next sample's number. Sent on start and stop, so that a loss at either end is counted. */
  | { kind: "position"; sequence: number }
  /** The device went to its safe state by itself. */
  | { kind: "safe"; reason: string };
