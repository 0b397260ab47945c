import type { Identification } from "../../core/identification.ts";
/** What a plan needs of the bench that it runs on. */
import type { Capability } from "../../../firmware-protocol/messages.ts";
import type { TriggerState } from "../../acquisition/trigger.ts";
import type { Recording } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { RunResult } from "../../runs/kinds.ts";

export interface RigState {
  /** It stays `capturing` until the run's result is there. */
  trigger: TriggerState;
  simulated: boolean;
  capabilities: Capability[];
  /** `name` is the session's folder within the data folder. */
  session: { name: string; operator?: string; runs: number } & Identification;
  setPointN?: number;
  /** Clipping, a dead sensor, a wrong rate, an expired calibration. */
  hints: Warning[];
}

export interface DrivenRig {
  readonly rig: Rig;
  /** The rig as it was opened or last refitted. Plans start from its specimen, whatever an earlier plan left mounted. */
  readonly firstRig: Rig;
  /** The samples' times are known to be wrong. */
  readonly clockWarning?: Warning;
  status(): RigState;
  /** The latest calibrated samples, up to a minute of them. */
  recent(seconds: number, options?: { holds?: boolean }): Recording;
  on(name: "samples", listener: (samples: Recording) => void): unknown;
  on(name: "result", listener: (result: RunResult) => void): unknown;
  off(name: "samples", listener: (samples: Recording) => void): unknown;
  off(name: "result", listener: (result: RunResult) => void): unknown;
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
  /** Ends the session and begins another, with a changed operator, rig or identification if given. */
  newSession(changes?: { operator?: string; rig?: Rig } & Identification): Promise<void>;
}
