import type { Measured } from "../../core/measured.ts";
import type { Signal } from "../../core/recording.ts";
import { mean, standardDeviation } from "../numerics/statistics.ts";
import { asRecorded } from "./candidates/candidates.ts";
import { estimateFromTension } from "./estimate/tension.ts";
import { findDecays } from "./find-decays.ts";
import type { DecayAnalysis, DecayOptions } from "./types.ts";

/**
 * The transverse decays of a span, from a gauge that reads its tension T = F₀ + c·y². Amplitudes and turning points
 * are ±√(T − F₀), which is proportional to y. Frequencies, and the band, are transverse: half those of the tension.
 * `staticTension` is F₀; over several decays it is their mean, and their spread counts in its uncertainty.
 */
export function analyseTensionDecays(
  tension: Signal,
  { bandHz, ...options }: DecayOptions = {},
): DecayAnalysis & { staticTension?: Measured } {
  const { analysis, estimates } = findDecays(
    tension,
    { ...options, bandHz: bandHz && [2 * bandHz[0], 2 * bandHz[1]] },
    // Modes do not add in the tension, so none can be subtracted from it.
    { candidatesOf: (event) => [asRecorded(event)], estimate: estimateFromTension },
  );
  const tensions = estimates.flatMap(({ staticTension }) => staticTension ?? []);
  if (tensions.length === 0) return analysis;
  const values = tensions.map(({ value }) => value);
  const u = Math.max(mean(tensions.map((each) => each.u)), standardDeviation(values) || 0);
  return { ...analysis, staticTension: { value: mean(values), u } };
}
