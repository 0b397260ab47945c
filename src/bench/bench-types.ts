import type { Capability } from "../../firmware-protocol/messages.ts";
import type { LinkHealth, LinkState } from "../acquisition/link-state.ts";
import type { TriggerState } from "../acquisition/trigger.ts";
import type { RunResult } from "../analysis/run-result.ts";
import type { Measured } from "../core/measured.ts";
import type { Recording } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import type { Calibration, Rig } from "../rig/rig-schema.ts";
import type { DatabaseStatus } from "../storage/database-status.ts";
import type { InfluxSettings } from "../storage/influx/settings.ts";
import type { Plan } from "./plans/plan-schema.ts";
import type { Refit } from "./refitting.ts";

export type { TriggerState };

export type Outcome = "pass" | "marginal" | "fail" | "error" | "aborted";

export interface StepReport {
  name: string;
  /** Absent until the step has ended. */
  outcome?: Outcome;
  /** One sentence on why. */
  detail?: string;
  runs: { session: string; run: number }[];
}

export interface PlanStatus {
  name: string;
  steps: StepReport[];
  /** What is happening now: "Waiting for 500 N to settle". */
  activity?: string;
  /** What the technician must do. With `confirm`, the plan waits for `Bench.confirm`. */
  prompt?: { text: string; confirm: boolean };
  /** Absent while the plan runs. */
  outcome?: Outcome;
}

export interface BenchStatus {
  link: LinkState;
  health: LinkHealth;
  /** It stays `capturing` until the run's result is there. */
  trigger: TriggerState;
  simulated: boolean;
  capabilities: Capability[];
  channels: { name: string; unit?: string }[];
  /** `name` is the session's folder within the data folder. */
  session: { name: string; operator?: string; runs: number };
  setPointN?: number;
  /** Clipping, a dead sensor, a wrong rate, an expired calibration. */
  hints: Warning[];
  /** What stopped the rig or the recording: an overload, a full disk. */
  alarm?: Warning;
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

/** What moves a rig or changes its recording. Each rejects with a RigError when it is refused. */
export interface Controls {
  arm(armed: boolean): void;
  /** Plucks a chain or taps a bearing. */
  pluck(amplitudeMm?: number): Promise<void>;
  /** Holds a tension or load. On a rig without an actuator it notes what the technician set. */
  setForce(forceN: number): Promise<void>;
  /** One load cycle up to `forceN` and back. */
  ramp(forceN: number, seconds?: number): Promise<void>;
  /** Ends the session and begins another, with a changed operator or rig if given. */
  newSession(changes?: { operator?: string; rig?: Rig }): Promise<void>;
}

/** One rig at work. While a plan runs, it refuses every command but `stop` and `confirm`. */
export interface Bench extends Controls {
  /** Safe in an address. */
  readonly id: string;
  readonly rig: Rig;
  /** The rig as it was opened or last refitted. Plans start from its specimen, whatever an earlier plan left mounted. */
  readonly firstRig: Rig;
  /** The current session's folder. */
  readonly sessionDir: string;
  status(): BenchStatus;
  /** The latest calibrated samples, up to a minute of them. */
  recent(seconds: number): Recording;
  /** The current session's latest results, oldest first. */
  results(): RunResult[];
  on<Name extends keyof BenchEvents>(name: Name, listener: (...args: BenchEvents[Name]) => void): unknown;
  off<Name extends keyof BenchEvents>(name: Name, listener: (...args: BenchEvents[Name]) => void): unknown;

  /** Makes the present reading zero: of the named channel, or else of every channel but the force. */
  tare(channel?: string): Promise<void>;
  /** The mean raw reading of a channel over the next half second, for calibration. */
  readRaw(channel: string): Promise<Measured>;
  /** Aborts any plan and commands the safe state. */
  stop(): Promise<void>;
  /** Uses a new calibration from a new session on. It gives the rig file that it was saved in, if there is one. */
  calibrate(channel: string, calibration: Calibration, unit?: string): Promise<string | undefined>;
  /** Uses another specimen or other limits from a new session on. It gives the rig file, as `calibrate` does. */
  refit(change: Refit): Promise<string | undefined>;
  /** Starts a plan where it was interrupted, unless `restart` is set. It throws at once if the plan is refused. */
  startPlan(plan: Plan, options?: { restart?: boolean }): Promise<PlanStatus>;
  /** Answers the plan's prompt. */
  confirm(): void;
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
  /** `benches` fires when one is added. */
  on(name: "benches", listener: () => void): unknown;
  off(name: "benches", listener: () => void): unknown;
  close(): Promise<void>;
}
