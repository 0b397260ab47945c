import type { TurningPoint } from "../chain/span.ts";

/** Noise-free motion from the release on, sampled finely enough to read peaks from. */
export interface Trace {
  timeS: number[];
  displacementM: number[];
  /** The tension above the static one. */
  tensionRiseN: number[];
}

export interface TrueTurningPoint extends TurningPoint {
  /** The peak of the tension above the static one, while the chain is on this side. */
  tensionRiseN: number;
}

/** A full cycle from swing k to swing k + 2, where Aₖ is half the way from turning point k to the next. */
export interface TrueCycle {
  /** k. Swing 0 starts at the release, so one cycle starts every half period. */
  swing: number;
  /** Of turning point k. */
  startS: number;
  /** ȳ = √(Aₖ·Aₖ₊₂) over the span. */
  relativeAmplitude: number;
  /** ψ = 2·ln(Aₖ/Aₖ₊₂). */
  absorption: number;
  /** Fₐ at ȳ, as the mean of the upper and lower peaks, which sag makes differ. */
  dynamicLoadN: number;
  frequencyHz: number;
}

/**
 * The extreme of each excursion to one side, up to the first that ends within the dead band. An excursion lasts while
 * the first mode keeps its sign, so that a ripple of higher modes does not split it.
 */
export function turningPointsOf(trace: Trace, firstModeM: number[], deadBandM: number): TrueTurningPoint[] {
  const points: TrueTurningPoint[] = [];
  let side = 0;
  trace.displacementM.forEach((displacementM, index) => {
    const timeS = trace.timeS[index];
    const tensionRiseN = trace.tensionRiseN[index];
    if (Math.sign(firstModeM[index]) !== side) points.push({ timeS, displacementM, tensionRiseN });
    side = Math.sign(firstModeM[index]);
    const point = points[points.length - 1];
    if (side * displacementM > side * point.displacementM) Object.assign(point, { timeS, displacementM });
    point.tensionRiseN = Math.max(point.tensionRiseN, tensionRiseN);
  });
  const last = points.findIndex(({ displacementM }) => Math.abs(displacementM) < deadBandM);
  // Otherwise the trace may end before its last excursion has turned.
  return last < 0 ? points.slice(0, -1) : points.slice(0, last + 1);
}

export function cyclesOf(points: TrueTurningPoint[], spanM: number): TrueCycle[] {
  const swings = points.slice(1).map((to, index) => {
    const from = points[index];
    const amplitudeM = Math.abs(to.displacementM - from.displacementM) / 2;
    const loadNPerM2 = (from.tensionRiseN + to.tensionRiseN) / 2 / amplitudeM ** 2;
    return { amplitudeM, loadNPerM2, middleS: (from.timeS + to.timeS) / 2 };
  });
  return swings.slice(2).map((last, swing) => {
    const [first, middle] = [swings[swing], swings[swing + 1]];
    const amplitudeM = Math.sqrt(first.amplitudeM * last.amplitudeM);
    return {
      swing,
      startS: points[swing].timeS,
      relativeAmplitude: amplitudeM / spanM,
      absorption: 2 * Math.log(first.amplitudeM / last.amplitudeM),
      dynamicLoadN: (amplitudeM ** 2 * (first.loadNPerM2 + 2 * middle.loadNPerM2 + last.loadNPerM2)) / 4,
      frequencyHz: 1 / (last.middleS - first.middleS),
    };
  });
}

/** The true ψ at any amplitude, interpolated on logarithmic axes; undefined outside the cycles. */
export function absorptionAt(cycles: TrueCycle[], relativeAmplitude: number): number | undefined {
  const index = cycles.findIndex((cycle) => cycle.relativeAmplitude < relativeAmplitude);
  if (index < 1) return undefined;
  const [above, below] = [cycles[index - 1], cycles[index]];
  const share =
    Math.log(relativeAmplitude / above.relativeAmplitude) /
    Math.log(below.relativeAmplitude / above.relativeAmplitude);
  return above.absorption * (below.absorption / above.absorption) ** share;
}
