import type { Measured } from "../core/measured.ts";

export type LimitVerdict = "pass" | "marginal" | "fail";

/** Passes if all of value ± 2u is within the limits, fails if none of it is, and is marginal between. */
export function withinLimits({ value, u }: Measured, { min = -Infinity, max = Infinity }): LimitVerdict {
  const [low, high] = [value - 2 * u, value + 2 * u];
  if (low >= min && high <= max) return "pass";
  return high < min || low > max ? "fail" : "marginal";
}
