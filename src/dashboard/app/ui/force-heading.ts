import type { RunResult } from "../../../analysis/run-result.ts";
import { withUnit } from "../../../core/label-text.ts";

/** A chain is under tension, and anything else under load. */
export function forceHeading(results: RunResult[], unit: string | undefined): string {
  return results.some(({ chain }) => chain) ? "Tension, N" : withUnit("Load", unit);
}
