import { useEffect, useRef, useState } from "preact/hooks";
import { useApi, type Remote } from "../state/api.ts";
import type { Query } from "../state/router.ts";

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
