import type { Delay } from "../acquisition/calibrating.ts";
import type { LinkHealth, LinkState } from "../acquisition/link-state.ts";
import type { Measured } from "../core/measured.ts";
import type { Message } from "../core/phrase.ts";
import type { Recording } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import type { RigEdit } from "../rig/rig-file.ts";
import type { Circumstances } from "../pipeline/captures.ts";
import type { Calibration, Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import type { DatabaseStatus } from "../storage/database-status.ts";
import type { InfluxSettings } from "../storage/influx/settings.ts";
import type { SessionOptions } from "./bench-sessions.ts";
import type { DiskStatus } from "./disk-watch.ts";
import type { OpenFeed } from "./feed.ts";
import type { Controls, DrivenRig, RigState } from "./plans/driven-rig.ts";
import type { Plan } from "./plans/plan-schema.ts";
import type { PlanStatus } from "./plans/plan-status.ts";
import type { Refit } from "./refitting.ts";
import type { ChangeOptions } from "./rig-changes.ts";

export interface BenchOptions extends SessionOptions, ChangeOptions {
  feed: OpenFeed;
  /** What only the lab can see, by looking at its other rigs. */
  labHint?: (rig: Rig) => Warning | undefined;
  /** Releases what stands behind the feed, such as a simulator. */
  onClosed?: () => void;
}

/** `phrase` names the settings that would mend it. */
export type Alarm = Warning & { phrase?: Message };

export interface BenchStatus extends RigState {
  link: LinkState;
  health: LinkHealth;
  /** Where there are several. The first has no name. */
  devices?: { name?: string; link: LinkState; health: LinkHealth }[];
  /** `tare` is the raw reading that stands in for the calibration's zero until rigscope ends, and `label` is the device's name. */
  channels: { name: string; unit?: string; label?: string; tare?: number }[];
  disk: DiskStatus;
  /** What stopped the rig or the recording: an overload, a full disk. */
  alarm?: Alarm;
  plan?: PlanStatus;
  /** The demo is running tests by itself. */
  onAutopilot?: boolean;
}

export interface BenchEvents {
  /** Calibrated, as they arrive. */
  samples: [Recording];
  result: [RunResult];
  /** Something other than a counter changed. */
  status: [BenchStatus];
  /** The rig is being halted, or a person or a plan takes charge of it. It fires before their command goes out. */
  takenOver: [];
}

/** One rig at work. While a plan runs, it refuses every command but `stop`, `confirm` and, at a prompt, `tare`. */
export interface Bench extends Controls, Omit<DrivenRig, "on" | "off"> {
  /** Safe in an address. */
  readonly id: string;
  /** Those that it had before it was renamed. They still lead to it. */
  readonly formerIds: string[];
  readonly rigFile?: string;
  /** The current session's folder. */
  readonly sessionDir: string;
  /** Once it is closed: the words for a rig that may have been left under load. */
  readonly leftUnsafe?: string;
  status(): BenchStatus;
  /** The current session's latest results, oldest first. */
  results(): RunResult[];
  on<Name extends keyof BenchEvents>(name: Name, listener: (...args: BenchEvents[Name]) => void): unknown;
  off<Name extends keyof BenchEvents>(name: Name, listener: (...args: BenchEvents[Name]) => void): unknown;

  /** Ends the autopilot, and whatever else drives the rig. It is refused during a plan. */
  takeOver(): void;
  /** Makes the present reading zero: of the named channel, or else of every channel but the force. */
  tare(channel?: string): Promise<void>;
  /** The mean raw reading of a channel once its converter has settled, for calibration. */
  readRaw(channel: string): Promise<Measured>;
  /** Aborts any plan and commands the safe state. Unless the rig confirms it, it rejects within a second, and says what to do. */
  stop(): Promise<void>;
  /** Uses a new calibration from a new session on. It gives the rig file that it was saved in, if there is one. */
  calibrate(channel: string, calibration: Calibration, unit?: string): Promise<string | undefined>;
  /** Makes the present reading the zero of a channel's calibration, and saves that as `calibrate` does. */
  setZero(channel: string): Promise<string | undefined>;
  /** Gives channels these delays, and saves them as `calibrate` does. */
  setDelays(delays: Delay[]): Promise<string | undefined>;
  /** What is known against a recent stretch of the samples. */
  circumstances(fromS: number, toS: number): Circumstances;
  /** Takes the force off for another specimen, and uses it or other limits from a new session on. It gives the rig file, as `calibrate` does. */
  refit(change: Refit): Promise<string | undefined>;
  /** Starts a plan where it was interrupted, unless `restart` is set. It throws at once if the plan is refused. */
  startPlan(plan: Plan, options?: { restart?: boolean }): Promise<PlanStatus>;
  /** Answers the plan's prompt. */
  confirm(): void;
  /** Judges the last plan's steps again, by the runs that are now excluded. */
  reviewPlan(): Promise<void>;
  close(): Promise<void>;
}

/** Everything that one process serves: its benches, its data folder and the database. */
export interface Lab {
  readonly dataDir: string;
  /** It holds credentials, so it never goes to a browser. */
  readonly influx?: InfluxSettings;
  benches(): Bench[];
  database(): DatabaseStatus;
  /** Starts a bench on the rig's port. A new calibration, specimen or limit is saved into `rigFile`. */
  addRig(rig: Rig, rigFile?: string): Promise<Bench>;
  /** Saves the edit and uses it from a new session on. This and the next two are refused during a plan. */
  editRig(id: string, edit: RigEdit): Promise<void>;
  /** Closes a bench and its session. Its rig file stays. */
  removeRig(id: string): Promise<void>;
  /** Commands a bench's safe state, and frees its ports for as long as `work` takes. */
  lendPorts<Found>(id: string, work: () => Promise<Found>): Promise<Found>;
  /** `benches` fires when one is added or removed. */
  on(name: "benches", listener: () => void): unknown;
  off(name: "benches", listener: () => void): unknown;
  close(): Promise<void>;
}
