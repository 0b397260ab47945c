import { metresPer, newtonsPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import type { Capture } from "./capture.ts";

/** A run thinned out for drawing: the signal against time, or force against displacement. */
export interface Trace {
  x: number[];
  y: number[];
  unit?: string;
}

/** What a test makes of one run. Each kind of test, and of specimen, adds fields of its own. */
export interface Finding<Test extends string = string> {
  test: Test;
  /** The stretch that is shown, in the time of the session or file. */
  startS: number;
  endS: number;
  /** Why the run should be repeated. A good run has none. */
  repeatBecause?: string;
  /** The id of another kind of test, which a capture with no figures looks like. */
  testThatFits?: string;
  trace: Trace;
  /** Of a load test, where they may be other than `RIG_UNITS`. */
  units?: Units;
  /** About the capture. The figures carry their own. */
  warnings: Warning[];
}

/** A finding with its place in a session or file. It is plain JSON, and is stored as it stands. */
export type Run<Found extends Finding = Finding> = Found & {
  /** From 1. */
  run: number;
  simulated: boolean;
  /** The tension or load that was asked for. */
  setPointN?: number;
  /** Why someone left it out. It is not stored with the result, but added from the session's annotations. */
  excludedBecause?: string;
};

/** Whether a run enters means, fits and verdicts. */
export const counts = (run: Pick<Run, "repeatBecause" | "excludedBecause">) =>
  !run.repeatBecause && !run.excludedBecause;

/** Stands for a capture that gave no figures. */
export function noFinding<Test extends string>(
  test: Test,
  { timeS }: Capture,
  repeatBecause: string,
): Finding<Test> {
  const [startS, endS] = [timeS.at(0) ?? 0, timeS.at(-1) ?? 0];
  return { test, startS, endS, repeatBecause, trace: { x: [], y: [] }, warnings: [] };
}

/** Of the figures of a load test. A file keeps its own, which may be unknown. */
export interface Units {
  force?: string;
  displacement?: string;
}

/** Those of every rig. */
export const RIG_UNITS: Units = { force: "N", displacement: "µm" };

/** Of the load tests among the runs of one session or file. */
export const unitsOf = (runs: Pick<Finding, "units">[]) =>
  runs.find(({ units }) => units)?.units ?? RIG_UNITS;

/** What brings a run's figure to one of the rig's units, such as N/µm. NaN where the run's own are unknown. */
export function factorTo(rigUnit: string | undefined, { units }: Pick<Finding, "units">): number {
  if (!units) return 1;
  const [force, travel] = [newtonsPer(units.force) ?? NaN, 1e6 * (metresPer(units.displacement) ?? NaN)];
  return { N: force, µm: travel, "N/µm": force / travel, "N·µm": force * travel }[rigUnit ?? ""] ?? 1;
}
