import { expiredCalibrations } from "../acquisition/signal-hints.ts";
import { analyseCapture } from "../analysis/analyse-capture.ts";
import type { Capture, Finding } from "../analysis/capture.ts";
import type { RunResult } from "../analysis/run-result.ts";
import { counted } from "../core/number-text.ts";
import type { Warning } from "../core/warning.ts";
import type { Rig } from "../rig/rig-schema.ts";

export interface Gap {
  /** The time of the last sample before it. */
  afterS: number;
  missingSamples?: number;
}

/** What the trigger caught, with what is known about the capture. */
export interface CaughtRun {
  capture: Capture;
  gaps: Gap[];
  cutOff: boolean;
  /** When a set-point or the safe state last changed the force, which may be long before. */
  forceChangedS: number;
  simulated: boolean;
}

export type UnnumberedResult = Omit<RunResult, "run">;

/** The analysis bridges a few lost samples. Beyond this share, or where time itself is lost, the run is repeated. */
const TOLERATED_LOSS = 0.05;

function judgeGaps({ gaps, capture }: CaughtRun): { warnings: Warning[]; repeatBecause?: string } {
  if (gaps.length === 0) return { warnings: [] };
  const missing = gaps.reduce((total, { missingSamples = Infinity }) => total + missingSamples, 0);
  const what = Number.isFinite(missing) ? counted(missing, "sample") : "an unknown number of samples";
  const message = `The link lost ${what} during this run. Check the cable.`;
  return {
    warnings: [{ code: "gap", message }],
    repeatBecause: missing > TOLERATED_LOSS * capture.timeS.length ? message : undefined,
  };
}

function judgeForce({ forceChangedS }: CaughtRun, { test, startS, endS }: Finding): string | undefined {
  return test !== "stiffness" && forceChangedS >= startS && forceChangedS <= endS
    ? "The tension or load was changed while the rig was ringing. Let it come to rest first."
    : undefined;
}

/** The results of one capture. `testedAt` (ISO 8601) decides whether the calibration was still valid. */
export function analyseRun(run: CaughtRun, rig: Rig, testedAt: string): UnnumberedResult[] {
  const gaps = judgeGaps(run);
  const warnings = [...gaps.warnings, ...expiredCalibrations(rig.channels, new Date(testedAt))];
  if (run.cutOff)
    warnings.push({ code: "cut-off", message: "The capture ended while the rig was still moving." });
  return analyseCapture(run.capture, rig).map((finding) => ({
    ...finding,
    simulated: run.simulated,
    setPointN: run.capture.setPointN,
    repeatBecause: gaps.repeatBecause ?? judgeForce(run, finding) ?? finding.repeatBecause,
    warnings: [...warnings, ...finding.warnings],
  }));
}
