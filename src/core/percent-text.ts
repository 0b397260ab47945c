import { formatNumber } from "./number-text.ts";

/** A share as a percentage to two digits, or to the unit if it is large: 0.0123 is "1.2 %". */
export function formatPercent(share: number): string {
  const percent = 100 * share;
  return `${Math.abs(percent) < 10 ? formatNumber(percent, 2) : Math.round(percent)} %`;
}
