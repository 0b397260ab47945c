// Brings a session up to date from another copy of it. Every step only adds, and adds only what is missing, so a merge
// that is cut short leaves a sound session and is finished by the next.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { RigError } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { mergeAnnotations } from "./annotations.ts";
import { copiedWhileRecordingAt, COPY_MARK, copyMark } from "./copy-mark.ts";
import { sizeOf, writeJson, writeWhole } from "./files.ts";
import { beginAlike, catchUp } from "./growing-file.ts";
import type { Reading } from "./original.ts";
import { copyRevision } from "./revisions.ts";
import { FILES, LIVE_REVISION, resultsFile } from "./session-layout.ts";
import { openSession } from "./session-reader.ts";
import { countRuns } from "./session-summary.ts";
import type { Revision, Session } from "./session-types.ts";

/** What a session has gained from another copy. */
export interface Merged {
  /** More was recorded, or the recording is now known to have ended. */
  recording: boolean;
  /** Of those that were found while recording. */
  runs: number;
  revisions: number;
  /** Notes, exclusions and inclusions. */
  annotations: number;
  /** The whole recording was analysed again, with the newer calibration, as one more revision. */
  reanalysed: boolean;
}

export type Reanalyse = (session: Session, rig: Rig, reason: string, reading?: Reading) => Promise<unknown>;

/** The journal comes first, so that no result is ever here without its samples. */
const RECORDED = [FILES.journal, resultsFile(LIVE_REVISION), FILES.health];

const isSame = (a: Revision, b: Revision) => isDeepStrictEqual({ ...a, revision: 0 }, { ...b, revision: 0 });

async function refuseIfUnlike(here: Session, incoming: Session): Promise<void> {
  for (const name of RECORDED) {
    if (await beginAlike(join(here.dir, name), join(incoming.dir, name))) continue;
    const cause = `This session is already here, but its ${name} differs from the file's, so one of the two is damaged`;
    throw new RigError(
      "session-differs",
      `${cause}. Nothing was changed. To use the file instead, move the session's folder out of the data folder first.`,
    );
  }
}

/** Positive if the incoming copy has more of the recording. With equal journals, the one taken later may have more results. */
async function leadOf(incoming: Session, here: Session): Promise<number> {
  if ((await here.state()) === "recording") return -1;
  const extentOf = async ({ dir }: Session) => {
    const takenAt = await copiedWhileRecordingAt(dir);
    return {
      bytes: await sizeOf(join(dir, FILES.journal)),
      takenMs: takenAt ? Date.parse(takenAt) : Number.MAX_VALUE,
    };
  };
  const [theirs, ours] = [await extentOf(incoming), await extentOf(here)];
  return Math.sign(theirs.bytes - ours.bytes || theirs.takenMs - ours.takenMs);
}

/** Gives the number of runs gained. */
async function extendRecording(here: Session, incoming: Session): Promise<number> {
  const before = await countRuns(here, LIVE_REVISION);
  // The one thing in a manifest that changes while recording.
  if (incoming.manifest.simulated && !here.manifest.simulated) {
    await writeJson(join(here.dir, FILES.manifest), { ...here.manifest, simulated: true });
  }
  for (const name of RECORDED) await catchUp(join(here.dir, name), join(incoming.dir, name));
  return (await countRuns(here, LIVE_REVISION)) - before;
}

/** The session now ends as the incoming copy does: still recording, interrupted or finished. */
async function takeEnding(here: Session, incoming: Session): Promise<void> {
  // A folder that was copied by hand while recording has a dead lock, though nothing was interrupted.
  const lock = join(here.dir, FILES.recording);
  await ((await incoming.state()) === "interrupted" ? writeWhole(lock, "") : rm(lock, { force: true }));
  const takenAt = await copiedWhileRecordingAt(incoming.dir);
  const mark = join(here.dir, COPY_MARK);
  await (takenAt ? writeWhole(mark, copyMark(new Date(takenAt))) : rm(mark, { force: true }));
}

/** Gives the number that each incoming revision has here. */
async function addRevisions(here: Session, incoming: Session, ours: Revision[], theirs: Revision[]) {
  const numbers = new Map([[LIVE_REVISION, LIVE_REVISION]]);
  for (const revision of theirs) {
    const twin = ours.find((own) => isSame(own, revision));
    numbers.set(revision.revision, twin?.revision ?? (await copyRevision(incoming, revision, here)));
  }
  return numbers;
}

/**
 * The last revision is the one that counts, so it must have the newer calibration and cover the whole recording.
 * Where it does not, this gives the revision to make again. The lists leave out the live revision.
 */
function toMakeAgain(ours: Revision[], added: Revision[], ofShorterCopy: Revision[]): Revision | undefined {
  const [own, other] = [ours.at(-1), added.at(-1)];
  if (own && other && Date.parse(own.createdAt) > Date.parse(other.createdAt)) return own;
  const last = other ?? own;
  return last && ofShorterCopy.some((revision) => isSame(revision, last)) ? last : undefined;
}

/** Undefined if the incoming copy holds nothing that is not here. */
export async function mergeSession(
  here: Session,
  incoming: Session,
  reanalyse: Reanalyse,
): Promise<Merged | undefined> {
  await refuseIfUnlike(here, incoming);
  const [ours, theirs] = [(await here.revisions()).slice(1), (await incoming.revisions()).slice(1)];
  const added = theirs.filter((revision) => !ours.some((own) => isSame(own, revision)));
  if (added.length > 0 && (await here.state()) === "recording") {
    throw new RigError(
      "session-recording",
      "The file holds a new revision of a session that is still being recorded here. End it, then add the file again.",
    );
  }
  const lead = await leadOf(incoming, here);
  const runs = lead > 0 ? await extendRecording(here, incoming) : 0;
  const annotations = await mergeAnnotations(
    here.dir,
    incoming.dir,
    await addRevisions(here, incoming, ours, theirs),
  );
  const again = toMakeAgain(ours, added, lead > 0 ? ours : lead < 0 ? theirs : []);
  if (again)
    await reanalyse(
      await openSession(here.dir),
      again.rig,
      `${again.reason} (again, after a merge)`,
      again.reading,
    );
  // Last, since the old mark is what tells the next merge that this one did not finish.
  if (lead > 0) await takeEnding(here, incoming);
  const merged = {
    recording: lead > 0,
    runs,
    revisions: added.length,
    annotations,
    reanalysed: again !== undefined,
  };
  return Object.values(merged).some(Boolean) ? merged : undefined;
}
