import type { Measured } from "../../../core/measured.ts";
import type { Isolated } from "../candidates/candidates.ts";
import { isInBand } from "../signal/tones.ts";
import { fitDamping, type Damping } from "./envelope/damping.ts";
import type { Means } from "./envelope/means.ts";
import { smoothDecay, type SmoothDecay } from "./envelope/smooth-decay.ts";
import { traceSwings } from "./swings/trace.ts";
import { unexplainedShare } from "./unexplained.ts";

/** A decay that was followed swing by swing. */
export interface Swings extends SmoothDecay {
  damping: Damping;
}

/** What one candidate says of an event. */
export interface Estimate extends Isolated, Means {
  /** At the start. */
  amplitude: number;
  /** Absent where one damped sine stands for the decay. */
  swings?: Swings;
  /** The share of the energy that neither the decay nor white noise explains. */
  unexplained: number;
  /** F₀, where the signal is a tension. */
  staticTension?: Measured;
}

/** Fits the damping to swings that have been traced. */
export function estimateFromSwings(isolated: Isolated, decay: SmoothDecay, unexplained: number) {
  const damping = fitDamping(decay);
  if (!damping) return undefined;
  const { frequencyHz, logDecrement } = damping;
  const swings = { ...decay, damping };
  return { ...isolated, frequencyHz, logDecrement, amplitude: decay.amplitudes[0], swings, unexplained };
}

/** Measures the mode that a candidate has isolated. Undefined if there are no swings to follow, or none in the band. */
export function estimateMode(isolated: Isolated): Estimate | undefined {
  const { event, series, dominant, model } = isolated;
  if (model === "sine" && dominant) {
    const { frequencyHz, logDecrement, amplitude } = dominant;
    return { ...isolated, frequencyHz, logDecrement, amplitude, unexplained: 0 };
  }
  const trace = traceSwings(series, dominant?.frequencyHz.value ?? event.toneHz, event.quantum);
  const decay = trace && smoothDecay(trace);
  const estimate = decay && estimateFromSwings(isolated, decay, unexplainedShare(decay));
  return estimate && isInBand(estimate.frequencyHz.value, event.bandHz) ? estimate : undefined;
}
