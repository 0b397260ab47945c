const STEPS = 30;
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** Where a function with one valley is least, by golden-section search; undefined if that is at a bound. */
export function valleyBetween(from: number, to: number, valueAt: (at: number) => number): number | undefined {
  let [low, high] = [from, to];
  for (let step = 0; step < STEPS; step++) {
    const reach = GOLDEN_SHARE * (high - low);
    if (valueAt(high - reach) < valueAt(low + reach)) high = low + reach;
    else low = high - reach;
  }
  return low === from || high === to ? undefined : (low + high) / 2;
}
