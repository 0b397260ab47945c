import type { Measured } from "../../core/measured.ts";
import { clamp } from "../numerics/statistics.ts";
import { fitContactLaw, type ContactLaw, type CurveSample } from "./contact-law.ts";

const LEAST_SAMPLES = 8;
/** A window must span many times the noise of the load, or that noise flattens the fit. */
const LEAST_WIDTH_NOISES = 30;
/** The toe is followed closely to find the contact; elsewhere a narrow window would only follow wobbles. */
const LEAST_WIDTH = { atContact: 1 / 256, elsewhere: 1 / 16 };
const AGREEMENT_SIGMAS = 3;

/** The law fitted over the whole curve, and over ever narrower windows about one level: ½, ¼, … of the load. */
export function lawsAround(
  samples: CurveSample[],
  level: number,
  exponent: number,
  levelNoise: number,
): ContactLaw[] {
  const leastWidth = Math.max(
    level === 0 ? LEAST_WIDTH.atContact : LEAST_WIDTH.elsewhere,
    LEAST_WIDTH_NOISES * levelNoise,
  );
  const lowest = samples[0].level;
  const laws: ContactLaw[] = [];
  for (let width = 1 / 2; width >= leastWidth; width /= 2) {
    const from = clamp(level - width / 2, Math.min(lowest, 1 - width), 1 - width);
    // The window is a stretch of time, so that noise does not choose its members.
    const start = samples.findIndex((sample) => sample.level >= from);
    const end = samples.findLastIndex((sample) => sample.level <= from + width) + 1;
    const law =
      start >= 0 && end - start >= LEAST_SAMPLES && fitContactLaw(samples.slice(start, end), exponent);
    if (!law) break;
    laws.push(law);
  }
  return laws;
}

/**
 * Picks among estimates of one quantity, from the widest window to the narrowest. The widest is the least noisy, and
 * is right if the law holds. It is kept unless the next two differ by more than their noise and the `tolerance`.
 * The step to the next window, as far as noise does not explain it, is added to the uncertainty.
 */
export function widestThatHolds(estimates: Measured[], tolerance: number): Measured {
  const holds = (wide: Measured, index: number) =>
    estimates
      .slice(index + 1, index + 3)
      .every(
        (narrow) => Math.abs(narrow.value - wide.value) <= Math.max(tolerance, AGREEMENT_SIGMAS * narrow.u),
      );
  const index = estimates.findIndex(holds);
  const chosen = estimates[index];
  const next = estimates[index + 1] ?? estimates[index - 1] ?? chosen;
  const step = Math.abs(next.value - chosen.value);
  const unexplained = index > 0 ? step : Math.sqrt(Math.max(0, step ** 2 - next.u ** 2));
  return { value: chosen.value, u: Math.hypot(chosen.u, unexplained) };
}
