import { fitsTheNoise, SIGNIFICANT_GAIN, simplestOf } from "./envelope.ts";
import { fitExponential, refineEnvelope, type FreeEnvelope } from "./free-envelope.ts";
import { movingCentreTerms, nodesOf, sideOf, type Nodes } from "./nodes.ts";
import type { Trace } from "../swings/trace.ts";

/** A trace with its centre found and a smooth envelope through it. No damping law is assumed yet. */
export interface SmoothDecay {
  trace: Trace;
  nodes: Nodes;
  exponential: FreeEnvelope;
  /** It has few terms, so that it cannot follow a beat. */
  smooth: FreeEnvelope;
  /** The centre at each turning point, and the amplitude from it. */
  centres: Float64Array;
  amplitudes: Float64Array;
}

/** Up to four terms, each of which must gain two standard deviations. */
const [SMOOTH_TERMS, TERM_PENALTY] = [4, 4];
/** A power law, a centre and its drift have five unknowns. */
const MIN_NODES_FOR_DRIFT = 6;

function smoothFits(nodes: Nodes) {
  const exponential = fitExponential(nodes);
  if (!exponential) return undefined;
  const smooth = simplestOf(refineEnvelope(nodes, exponential, SMOOTH_TERMS), TERM_PENALTY);
  return { nodes, exponential, smooth };
}

/** Lets the centre move where that explains much that a fixed one cannot. */
function withMovingCentre(fixed: NonNullable<ReturnType<typeof smoothFits>>) {
  const { nodes, smooth } = fixed;
  const isExplained = fitsTheNoise(smooth) && smooth.chiSquared < SIGNIFICANT_GAIN && smooth.terms.length < 3;
  if (nodes.usableCount < MIN_NODES_FOR_DRIFT || isExplained) return fixed;
  const [drift, lopsided] = movingCentreTerms(nodes);
  let best = fixed;
  for (const terms of drift ? [[drift], [lopsided], [drift, lopsided]] : []) {
    const moving = smoothFits({ ...nodes, centreTerms: [...nodes.centreTerms, ...terms] });
    const degrees = nodes.usableCount - (moving?.smooth.parameterCount ?? Infinity);
    if (!moving || degrees < 1) continue;
    // The drift must also beat the terms that the envelope needed without it.
    const penalty = SIGNIFICANT_GAIN * Math.max(1, moving.smooth.chiSquared / degrees);
    const penalised = ({ smooth: { chiSquared, parameterCount } }: typeof fixed) =>
      chiSquared + penalty * parameterCount;
    if (penalised(moving) < penalised(best)) best = moving;
    if (best !== fixed && fitsTheNoise(best.smooth)) break;
  }
  return best;
}

/** Undefined with fewer than three usable turning points. */
export function smoothDecay(trace: Trace): SmoothDecay | undefined {
  const fixed = smoothFits(nodesOf(trace));
  if (!fixed) return undefined;
  const fits = withMovingCentre(fixed);
  const { nodes, smooth } = fits;
  const centres = nodes.centres.map((first, k) =>
    nodes.centreTerms.reduce(
      (at, term, which) => at + sideOf(trace, k) * nodes.scale * term[k] * smooth.centreShifts[which],
      first,
    ),
  );
  const amplitudes = centres.map((at, k) => sideOf(trace, k) * (trace.points[k].value - at));
  return { trace, ...fits, centres, amplitudes };
}

/** The smooth envelope at a turning point, in the signal's unit. */
export function smoothAmplitudeAt({ nodes, smooth }: SmoothDecay, k: number): number {
  const position = (k - (nodes.pointsPerNode - 1) / 2) / nodes.pointsPerNode;
  const before = Math.max(0, Math.min(smooth.amplitudes.length - 2, Math.floor(position)));
  const [from, to] = [smooth.amplitudes[before], smooth.amplitudes[before + 1]];
  return nodes.scale * (from + (position - before) * (to - from));
}
