import type { Signal } from "../../core/recording.ts";
import { candidatesOf } from "./candidates/candidates.ts";
import { estimateMode } from "./estimate/estimate.ts";
import { findDecays } from "./find-decays.ts";
import type { DecayAnalysis, DecayOptions } from "./types.ts";

/**
 * Finds every free decay in a signal, and measures its frequency and its damping against amplitude. The signal may be
 * displacement, velocity, acceleration or strain, in any unit. Odd data gives no decay and a warning that says why.
 */
export function analyseDecays(signal: Signal, options: DecayOptions = {}): DecayAnalysis {
  return findDecays(signal, options, { candidatesOf, estimate: estimateMode }).analysis;
}
