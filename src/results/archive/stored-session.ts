import { RigError } from "../../core/rig-error.ts";
import { isSessionFolder } from "../../storage/session-layout.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Session } from "../../storage/session-types.ts";

/** One revision of a session in a data folder: the latest by default. */
export interface SessionAt {
  dataDir: string;
  dir: string;
  revision?: number;
}

export async function openStored(dir: string): Promise<Session> {
  if (isSessionFolder(dir)) return openSession(dir);
  throw new RigError("session-not-found", "There is no such session. Choose one from the list.");
}

export async function openRevision({ dir, revision: wanted }: SessionAt) {
  const session = await openStored(dir);
  const revisions = await session.revisions();
  const shown = revisions.findLast(({ revision }) => wanted === undefined || revision === wanted);
  if (shown) return { session, revisions, shown };
  throw new RigError("revision-not-found", "This session has no such revision. Open it from the list.");
}
