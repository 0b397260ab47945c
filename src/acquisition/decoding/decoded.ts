import type { Identity, Reply } from "../../../firmware-protocol/messages.ts";
import type { Message } from "../../core/phrase.ts";

/** Consecutive samples as the device sent them, one array a channel. */
export interface RawSamples {
  kind: "samples";
  /** From the device's clock, counted from the stream's first sample. It rises through wraps and reboots. */
  timeS: Float64Array;
  raw: Float64Array[];
}

/** Names the arrays of the samples that follow. It comes before the first, and again if they change. */
export interface ChannelList {
  kind: "channels";
  /**
   * Plain columns are `ch1`, `ch2`, … by position, without the clock's. A protocol device's channels, a frame's fields
   * and channels that come on lines of their own go by their names.
   */
  names: string[];
  /** What a header row or `name:value` pairs call the plain columns. */
  labels?: string[];
  /** The unit that the device prints for each, or that its frame declares. */
  units?: (string | undefined)[];
  /** Each comes on a line of its own, so their order depends on where the stream was joined. */
  isUnordered?: boolean;
  /** Each line has its own date or time, which serves where the rig has neither a rate nor a clock. */
  isSelfTimed?: boolean;
}

/** A stretch at rest that arrived whole, but was not kept. */
export interface Omitted {
  kind: "omitted";
  samples: number;
  /** From the sample before it to its last. */
  seconds: number;
  /** The device's own counters at its last sample, where it sends them. */
  sequence?: number;
  clock?: number;
}

export type Counters = Pick<Omitted, "sequence" | "clock">;

/** What a stream of bytes turns out to hold. Loss is a value that flows on. */
export type Decoded =
  | RawSamples
  | { kind: "identity"; identity: Identity }
  /** The device has just powered up, and waits for the handshake. */
  | { kind: "boot" }
  /** The device was started or stopped. */
  | { kind: "position" }
  | ChannelList
  | Omitted
  /** The lines cannot be read with the rig's settings. It comes once, and no samples follow while they stay so. */
  | { kind: "unusable"; code: string; message: Message }
  | ({ kind: "reply" } & Reply)
  /** The device went to its safe state by itself. */
  | { kind: "safe"; reason: string }
  /** `missingSamples` is absent where it cannot be known: across a reboot, or for plain lines. With `orMore`, it is the least. */
  | {
      kind: "gap";
      cause: "lost" | "reboot" | "disconnected";
      missingSamples?: number;
      orMore?: boolean;
      isOverload?: boolean;
    }
  | { kind: "skipped"; bytes: number; cause: "bad-crc" | "too-long" | "not-data" | "repeated" };

export type Gap = Extract<Decoded, { kind: "gap" }>;

export const columnNames = (count: number) => Array.from({ length: count }, (_, index) => `ch${index + 1}`);

export const isByPosition = (names: string[]) => names.every((name) => /^ch[1-9]\d*$/.test(name));

/** Which array a rig file's `source` means: a name, a label, or a position in the line from 1. */
export function sourceIndex(
  { names, labels, units }: ChannelList,
  source: string | number,
): number | undefined {
  // Rig files may have "mm y" for the y of "x: 1 mm y: 2".
  const isAfterUnit = (label: string, index: number) => source === `${units?.[index - 1] ?? ""} ${label}`;
  const candidates =
    typeof source === "number"
      ? [isByPosition(names) ? names.indexOf(`ch${source}`) : source - 1]
      : [labels?.indexOf(source) ?? -1, names.indexOf(source), labels?.findIndex(isAfterUnit) ?? -1];
  return candidates.find((index) => index >= 0 && index < names.length);
}
