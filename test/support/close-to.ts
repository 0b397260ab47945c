import { expect } from "vitest";

/** Asserts that `actual` lies within `percent` of `expected`. */
export function expectWithin(actual, expected, percent, what = "value") {
  const message = `${what} ${actual} should be within ${percent} % of ${expected}`;
  expect(Math.abs(actual / expected - 1) * 100, message).toBeLessThanOrEqual(percent);
}
