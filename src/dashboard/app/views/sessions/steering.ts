import { useEffect, useRef, useState } from "preact/hooks";
import type { Query } from "../../state/router.ts";
import { setQuery, useApi, type Remote, type Span } from "../../ui/index.ts";
import { numbersIn } from "./opened-session.ts";

/** Browsers refuse an address that changes many times a second. */
const ADDRESS_AFTER_MS = 300;

/** To the microsecond. */
export const roundedS = (seconds: number) => Number(seconds.toFixed(6));

/** Writes to the address once `changes` has stood still. */
export function useInAddress(changes: Query): void {
  useEffect(() => {
    const { pathname } = location;
    const timer = setTimeout(() => location.pathname === pathname && setQuery(changes), ADDRESS_AFTER_MS);
    return () => clearTimeout(timer);
  }, [JSON.stringify(changes)]);
}

/** A stretch of time that starts as the address has it, follows the hand at once, and is kept in the address. */
export function useSpan(query: URLSearchParams, name: string): [Span | undefined, (span?: Span) => void] {
  const [fromS, toS] = numbersIn(query, name);
  const [span, setSpan] = useState<Span | undefined>(toS > fromS ? [fromS, toS] : undefined);
  useInAddress({ [name]: span?.map(roundedS) });
  return [span, setSpan];
}

/**
 * Like `useApi`, for a question that changes as a hand drags. It waits for each answer and then asks the newest
 * question, so answers keep coming during the drag and the server never builds up a queue.
 */
export function useFollowing<Data>(path: string, query: Query | undefined): Remote<Data> {
  const asked = useRef(query);
  const remote = useApi<Data>(asked.current && path, asked.current);
  const isBehind = JSON.stringify(asked.current) !== JSON.stringify(query);
  const [, redraw] = useState({});
  useEffect(() => {
    if (!isBehind || remote.loading) return;
    asked.current = query;
    redraw({});
  });
  return { ...remote, loading: remote.loading || isBehind };
}
