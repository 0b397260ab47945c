import { scaled, type Measured } from "../../core/measured.ts";
import { clamp, mean } from "../numerics/statistics.ts";
import { fitBackbone, type Backbone } from "./backbone.ts";
import { simplestOf, type Envelope } from "./envelope.ts";
import { fitLaw, fitLaws, identifyLaw, PART_COST, type LawFit } from "./law.ts";
import { cyclesIn } from "./loss-models.ts";
import type { Nodes } from "./nodes.ts";
import { excessVariance } from "./noise.ts";
import { fitsTheNoise, refineEnvelope, type SmoothDecay } from "./smooth-decay.ts";
import type { CurvePoint, DampingLaw, LawPart } from "./types.ts";

/** What all the swings of a decay say together. */
export interface Pooled {
  frequencyHz: Measured;
  logDecrement: Measured;
  law: DampingLaw;
  lawParts: LawPart[];
  curve: CurvePoint[];
  /** Whether one frequency and one decrement describe every swing. */
  linear: boolean;
  /** By how much the turning points scatter more than the noise explains, in variance. */
  scatter: number;
}

const KNOT_COUNTS = [4, 6, 9, 13];
const KNOT_COST = 6;
const [LEAST_CURVE_POINTS, MOST_CURVE_POINTS] = [12, 40];

const excessOf = ({ residuals, parameterCount }: Envelope) => excessVariance(residuals, parameterCount);

/** The mean amplitudes of half cycles, spread evenly in time between the first usable one and the last. */
function curveAmplitudes({ weights }: Nodes, { amplitudes }: Envelope): number[] {
  const first = weights.findIndex((weight) => weight > 0);
  const last = Math.min(
    weights.findLastIndex((weight) => weight > 0),
    amplitudes.findLastIndex((amplitude) => amplitude > 0),
  );
  const middles = amplitudes.slice(first + 1, last + 1).map((next, k) => (amplitudes[first + k] + next) / 2);
  if (middles.length < 2) return middles;
  const count = clamp(middles.length, LEAST_CURVE_POINTS, MOST_CURVE_POINTS);
  return Array.from({ length: count }, (_, point) => {
    const position = (point * (middles.length - 1)) / (count - 1);
    const before = Math.min(Math.floor(position), middles.length - 2);
    return middles[before] * (middles[before + 1] / middles[before]) ** (position - before);
  });
}

function curveOf(
  nodes: Nodes,
  envelope: Envelope,
  backbone: Backbone,
  excess: number,
  constant?: Measured,
): CurvePoint[] {
  const points = curveAmplitudes(nodes, envelope).map((middle) => {
    const absorptionAt = (coefficients: number[]) =>
      8 * Math.atanh(envelope.model.lossFor(coefficients)(middle) / (2 * middle));
    const absorption = constant ?? envelope.measure(absorptionAt, excess);
    // The geometric mean of the two turning points, from their arithmetic mean.
    const amplitude = (nodes.scale * middle) / Math.cosh(absorption.value / 8);
    return { amplitude, absorption, frequencyHz: backbone.frequencyAtHz(middle) };
  });
  return points.filter(({ absorption }) => absorption.u < absorption.value);
}

/**
 * The law behind the curve. Any rig has some viscous loss, and a viscous law some doubt, so the curve keeps a second
 * part even where the law needs none: its uncertainty then does not rest on the law being pure.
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

/** Finds the damping law, the curve and the single figures. Undefined if the times of the swings cannot be fitted. */
export function pool(decay: SmoothDecay): Pooled | undefined {
  const { nodes, exponential, smooth } = decay;
  const backbone = fitBackbone(nodes, smooth.amplitudes);
  if (!backbone) return undefined;
  const laws = fitLaws(nodes, smooth, backbone.stiffening);
  const plain = simplestOf([smooth, ...laws], KNOT_COST);
  const spare = nodes.usableCount - 1 - nodes.centreTerms.length;
  const knotCounts = [...new Set(KNOT_COUNTS.map((count) => Math.min(count, spare)))].filter(
    (count) => count > 2,
  );
  const refined = fitsTheNoise(plain) ? [smooth] : refineEnvelope(nodes, smooth, knotCounts);
  // A fit that reaches the noise has found real structure. One that does not is only following the scatter.
  const finest = refined[refined.length - 1];
  const isReal = fitsTheNoise(finest) && finest.parameterCount <= nodes.usableCount / 2;
  const excess = isReal ? 1 : excessOf(plain);
  const curveExcess = Math.min(excess, excessOf(finest));
  const free = simplestOf(refined, KNOT_COST * curveExcess);

  const { law, lawParts, fit } = identifyLaw(nodes, laws, free, excess);
  const logDecrement = exponential.measure(([fall]) => fall / cyclesIn(nodes), excess);
  const constantFits =
    exponential.misfit < Math.min(free.misfit, plain.misfit) + (PART_COST + KNOT_COST) * excess;
  const isConstant = constantFits && (!fit || (fit.kinds.length === 1 && law === "viscous"));
  const lawful = isConstant && fit ? exponential : curveLaw(decay, fit, backbone.stiffening);
  const followsLaw =
    lawful &&
    lawful.misfit <
      free.misfit +
        curveExcess * (PART_COST + KNOT_COST * Math.max(0, free.parameterCount - lawful.parameterCount));
  const envelope = followsLaw ? lawful : free;
  const constant = envelope === exponential ? scaled(logDecrement, 2) : undefined;
  return {
    frequencyHz: backbone.frequencyHz,
    logDecrement,
    law,
    lawParts,
    curve: curveOf(nodes, envelope, backbone, excessOf(envelope), constant),
    linear: isConstant && backbone.stiffening === 0,
    scatter: fitsTheNoise(envelope)
      ? 1
      : Math.max(1, mean(envelope.residuals.map((residual) => residual ** 2))),
  };
}
