import { open } from "node:fs/promises";
import { join } from "node:path";
import { VERSION } from "../core/package-files.ts";
import { codeOf, fileError, RigError } from "../core/rig-error.ts";
import type { RunResult } from "../runs/kinds.ts";
import { appendChecked } from "./checked-lines.ts";
import { syncFolder, writeJson } from "./files.ts";
import { catchUp } from "./growing-file.ts";
import { announceChange } from "./session-changes.ts";
import { latestRevision, resultsFile, revisionFile } from "./session-layout.ts";
import type { Revision, Session } from "./session-types.ts";

/** Takes the next free number by creating its file, which only one process can do. */
async function claimRevision(dir: string): Promise<number> {
  for (let revision = (await latestRevision(dir)) + 1; ; revision++) {
    try {
      await (await open(join(dir, resultsFile(revision)), "wx")).close();
      return revision;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw fileError("write", dir, error);
    }
  }
}

/** Written last, since it is what makes a revision count. */
async function describe(dir: string, described: Revision): Promise<void> {
  await writeJson(join(dir, revisionFile(described.revision)), described);
  await syncFolder(dir);
  announceChange();
}

/** Adds a revision that was made on another copy of the session, and gives the number that it has here. */
export async function copyRevision(from: Session, described: Revision, { dir }: Session): Promise<number> {
  const journal = described.reading?.journal;
  if (journal) await catchUp(join(dir, journal), join(from.dir, journal));
  const revision = await claimRevision(dir);
  await catchUp(join(dir, resultsFile(revision)), join(from.dir, resultsFile(described.revision)));
  await describe(dir, { ...described, revision });
  return revision;
}

/** Stores a new analysis of a session beside the earlier ones. After a crash it is either whole or not there. */
export async function addRevision(
  session: Session,
  analysis: Pick<Revision, "reason" | "rig" | "reading">,
  results: RunResult[],
): Promise<Revision> {
  if (session.packed) {
    throw new RigError(
      "session-packed",
      "A session file cannot be changed. Import it in the dashboard first.",
    );
  }
  if ((await session.state()) === "recording") {
    throw new RigError(
      "session-recording",
      "This session is still being recorded. End it, then analyse it again.",
    );
  }
  const revision = await claimRevision(session.dir);
  const described = { revision, createdAt: new Date().toISOString(), softwareVersion: VERSION, ...analysis };
  await appendChecked(join(session.dir, resultsFile(revision)), results);
  await describe(session.dir, described);
  return described;
}
