import type { Identity, Reply } from "../../firmware-protocol/messages.ts";

/** Consecutive samples as the device sent them, one array a channel. */
export interface RawSamples {
  kind: "samples";
  /** From the device's clock, counted from the stream's first sample. It rises through wraps and reboots. */
  timeS: Float64Array;
  raw: Float64Array[];
}

/** What a stream of bytes turns out to hold. Loss is a value that flows on. */
export type Decoded =
  | RawSamples
  | { kind: "identity"; identity: Identity }
  /** Names the arrays of the samples that follow. It comes before the first, and again if they change. */
  | { kind: "channels"; names: string[] }
  | ({ kind: "reply" } & Reply)
  /** The device went to its safe state by itself. */
  | { kind: "safe"; reason: string }
  /** `missingSamples` is absent where it cannot be known: across a reboot, or for plain lines. */
  | { kind: "gap"; cause: "lost" | "reboot" | "disconnected"; missingSamples?: number }
  | { kind: "skipped"; bytes: number; cause: "bad-crc" | "too-long" | "not-data" | "repeated" };
