import { useState } from "preact/hooks";
import type { SessionCatalogue } from "../../../../results/archive/session-catalogue.ts";
import type { SessionDetail } from "../../../../results/archive/session-detail.ts";
import type { Query } from "../../state/router.ts";
import { get, useRemote, type Remote } from "../../ui/index.ts";
import type { SessionKey } from "./opened-session.ts";

/** The first part fills a table at once. The rest comes in few requests. */
const FIRST_PART = 100;
const LATER_PARTS = 1000;

export interface InParts<Answer> extends Remote<Answer> {
  /** False while `data` holds only the beginning of its list. */
  isWhole: boolean;
}

interface Gathered<Answer> {
  /** What was asked. */
  key: string;
  answer: Answer;
  /** Where the next part begins. */
  offset: number;
  isWhole: boolean;
}

/** Adds a part to those before it. Undefined if they do not belong together, and the list must begin again. */
type Join<Answer> = (before: Answer, part: Answer) => Answer | undefined;

/** A route's long list, asked for a part at a time. `reload` asks only for what has been added since. */
function useInParts<Answer extends { total?: number }>(
  path: string,
  query: Query,
  join: Join<Answer>,
): InParts<Answer> {
  const key = JSON.stringify([path, query]);
  const [kept, keep] = useState<Gathered<Answer>>();
  const gathered = kept?.key === key ? kept : undefined;

  async function gather(signal: AbortSignal, before?: Gathered<Answer>): Promise<void> {
    const [offset, limit] = before ? [before.offset, LATER_PARTS] : [0, FIRST_PART];
    const part = await get<Answer>(path, { ...query, offset, limit }, signal);
    const answer = before ? join(before.answer, part) : part;
    if (!answer) return gather(signal);
    const { total = 0 } = part;
    const now = { key, answer, offset: Math.min(total, offset + limit), isWhole: offset + limit >= total };
    keep(now);
    if (!now.isWhole) await gather(signal, now);
  }

  const remote = useRemote((signal) => gather(signal, gathered), key);
  const data = remote.error === undefined ? gathered?.answer : undefined;
  return { ...remote, data, isWhole: gathered?.isWhole ?? false };
}

export function useSessionDetail(of: SessionKey): InParts<SessionDetail> {
  return useInParts<SessionDetail>("/sessions/detail", { ...of }, (before, part) =>
    part.shown.revision === before.shown.revision
      ? { ...part, results: [...before.results, ...part.results] }
      : undefined,
  );
}

/** A session that is added or removed meanwhile moves all the others. */
export function useSessionCatalogue(): InParts<SessionCatalogue> {
  return useInParts<SessionCatalogue>("/sessions", {}, (before, part) =>
    part.total === before.total
      ? {
          ...part,
          sessions: [...before.sessions, ...part.sessions],
          unreadable: [...new Set([...before.unreadable, ...part.unreadable])],
        }
      : undefined,
  );
}
