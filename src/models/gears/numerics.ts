import { indexAtTime as firstIndexFrom } from "../../core/recording.ts";

/** 50 halvings exhaust a double. */
const HALVINGS = 50;

/** The point nearest `failing` at which `holds` is still true, given that it changes once between the two. */
export function boundary(
  holds: (at: number) => boolean,
  holding: number,
  failing: number,
  halvings = HALVINGS,
): number {
  for (let step = 0; step < halvings; step++) {
    const middle = (holding + failing) / 2;
    if (holds(middle)) holding = middle;
    else failing = middle;
  }
  return holding;
}

/** The ends of `steps` equal steps, and the start. */
export function evenSteps(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, step) => from + ((to - from) * step) / steps);
}

/** The item with the least cost; the first of equals. */
export function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}

/** Linear interpolation in a table whose `xs` never decrease. Beyond its ends the end values hold. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const above = firstIndexFrom(xs, x);
  if (above === 0) return ys[0];
  if (above === xs.length) return ys[above - 1];
  const share = (x - xs[above - 1]) / (xs[above] - xs[above - 1]);
  return ys[above - 1] + share * (ys[above] - ys[above - 1]);
}

export const radians = (angleDeg: number) => (angleDeg * Math.PI) / 180;
export const degrees = (angleRad: number) => (angleRad * 180) / Math.PI;
