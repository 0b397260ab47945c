import { scaled } from "../../../../core/measured.ts";
import { sumOfSquares } from "../../../numerics/statistics.ts";
import { fitBackbone } from "./backbone.ts";
import { curveOf } from "./curve.ts";
import { fitsTheNoise, SIGNIFICANT_GAIN, simplestOf, type Envelope } from "./envelope.ts";
import { refineEnvelope } from "./free-envelope.ts";
import { fitLaw, fitLaws, identifyLaw, type LawFit } from "./law.ts";
import { decrementOf, meansOfCurvedDecay, type Means } from "./means.ts";
import { excessVariance } from "../../signal/noise.ts";
import type { SmoothDecay } from "./smooth-decay.ts";
import type { CurvePoint, DampingLaw, LawPart } from "../../result/decay.ts";

/** What all the swings of a decay say together. */
export interface Damping extends Means {
  law: DampingLaw;
  lawParts: LawPart[];
  curve: CurvePoint[];
  /** Whether one frequency and one decrement may describe every swing. */
  linear: boolean;
  /** By how much the turning points scatter more than the noise explains, in variance. */
  scatter: number;
}

const MAX_TERMS = 7;
/** The penalty on χ² for a free term is high because the best of many candidates is chosen, which inflates the gain. */
const TERM_PENALTY = 8;
/** A free envelope's terms are chosen from the data, and those left out were just short of significant. Simulation puts the added variance at this factor. */
const CHOICE_VARIANCE = 3;
/** Among so few turning points the poorly timed ends fake a stiffening, at ζ = 0.2 in one decay of six. The samples decide. */
const MAX_ROUGHLY_TIMED = 12;

const excessOf = ({ residuals, parameterCount }: Envelope) => excessVariance(residuals, parameterCount);

/** The best envelope of any shape, and by how much the scatter about it exceeds the noise, in variance. */
function freeEnvelope({ nodes, smooth }: SmoothDecay, laws: LawFit[]): { free: Envelope; excess: number } {
  const plain = simplestOf<Envelope>([smooth, ...laws], TERM_PENALTY);
  if (fitsTheNoise(plain)) return { free: smooth, excess: 1 };
  const refined = refineEnvelope(nodes, smooth, MAX_TERMS);
  const finest = refined[refined.length - 1];
  // A fit that reaches the noise has found real structure. One that does not is only following the scatter.
  const excess = fitsTheNoise(finest) ? 1 : excessOf(plain);
  return { free: simplestOf(refined, TERM_PENALTY * Math.min(excess, excessOf(finest))), excess };
}

/**
 * The law behind the curve. Any rig has some viscous loss, so the curve keeps a viscous part even where the law needs
 * none: its uncertainty then does not rest on the law being pure.
 */
function curveLaw(
  { nodes, smooth }: SmoothDecay,
  fit: LawFit | undefined,
  stiffening: number,
): Envelope | undefined {
  if (fit?.kinds.includes("viscous")) return fit;
  return (
    fitLaw(
      nodes,
      smooth,
      ["viscous", ...(fit?.kinds ?? ["coulomb" as const])],
      fit?.stiffening ?? stiffening,
    ) ?? fit
  );
}

/** Whether an envelope fits nearly as well as a freer one, allowing for its fewer parameters. */
function holdsAgainst(envelope: Envelope, freer: Envelope, excess: number): boolean {
  const allowed =
    SIGNIFICANT_GAIN + TERM_PENALTY * Math.max(0, freer.parameterCount - envelope.parameterCount - 1);
  return envelope.chiSquared < freer.chiSquared + excess * allowed;
}

/** Finds the damping law, the curve and the single figures. Undefined if the times of the swings cannot be fitted. */
export function fitDamping(decay: SmoothDecay): Damping | undefined {
  const { nodes, exponential, smooth } = decay;
  const backbone = fitBackbone(nodes, smooth.amplitudes);
  if (!backbone) return undefined;
  const laws = fitLaws(nodes, smooth, backbone.stiffening);
  const { free, excess } = freeEnvelope(decay, laws);
  const { law, lawParts, fit } = identifyLaw(nodes, laws, free, excess);

  const mayBeConstant = !fit || (fit.kinds.length === 1 && law === "viscous");
  const isConstant = mayBeConstant && holdsAgainst(exponential, free, Math.min(excess, excessOf(free)));
  const { frequencyHz, logDecrement } = meansOfCurvedDecay(decay, excess) ?? {
    frequencyHz: backbone.frequencyHz,
    logDecrement: decrementOf(exponential, nodes, excess),
  };
  const lawful = isConstant && fit ? exponential : curveLaw(decay, fit, backbone.stiffening);
  const envelope = lawful && holdsAgainst(lawful, free, Math.min(excess, excessOf(free))) ? lawful : free;
  const constant = envelope === exponential ? scaled(logDecrement, 2) : undefined;
  const degrees = envelope.residuals.length - envelope.parameterCount;
  return {
    frequencyHz,
    logDecrement,
    law,
    lawParts,
    curve: curveOf(
      nodes,
      envelope,
      backbone,
      excessOf(envelope) * (envelope === free ? CHOICE_VARIANCE : 1),
      constant,
    ),
    linear: isConstant && (backbone.stiffening === 0 || nodes.usableCount <= MAX_ROUGHLY_TIMED),
    scatter: fitsTheNoise(envelope) ? 1 : sumOfSquares(envelope.residuals) / degrees,
  };
}
