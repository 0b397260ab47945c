import { mkdir, rm } from "node:fs/promises";
import { renameWithRetry } from "../core/rename.ts";
import { fileError } from "../core/rig-error.ts";
import { makeDraft, removeDeadDrafts } from "./drafts.ts";
import { mergeSession, type Merged, type Reanalyse } from "./merge-session.ts";
import { announceChange } from "./session-changes.ts";
import { unpackSession } from "./session-file.ts";
import { listSessions } from "./session-list.ts";
import { openSession } from "./session-reader.ts";
import { newSessionDir } from "./session-writer.ts";

const DRAFT_PREFIX = ".import-";
/** An import writes in its draft until it merges, and no merge takes this long to read it. */
const MAX_DRAFT_IDLE_MS = 15 * 60_000;

export interface ImportOutcome {
  dir: string;
  wasHere: boolean;
  /** What the session that was here has gained. Absent if the file held nothing newer. */
  merged?: Merged;
}

/** Frees the space of imports that were killed. */
export function removeDeadImports(dataDir: string): Promise<void> {
  return removeDeadDrafts(dataDir, DRAFT_PREFIX, MAX_DRAFT_IDLE_MS);
}

async function inDraft<Outcome>(
  dataDir: string,
  work: (draft: string) => Promise<Outcome>,
): Promise<Outcome> {
  let draft: string | undefined;
  try {
    await mkdir(dataDir, { recursive: true });
    await removeDeadImports(dataDir);
    draft = await makeDraft(dataDir, DRAFT_PREFIX);
    return await work(draft);
  } catch (error) {
    throw fileError("write", dataDir, error);
  } finally {
    if (draft) await rm(draft, { recursive: true, force: true });
    announceChange();
  }
}

let importing: Promise<unknown> = Promise.resolve();

/**
 * Gives an import a hidden folder to build its session in, which goes unless it is renamed.
 * The imports of one thread take turns, so that a file that is dropped twice is added once.
 */
export function withDraft<Outcome>(
  dataDir: string,
  work: (draft: string) => Promise<Outcome>,
): Promise<Outcome> {
  const outcome = importing.then(() => inDraft(dataDir, work));
  importing = outcome.catch(() => undefined);
  return outcome;
}

/** Adds a session's file to a data folder, whole or not at all, or merges it into the session that is there already. */
export function importSession(file: string, dataDir: string, reanalyse: Reanalyse): Promise<ImportOutcome> {
  return withDraft(dataDir, async (draft) => {
    await unpackSession(file, draft);
    const incoming = await openSession(draft);
    const { id, rig, startedAt } = incoming.manifest;
    const twin = (await listSessions(dataDir)).find(({ manifest }) => manifest.id === id);
    if (twin) return { dir: twin.dir, wasHere: true, merged: await mergeSession(twin, incoming, reanalyse) };
    const dir = newSessionDir(dataDir, rig.name, new Date(startedAt));
    await renameWithRetry(draft, dir);
    return { dir, wasHere: false };
  });
}
