import { indexAtTime } from "../../src/core/recording.ts";

/** Longer than any converter's filter here remembers. */
const KEPT_S = 5;
const TRIM_EVERY = 4096;
/** A converter's filter is a mean over one period, taken this many times over: sinc⁴. */
const FILTER_PERIODS = 4;
const FILTER_POINTS_PER_PERIOD = 25;

/** The impulse response of that filter, `x` periods from its middle: the cubic B-spline. */
function filterWeight(x: number): number {
  return (Math.max(0, 2 - Math.abs(x)) ** 3 - 4 * Math.max(0, 1 - Math.abs(x)) ** 3) / 6;
}

/** How late the reading of a converter at this rate is. */
export const converterDelayS = (rateHz: number) => FILTER_PERIODS / 2 / rateHz;

/** What a quantity has been lately. Before its first value and after its last, it stands still. */
export class Past {
  readonly #timesS: number[] = [];
  readonly #values: number[] = [];

  add(timeS: number, value: number): void {
    this.#timesS.push(timeS);
    this.#values.push(value);
    if (this.#values.length % TRIM_EVERY !== 0) return;
    const old = indexAtTime(this.#timesS, timeS - KEPT_S);
    this.#timesS.splice(0, old);
    this.#values.splice(0, old);
  }

  at(timeS: number): number {
    const [timesS, values] = [this.#timesS, this.#values];
    const after = indexAtTime(timesS, timeS);
    if (after === 0 || after === values.length) return values[Math.max(0, after - 1)];
    const share = (timesS[after] - timeS) / (timesS[after] - timesS[after - 1]);
    return values[after] + share * (values[after - 1] - values[after]);
  }

  /** What a sigma-delta converter gives at that time. Like an HX711, it settles in four periods. */
  converted(timeS: number, rateHz: number): number {
    let sum = 0;
    for (let point = 0; point < FILTER_PERIODS * FILTER_POINTS_PER_PERIOD; point++) {
      const periodsAgo = point / FILTER_POINTS_PER_PERIOD;
      sum += filterWeight(periodsAgo - FILTER_PERIODS / 2) * this.at(timeS - periodsAgo / rateHz);
    }
    return sum / FILTER_POINTS_PER_PERIOD;
  }
}
