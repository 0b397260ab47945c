import type { RunResult } from "../../analysis/run-result.ts";
import { counted } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { aboutFile } from "../../formats/read-table.ts";
import { evenTimes } from "../../formats/table.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { exclusions } from "../../storage/annotations.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Session } from "../../storage/session-types.ts";
import { labelOf } from "../file-capture.ts";
import { replayResults } from "../reanalyse.ts";
import { latestRig, readSessionRecording } from "../session-samples.ts";
import {
  analyseCaptured,
  BEARING_UNITS,
  stiffnessOver,
  type AnalyseOptions,
  type Analysis,
} from "./analysis.ts";
import { assignRoles, captureOfRoles, describeRoles, givenRoles, testOf, withUnits } from "./column-roles.ts";

/** Any of these asks for something other than the runs as the trigger caught them. */
const OWN_CHOICES = [
  ...["fromS", "toS", "bandHz", "signal", "force", "signalUnit", "forceUnit"],
  ...["rateHz", "setPointN", "frameCompliance", "reference"],
] as (keyof AnalyseOptions)[];

/** Runs are matched by time, since a new analysis may number them differently. */
async function withExclusions(session: Session, results: RunResult[]): Promise<Analysis["results"]> {
  const reasons = exclusions(await session.annotations());
  const excluded = reasons.size === 0 ? [] : (await session.results()).filter(({ run }) => reasons.has(run));
  return results.map((result) => {
    const middleS = (result.startS + result.endS) / 2;
    const stored = excluded.find(({ startS, endS }) => startS <= middleS && middleS <= endS);
    return stored ? { ...result, excludedBecause: reasons.get(stored.run) } : result;
  });
}

async function asTriggered(path: string, session: Session, rig: Rig, { test }: AnalyseOptions) {
  const isWanted = (result: RunResult) =>
    test === undefined || (test === "stiffness") === (result.test === "stiffness");
  const results = await withExclusions(session, (await replayResults(session, rig)).filter(isWanted));
  if (!results.some(({ decay, stiffness }) => decay ?? stiffness)) return undefined;
  return {
    source: path,
    simulated: results.some(({ simulated }) => simulated),
    specimen: rig.specimen,
    results,
    stiffness: stiffnessOver(results),
    stiffnessUnits: BEARING_UNITS,
    assumptions: [
      `Replayed a session of "${rig.name}", in which the trigger caught ${counted(results.length, "run")}.`,
    ],
    warnings: [],
  };
}

async function asOneRecording(path: string, session: Session, options: AnalyseOptions): Promise<Analysis> {
  const { rateHz, fromS, toS, rig } = options;
  const recording = await readSessionRecording(session, rateHz === undefined ? { fromS, toS, rig } : { rig });
  if (recording.timeS.length < 2) {
    const where =
      fromS === undefined && toS === undefined ? ". Record it again" : " between --from and --to. Widen them";
    throw new RigError("no-samples", `The session has no samples${where}.`);
  }
  const timeS = rateHz === undefined ? recording.timeS : evenTimes(recording.timeS.length, 1 / rateHz);
  const columns = recording.channels.map((channel, i) => ({
    ...channel,
    number: i + 1,
    heading: channel.name,
  }));
  const choices = { ...options, test: testOf(columns, options) };
  const roles = withUnits(assignRoles(columns, givenRoles(columns, choices), choices), choices);
  const captured = {
    test: choices.test,
    capture: captureOfRoles(timeS, roles, choices),
    simulated: recording.simulated,
    columns: { signal: labelOf(roles.signal), force: roles.force && labelOf(roles.force) },
    assumptions: [describeRoles(roles, columns, choices)],
    warnings: [],
  };
  return analyseCaptured(path, captured, options);
}

/**
 * A chain or bearing session gives its runs as it did live, worked out again from the raw bytes. With a window,
 * band or column of your own, or no run, or a generic rig, its samples are analysed as a file's would be.
 */
export async function analyseSession(path: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const session = await openSession(path);
  const rig = options.rig ?? (await latestRig(session));
  const isAsLive = rig.kind !== "generic" && OWN_CHOICES.every((name) => options[name] === undefined);
  if (isAsLive && rig.kind === "chain" && options.test === "stiffness") {
    throw new RigError(
      "other-test",
      `${path} is a session of a chain, which holds plucks. Leave out --test stiffness.`,
    );
  }
  const triggered = isAsLive ? await asTriggered(path, session, rig, options) : undefined;
  return triggered ?? aboutFile(path, () => asOneRecording(path, session, { ...options, rig }));
}
