import type { BenchStatus } from "../../bench/bench-types.ts";
import type { LiveSpectrum } from "../../bench/live-spectrum.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { RunResult } from "../../runs/kinds.ts";
import type { DatabaseStatus } from "../../storage/database-status.ts";

/** What a browser may do: move rigs and change data, or only look. */
export type Role = "control" | "view";

/** The body of every refusal. */
export interface Refusal {
  code: string;
  message: string;
}

/** The answer to a Stop that cannot reach the machine. */
export interface NotStopped extends Refusal {
  stopped: false;
}

export interface BenchSummary {
  id: string;
  /** Those that it had before it was renamed. */
  formerIds: string[];
  rig: Rig;
  status: BenchStatus;
}

export interface LabSummary {
  benches: BenchSummary[];
  database: DatabaseStatus;
}

/** Samples as 64-bit floats: first all the times in s, then each channel's values in turn. */
export interface PackedSamples {
  channels: { name: string; unit?: string }[];
  bytes: ArrayBufferLike;
}

/** What is new on the watched bench. */
export interface BenchNews {
  id: string;
  /** All that came before is void: the session or the watched bench has changed. */
  afresh: boolean;
  results: RunResult[];
  samples?: PackedSamples;
  spectrum?: LiveSpectrum;
}

export interface Frame {
  lab?: LabSummary;
  bench?: BenchNews;
}

export interface ServerEvents {
  /** The next frame is sent only after this one is acknowledged. */
  frame: (frame: Frame, acknowledge: () => void) => void;
}

export interface BrowserEvents {
  /** Chooses the bench whose samples and results the frames carry, or none. */
  watch: (benchId: string | null) => void;
  /** Stops every bench. It has its own way in so that it never queues behind downloads. */
  stop: (reply: (refusal: Refusal | null) => void) => void;
}

/** The longest stretch of samples that a browser is sent and keeps. */
export const HISTORY_S = 30;

/** Faster channels reach the browser as their envelope. */
export const MAX_POINTS_PER_S = 5000;
