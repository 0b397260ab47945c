import type { Signal } from "../../core/recording.ts";
import { describeDecay, describeMode, withConstantDamping } from "./describe.ts";
import { afterStrike, type Event } from "./events.ts";
import { isInBand, isolate, type Isolated, type Search } from "./isolate.ts";
import { refusalOf, revival } from "./judge.ts";
import { varianceNear } from "./noise.ts";
import { pool } from "./pooled.ts";
import type { Refusal } from "./refusals.ts";
import { searchSignal } from "./search.ts";
import { CLIPPED, slice, sliceByTime } from "./series.ts";
import type { SmoothDecay } from "./smooth-decay.ts";
import type { Decay, DecayAnalysis, DecayOptions } from "./types.ts";
import { fitViscous } from "./viscous-fit.ts";
import { beatingWith, decayWarnings, isDoubtful } from "./warnings.ts";

/** A mode whose swings cannot be followed must stand this far above the noise at its frequency. */
const LEAST_LONE_STRENGTH = 150;
/** And it must ring for some cycles: almost any bump passes for a heavily damped sine. */
const GREATEST_LONE_DECREMENT = 0.35;
const LEAST_LONE_CYCLES = 12;
/** When a strike's rattle hides the mode, it is looked for again after the rattle has fallen to these shares. */
const RATTLE_SHARES = [1 / 6, 1 / 30];
/** Below this the turning points alone reach the Cramér–Rao bound, and a fit to the samples would only cost time. */
const LIGHT_DECREMENT = 0.02;
/** A gain of this share of the first amplitude counts as a beat. */
const LEAST_REVIVAL = 0.04;

function swingBySwing(
  event: Event,
  isolated: Isolated,
  smooth: SmoothDecay,
  search: Search,
): Decay | Refusal {
  const { series, others, unexplained } = isolated;
  const pooled = pool(smooth);
  if (!pooled || !isInBand(pooled.frequencyHz.value, search.bandHz)) return "noise";
  const refusal = refusalOf(smooth, pooled, unexplained);
  if (refusal) return refusal;
  const viscous =
    pooled.linear && pooled.logDecrement.value > LIGHT_DECREMENT
      ? fitViscous(series, smooth.trace, pooled)
      : undefined;
  const decay = describeDecay(
    smooth,
    viscous ? withConstantDamping(pooled, viscous) : pooled,
    others,
    search.clockRelativeU,
  );
  const evidence = {
    series: event.series,
    unexplained,
    revives: revival(smooth) > LEAST_REVIVAL,
    disturbed: smooth.trace.disturbed,
    others,
  };
  return { ...decay, warnings: decayWarnings(decay, evidence) };
}

function asOneSine(
  event: Event,
  { dominant, others, ...isolated }: Isolated,
  search: Search,
): Decay | Refusal {
  const series = sliceByTime(isolated.series, event.peakS);
  if (!dominant || dominant.strength < LEAST_LONE_STRENGTH) return "noise";
  if (dominant.sine.turn * series.values.length < 2 * Math.PI * LEAST_LONE_CYCLES) return "noise";
  // A random drive rings too, but does not stop.
  const rest = slice(series, 3 / Math.abs(dominant.sine.decay));
  const restCycles = (rest.values.length * dominant.sine.turn) / (2 * Math.PI);
  if (
    restCycles > 8 &&
    dominant.energy <
      LEAST_LONE_STRENGTH * varianceNear(rest, dominant.frequencyHz.value, Math.min(8, restCycles / 4))
  )
    return "noise";
  const { value, u } = dominant.logDecrement;
  if (value > GREATEST_LONE_DECREMENT) return "noise";
  if (!(value > 5 * u)) return u < 0.003 ? "steady" : "noise";
  const decay = describeMode(series, dominant, others, search.clockRelativeU);
  const evidence = { series: event.series, unexplained: 0, revives: false, disturbed: false, others };
  return { ...decay, warnings: decayWarnings(decay, evidence) };
}

function analyseFromStart(event: Event, search: Search): Decay | Refusal {
  const isolated = isolate(event, search);
  const followed = isolated.decay ? swingBySwing(event, isolated, isolated.decay, search) : "noise";
  if (typeof followed !== "string" || followed === "beats") return followed;
  const { dominant, others } = isolated;
  if (followed === "steady") return dominant && beatingWith(dominant, others) ? "beats" : followed;
  const fitted = asOneSine(event, isolated, search);
  if (fitted !== "noise") return fitted;
  return followed === "noise" && event.series.flags.includes(CLIPPED) ? "clipped" : followed;
}

function analyseEvent(event: Event, search: Search): Decay | Refusal {
  const first = analyseFromStart(event, search);
  const isSettled = typeof first === "string" ? first === "steady" || first === "beats" : !isDoubtful(first);
  if (isSettled) return first;
  for (const share of RATTLE_SHARES) {
    const later = afterStrike(event, search.toneHz, share);
    const retried = later ? analyseFromStart(later, search) : "noise";
    if (typeof retried !== "string" && (typeof first === "string" || !isDoubtful(retried))) return retried;
  }
  return first;
}

/**
 * Finds every free decay in a signal, and measures its frequency and its damping against amplitude. The signal may be
 * displacement, velocity, acceleration or strain, in any unit. Odd data gives no decay and a warning that says why.
 */
export function analyseDecays(signal: Signal, options: DecayOptions = {}): DecayAnalysis {
  return searchSignal(signal, options, analyseEvent);
}
