import { relative, sep } from "node:path";
import { AS_OPTIONS } from "../../core/phrase.ts";
import { messageOf } from "../../core/rig-error.ts";
import { removeDeadImports } from "../../storage/import-session.ts";
import { listSessions } from "../../storage/session-list.ts";
import { summariseSession, type SessionSummary } from "../../storage/session-summary.ts";
import { partOf, type ListPart } from "./list-part.ts";

export interface ListedSession extends SessionSummary {
  /** Its folder within the data folder, with forward slashes. */
  name: string;
}

export interface SessionCatalogue {
  /** Newest first. */
  sessions: ListedSession[];
  /** Why each folder that looks like a session could not be opened. */
  unreadable: string[];
  /** How many sessions there are, where a part of them was asked for. */
  total?: number;
}

const nameWithin = (dataDir: string, dir: string) => relative(dataDir, dir).replaceAll(sep, "/");

export async function sessionCatalogue(dataDir: string, part: ListPart = {}): Promise<SessionCatalogue> {
  await removeDeadImports(dataDir);
  const unreadable: string[] = [];
  const wording = { ...AS_OPTIONS, path: (path: string) => nameWithin(dataDir, path) };
  const { items, total } = partOf(
    await listSessions(dataDir, (_dir, error) => unreadable.push(messageOf(error, wording))),
    part,
  );
  const catalogue: SessionCatalogue = { sessions: [], unreadable, total };
  for (const session of items) {
    try {
      catalogue.sessions.push({
        name: nameWithin(dataDir, session.dir),
        ...(await summariseSession(session)),
      });
    } catch (error) {
      catalogue.unreadable.push(messageOf(error, wording));
    }
  }
  return catalogue;
}
