import { parseTypedNumber } from "../../../../core/number-text.ts";
import type { SessionDetail } from "../../../../results/archive/session-detail.ts";
import type { Query } from "../../state/router.ts";
import { address, type Annotations } from "../../ui/index.ts";

/** Names a session to the server and in an address. With no revision, the latest is meant. */
export interface SessionKey {
  session: string;
  revision?: number;
}

/** What each tab of a session's page is given. */
export interface TabProps {
  of: SessionKey;
  detail: SessionDetail;
  /** False while only the first of the results have come. */
  hasAllRuns: boolean;
  annotations: Annotations;
  query: URLSearchParams;
}

export function tabAddress({ session, revision }: SessionKey, tab?: string, query: Query = {}): string {
  return address(["sessions", session, ...(tab ? [tab] : [])], { revision, ...query });
}

/** Every number of that name in an address. */
export function numbersIn(query: URLSearchParams, name: string): number[] {
  return query.getAll(name).flatMap((text) => parseTypedNumber(text) ?? []);
}

/** Notes and exclusions belong to the latest revision; an earlier one is only looked at. */
export const isLatest = ({ shown, summary }: SessionDetail) => shown.revision === summary.revision;
