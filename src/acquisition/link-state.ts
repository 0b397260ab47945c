/** Where a rig has several devices, `device` and `reason` say which is meant. */
export type LinkState =
  | { kind: "connecting" }
  /** The port is open, and no sample has come yet. */
  | { kind: "waiting"; port: string; device?: string }
  | { kind: "streaming"; port: string }
  | { kind: "stalled"; port: string; device?: string }
  /** Trying again by itself. `code` is that of the RigError that gave the reason. */
  | { kind: "lost"; reason: string; code?: string }
  | { kind: "closed" };

/** Totals since a session began. */
export interface LinkHealth {
  samples: number;
  missingSamples: number;
  gaps: number;
  skippedLines: number;
  skippedBytes: number;
  badCrcLines: number;
  reconnects: number;
  /** Samples a second by the host's clock, once there is enough to tell. */
  measuredRateHz?: number;
}
