import { scaled, widened } from "../../../core/measured.ts";
import { dampingMeasures, naturalFrequencyHz } from "../../../models/damping.ts";
import { sliceByTime } from "../../numerics/series.ts";
import { mean, median } from "../../numerics/statistics.ts";
import type { Decay, HalfCycle } from "../result/decay.ts";
import { crossChecks } from "./cross-checks.ts";
import type { Estimate, Swings } from "./estimate.ts";
import { listModes } from "./mode-list.ts";
import { withViscousFit } from "./viscous-fit.ts";

/** The logarithm of an amplitude is far from normal unless the amplitude is this many uncertainties. */
const MIN_AMPLITUDE_SIGMAS = 3;
/** With this many turning points, the centre's error is small beside each point's own. */
const POINTS_THAT_FIX_CENTRE = 8;

/** ψ = 4·ln(Aₖ/Aₖ₊₁) at √(Aₖ·Aₖ₊₁), for each half cycle whose turning points are both sound. */
function halfCycles({ trace: { points, stride }, amplitudes, nodes, smooth, damping }: Swings): HalfCycle[] {
  const centreU = nodes.centreTerms.length > 0 ? nodes.scale / Math.hypot(...nodes.weights) : 0;
  const result: HalfCycle[] = [];
  for (let k = 0; k + 1 < points.length; k++) {
    const [from, to] = [points[k], points[k + 1]];
    const [before, after] = [amplitudes[k], amplitudes[k + 1]];
    const isClear = Math.min(before / from.u, after / to.u) > MIN_AMPLITUDE_SIGMAS;
    if (!(from.usable && to.usable && isClear)) continue;
    // The values lie on opposite sides of the centre, which turns the sign of their covariance.
    const variance = (from.u / before) ** 2 + (to.u / after) ** 2 + (2 * from.covariance) / (before * after);
    const fromCentre =
      smooth.residuals.length < POINTS_THAT_FIX_CENTRE ? centreU * (1 / before + 1 / after) : 0;
    result.push({
      amplitude: Math.sqrt(before * after),
      absorption: {
        value: (4 / stride) * Math.log(before / after),
        u: (4 / stride) * Math.sqrt(damping.scatter * (variance + fromCentre ** 2)),
      },
      frequencyHz: (0.5 * stride) / (to.timeS - from.timeS),
      timeS: (from.timeS + to.timeS) / 2,
    });
  }
  return result;
}

function describeSwings(swings: Swings) {
  const { trace, centres, damping } = swings;
  const { points } = trace;
  return {
    startS: Math.max(trace.startS, trace.series.startS),
    endS: trace.endS,
    law: damping.law,
    lawParts: damping.lawParts,
    centre: median(centres.filter((_, k) => points[k].usable)),
    turningPoints: points.filter(({ usable }) => usable).map(({ timeS, value }) => ({ timeS, value })),
    points: halfCycles(swings),
    curve: damping.curve,
  };
}

/** A mode whose single swings cannot be followed has one frequency and one damping. */
function describeSine({ event, series, amplitude, frequencyHz, logDecrement }: Estimate) {
  const { startS, stepS, values } = sliceByTime(series, event.peakS);
  // After three time constants a twentieth of the amplitude is left.
  const lastingS = 3 / (logDecrement.value * frequencyHz.value);
  const absorption = scaled(logDecrement, 2);
  return {
    startS,
    endS: startS + Math.min((values.length - 1) * stepS, lastingS),
    law: "undetermined" as const,
    lawParts: [],
    centre: mean(values),
    turningPoints: [],
    points: [],
    curve: [{ amplitude: amplitude / Math.SQRT2, absorption, frequencyHz: frequencyHz.value }],
  };
}

/** The result for an estimate that was accepted, as yet without warnings. */
export function describe(accepted: Estimate, clockRelativeU: number): Decay {
  const estimate = withViscousFit(accepted);
  const { swings, frequencyHz, logDecrement } = estimate;
  const { startS, endS, ...course } = swings ? describeSwings(swings) : describeSine(estimate);
  const measures = dampingMeasures(logDecrement);
  return {
    startS,
    endS,
    frequencyHz: widened(frequencyHz, clockRelativeU),
    naturalFrequencyHz: widened(naturalFrequencyHz(frequencyHz, measures.dampingRatio), clockRelativeU),
    ...measures,
    ...course,
    modes: listModes(estimate, clockRelativeU),
    crossChecks: swings ? crossChecks(swings) : {},
    warnings: [],
  };
}
