export type Outcome = "pass" | "marginal" | "fail" | "error" | "aborted";

export interface StepReport {
  name: string;
  /** Absent until the step has ended. */
  outcome?: Outcome;
  /** One sentence on why. */
  detail?: string;
  runs: { session: string; run: number; excludedBecause?: string }[];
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
  /** Names the record of its outcomes, once that is on the disk. */
  record?: string;
}
