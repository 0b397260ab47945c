// What the dashboard asks about a stored session's runs. It belongs on a worker thread.
import { summariseCalibration, type CalibrationSummary } from "../../acquisition/calibrating.ts";
import type { RunResult } from "../../runs/kinds.ts";
import { summariseSession, type SessionSummary } from "../../storage/session-summary.ts";
import type { Revision } from "../../storage/session-types.ts";
import { partOf, type ListPart } from "./list-part.ts";
import { briefResults, wholeResults } from "./run-list.ts";
import { openRevision, type SessionAt } from "./stored-session.ts";

export interface SessionDetail {
  summary: SessionSummary;
  revisions: Revision[];
  /** The revision that is shown. */
  shown: Revision;
  /** Of each channel, in that revision. */
  calibrations: CalibrationSummary[];
  /** Without their traces and a decay's half cycles. */
  results: RunResult[];
  /** How many results the revision has, where a part of them was asked for. */
  total?: number;
}

export async function sessionDetail(at: SessionAt, part: ListPart = {}): Promise<SessionDetail> {
  const { session, revisions, shown } = await openRevision(at);
  const summary = await summariseSession(session);
  const { items: results, total } = partOf(await briefResults(session, shown.revision), part);
  const calibrations = shown.rig.channels.map(summariseCalibration);
  return { summary, revisions, shown, calibrations, results, total };
}

export async function sessionResults(at: SessionAt, runs: number[]): Promise<RunResult[]> {
  const { session, shown } = await openRevision(at);
  return wholeResults(session, shown.revision, runs);
}
