import { counted } from "../../core/number-text.ts";
import { phrase, setting, worded } from "../../core/phrase.ts";
import { indexAtTime } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { aboutFile } from "../../formats/read-table.ts";
import { evenTimes } from "../../formats/table/table.ts";
import { withCircumstances, type Circumstances } from "../../pipeline/captures.ts";
import { readSessionRecording } from "../../pipeline/session-samples.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { hasFigures } from "../../runs/figures.ts";
import { specimenKind, testKind, testOf, testsOn, type RunResult } from "../../runs/kinds.ts";
import { exclusions, sessionProvenance } from "../../storage/annotations.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Session } from "../../storage/session-types.ts";
import { analysisOf, type Analysis } from "../analysis.ts";
import { analyseCaptured } from "./analyse-file.ts";
import { analyseOriginal } from "./analyse-original.ts";
import {
  alignedStretch,
  assignRoles,
  captureOfRoles,
  describeRoles,
  givenRoles,
  testIn,
  withUnits,
} from "./column-roles.ts";
import { labelOf, type AnalyseOptions } from "./file-capture.ts";
import { replayResults } from "./reanalyse.ts";

/** Any of these asks for something other than the runs as the trigger caught them. */
const OWN_CHOICES = [
  ...["fromS", "toS", "bandHz", "signal", "force", "signalUnit", "forceUnit"],
  ...["rateHz", "setPointN", "frameCompliance", "reference"],
] as (keyof AnalyseOptions)[];

/** Runs are matched by time, since a new analysis may number them differently. */
async function withExclusions(session: Session, results: RunResult[]): Promise<RunResult[]> {
  const reasons = exclusions(await session.annotations());
  const excluded = reasons.size === 0 ? [] : (await session.results()).filter(({ run }) => reasons.has(run));
  return results.map((result) => {
    const middleS = (result.startS + result.endS) / 2;
    const stored = excluded.find(({ startS, endS }) => startS <= middleS && middleS <= endS);
    return stored ? { ...result, excludedBecause: reasons.get(stored.run) } : result;
  });
}

const asExcluded = async (session: Session, { results, ...about }: Analysis) =>
  analysisOf(about.source, await withExclusions(session, results), about);

async function asTriggered(path: string, session: Session, rig: Rig, { test }: AnalyseOptions) {
  const isWanted = (result: RunResult) =>
    test === undefined || testOf(result).listName === testKind(test).listName;
  const results = await withExclusions(session, (await replayResults(session, rig)).filter(isWanted));
  if (!results.some(hasFigures)) return undefined;
  const replayed = `Replayed a session of "${rig.name}", in which the trigger caught ${counted(results.length, "run")}.`;
  return analysisOf(path, results, { specimen: rig.specimen, assumptions: [replayed] });
}

/** A rate that is given stands for the host's, if it is this close to it. */
const SAME_RATE = 0.03;

/** Spaces the samples evenly, with each incident between the same two as before. */
function atRate(timeS: Float64Array, known: Circumstances, rateHz: number) {
  const retimed = (atS: number) => (atS < timeS[0] ? -Infinity : indexAtTime(timeS, atS) / rateHz);
  const incidents = known.incidents.map(({ afterS, nextS, ...incident }) => ({
    ...incident,
    afterS: retimed(afterS),
    nextS: nextS && retimed(nextS),
  }));
  const isMended = known.clockError && Math.abs(rateHz / known.clockError.rateHz - 1) < SAME_RATE;
  const clockError = isMended ? undefined : known.clockError;
  return { timeS: evenTimes(timeS.length, 1 / rateHz), circumstances: { ...known, incidents, clockError } };
}

/** The stretch that was asked for, as it was read, with its channels as a file's columns. */
export async function sessionColumns(session: Session, rig: Rig, asked: AnalyseOptions) {
  const { rateHz, fromS, toS } = asked;
  if (rateHz !== undefined && (rig.devices?.length || rig.poll)) {
    const why = "The samples of a polled instrument, or of several devices, are not evenly spaced.";
    throw new RigError("uneven-samples", phrase`${why} Leave out ${setting("rateHz")}.`);
  }
  const recording = await readSessionRecording(session, rateHz === undefined ? { fromS, toS, rig } : { rig });
  if (recording.timeS.length < 2) {
    const between = phrase` between ${setting("fromS")} and ${setting("toS")}. Widen them`;
    const where = fromS === undefined && toS === undefined ? ". Record it again" : between;
    throw new RigError("no-samples", phrase`The session has no samples${where}.`);
  }
  const { timeS, circumstances } =
    rateHz === undefined ? recording : atRate(recording.timeS, recording.circumstances, rateHz);
  const columns = recording.channels.map((channel, i) => ({
    ...channel,
    number: i + 1,
    heading: channel.name,
  }));
  return { timeS, columns, circumstances, simulated: recording.simulated };
}

async function asOneRecording(
  path: string,
  session: Session,
  rig: Rig,
  asked: AnalyseOptions,
): Promise<Analysis> {
  const { timeS, columns, circumstances, simulated } = await sessionColumns(session, rig, asked);
  const options = { ...asked, rig };
  const choices = { ...options, test: testIn(columns, options) };
  const roles = withUnits(assignRoles(columns, givenRoles(columns, choices), choices), choices);
  const asRead = withCircumstances(captureOfRoles(timeS, roles, choices), rig, circumstances);
  const captured = {
    test: choices.test,
    capture: alignedStretch(asRead, columns, choices, circumstances),
    simulated,
    columns: { signal: labelOf(roles.signal), force: roles.force && labelOf(roles.force) },
    assumptions: [worded(describeRoles(roles, columns, choices), options.wording)],
    warnings: [],
  };
  return asExcluded(session, analyseCaptured(path, captured, options));
}

/**
 * A session with a specimen gives its runs as it did live, worked out again from the raw bytes. With a window, band or
 * column of your own, or no run, or no specimen, its columns and runs are found as a file's would be.
 */
async function asRecorded(
  path: string,
  session: Session,
  rig: Rig,
  options: AnalyseOptions,
): Promise<Analysis> {
  const kind = specimenKind(rig.kind);
  const isAsLive = kind.settings && OWN_CHOICES.every((name) => options[name] === undefined);
  const wanted = options.test && testKind(options.test);
  if (isAsLive && wanted && !testsOn(kind).some(({ listName }) => listName === wanted.listName)) {
    throw new RigError(
      "other-test",
      phrase`${{ path }} is a session of a ${kind.id}, which holds ${kind.words.run}s. Leave out ${setting("test", wanted.id)}.`,
    );
  }
  const triggered = isAsLive ? await asTriggered(path, session, rig, options) : undefined;
  return triggered ?? aboutFile(path, () => asOneRecording(path, session, rig, options));
}

/** Works a session's results out again. One that was imported gives those of its file. */
export async function analyseSession(path: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const session = await openSession(path);
  const [{ rig, reading }] = (await session.revisions()).slice(-1);
  const analysis = reading
    ? await asExcluded(session, await analyseOriginal(path, session, { rig, reading }, options))
    : await asRecorded(path, session, options.rig ?? rig, options);
  const { serial, factors, date, operator } = await sessionProvenance(session);
  return { ...analysis, serial, factors, date, operator };
}
