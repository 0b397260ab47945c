import type { Measured } from "../../core/measured.ts";
import { clamp } from "../numerics/statistics.ts";
import { fitContactLaw, type ContactLaw, type CurveSample, type WholeLaw } from "./contact-law.ts";

const LEAST_SAMPLES = 8;
/**
 * A window must span many times the noise of the load, or that noise flattens the fit. The toe is followed closely to
 * find the contact; elsewhere a narrow window would only follow wobbles.
 */
const NARROWEST = { atContact: { width: 1 / 1024, noises: 15 }, elsewhere: { width: 1 / 16, noises: 40 } };
const AGREEMENT_SIGMAS = 3.5;

/** The whole curve's law, and the same form fitted over ever narrower windows about a level: ½, ¼, … of the load. */
export function lawsAround(
  samples: CurveSample[],
  whole: WholeLaw,
  level: number,
  levelNoise: number,
): ContactLaw[] {
  const narrowest = level === 0 ? NARROWEST.atContact : NARROWEST.elsewhere;
  const leastVariance = Math.min(1, whole.law.misfit / samples.length);
  const laws = [whole.law];
  for (let width = 1 / 2; width >= Math.max(narrowest.width, narrowest.noises * levelNoise); width /= 2) {
    const from = clamp(level - width / 2, Math.min(samples[0].level, 1 - width), 1 - width);
    // The window is a stretch of time, so that noise does not choose its members.
    const start = samples.findIndex((sample) => sample.level >= from);
    const end = samples.findLastIndex((sample) => sample.level <= from + width) + 1;
    if (start < 0 || end - start < LEAST_SAMPLES) break;
    const law = fitContactLaw(samples.slice(start, end), whole.lawExponent, leastVariance);
    if (law) laws.push(law);
  }
  return laws;
}

/**
 * Picks among estimates of one quantity, from the widest window to the narrowest (Lepski's method). The widest is the
 * least noisy, and is right if the law holds. So the choice is the widest from which no narrower one differs by more
 * than its noise and the `tolerance`. What the law may still miss is judged by the step to the next window.
 */
export function widestThatHolds(estimates: Measured[], tolerance: number): Measured {
  const holds = (wide: Measured, index: number) =>
    estimates
      .slice(index + 1)
      .every(
        (narrow) => Math.abs(narrow.value - wide.value) <= Math.max(tolerance, AGREEMENT_SIGMAS * narrow.u),
      );
  const index = estimates.findIndex(holds);
  const chosen = estimates[index];
  const next = estimates[index + 1] ?? estimates[index - 1] ?? chosen;
  const step = Math.abs(next.value - chosen.value);
  // Where the law has failed once, no part of the step is put down to noise.
  const missed = index > 0 ? step : Math.sqrt(Math.max(0, step ** 2 - next.u ** 2));
  return { value: chosen.value, u: Math.hypot(chosen.u, missed) };
}
