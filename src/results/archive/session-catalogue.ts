import { relative, sep } from "node:path";
import { messageOf } from "../../core/rig-error.ts";
import { listSessions } from "../../storage/session-list.ts";
import { summariseSession, type SessionSummary } from "../../storage/session-summary.ts";

export interface ListedSession extends SessionSummary {
  /** Its folder within the data folder, with forward slashes. */
  name: string;
}

export interface SessionCatalogue {
  /** Newest first. */
  sessions: ListedSession[];
  /** Why each folder that looks like a session could not be opened. */
  unreadable: string[];
}

const nameWithin = (dataDir: string, dir: string) => relative(dataDir, dir).replaceAll(sep, "/");

export async function sessionCatalogue(dataDir: string): Promise<SessionCatalogue> {
  const catalogue: SessionCatalogue = { sessions: [], unreadable: [] };
  for (const session of await listSessions(dataDir, (_dir, reason) => catalogue.unreadable.push(reason))) {
    try {
      catalogue.sessions.push({
        name: nameWithin(dataDir, session.dir),
        ...(await summariseSession(session)),
      });
    } catch (error) {
      catalogue.unreadable.push(messageOf(error));
    }
  }
  return catalogue;
}
