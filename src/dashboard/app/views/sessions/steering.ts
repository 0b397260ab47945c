import { useEffect, useState } from "preact/hooks";
import type { Query } from "../../state/router.ts";
import { setQuery, type Span } from "../../ui/index.ts";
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
