import type { Measured } from "../../core/measured.ts";
import { fitResiduals, gradientOf, jacobianOf, propagate } from "../numerics/least-squares.ts";
import { dot } from "../numerics/statistics.ts";
import type { Nodes } from "./nodes.ts";

/** Aₖ − Aₖ₊₁, the amplitude lost in one half cycle, against (Aₖ + Aₖ₊₁)/2. Both are shares of the nodes' scale. */
export type Loss = (amplitude: number) => number;

export interface LossModel {
  guess: number[];
  lossFor(coefficients: number[]): Loss;
}

/** A smooth decay through the nodes. */
export interface Envelope {
  model: LossModel;
  coefficients: number[];
  /** One for each of the nodes' centre terms. */
  centreShifts: number[];
  amplitudes: number[];
  /** In standard uncertainties, for the usable nodes. */
  residuals: number[];
  misfit: number;
  parameterCount: number;
  /** Any function of the coefficients, with the uncertainty that the noise gives it when its variance is `excess` times greater. */
  measure: (quantity: (coefficients: number[]) => number, excess: number) => Measured;
}

/** Solves for the loss over `stride` half cycles from `amplitude`, by two substitutions and Aitken's extrapolation. */
function lossFrom(amplitude: number, loss: Loss, stride: number, guess: number): number {
  const first = stride * loss(amplitude - guess / 2);
  const second = stride * loss(amplitude - first / 2);
  const ratio = (second - first) / (first - guess);
  return ratio < 0.7 ? guess + (first - guess) / (1 - ratio) : second;
}

function decayFrom(first: number, loss: Loss, { amplitudes: measured, stride }: Nodes): number[] {
  const amplitudes = [first];
  for (let node = 1; node < measured.length; node++) {
    const amplitude = amplitudes[node - 1];
    amplitudes.push(amplitude - lossFrom(amplitude, loss, stride, measured[node - 1] - measured[node]));
  }
  return amplitudes;
}

/** Fits the first amplitude, the loss and the centre to all the nodes at once. */
export function fitEnvelope(nodes: Nodes, model: LossModel): Envelope | undefined {
  const { amplitudes, weights, centreTerms, sharedErrors } = nodes;
  const start = [amplitudes[0], ...model.guess, ...centreTerms.map(() => 0)];
  if (start.length > nodes.usableCount) return undefined;
  const firstShift = 1 + model.guess.length;
  const coefficientsIn = (parameters: number[]) => parameters.slice(1, firstShift);
  const decayOf = (parameters: number[]) =>
    decayFrom(parameters[0], model.lossFor(coefficientsIn(parameters)), nodes);
  const residualsAt = (parameters: number[]) => {
    const residuals = decayOf(parameters);
    for (let node = 0; node < residuals.length; node++) {
      let residual = amplitudes[node] - residuals[node];
      for (let term = 0; term < centreTerms.length; term++)
        residual -= parameters[firstShift + term] * centreTerms[term][node];
      residuals[node] = weights[node] * residual;
    }
    return residuals;
  };
  const fit = fitResiduals(residualsAt, start);
  if (!fit) return undefined;
  const { parameters, covariance, misfit } = fit;

  let sharedShifts: number[][] | undefined;
  const measure = (quantity: (coefficients: number[]) => number, excess: number) => {
    sharedShifts ??= sharedErrors.map((error) => {
      const weighted = error.map((size, node) => size * weights[node]);
      const pull = jacobianOf(residualsAt, parameters).map((column) => dot(column, weighted));
      return covariance.map((row) => dot(row, pull));
    });
    const gradient = gradientOf((changed) => quantity(coefficientsIn(changed)), parameters);
    const shared = sharedShifts.reduce((total, shift) => total + dot(shift, gradient) ** 2, 0);
    return {
      value: quantity(coefficientsIn(parameters)),
      u: Math.sqrt(excess * propagate(covariance, gradient) + shared),
    };
  };
  return {
    model,
    coefficients: coefficientsIn(parameters),
    centreShifts: parameters.slice(firstShift),
    amplitudes: decayOf(parameters),
    residuals: residualsAt(parameters).filter((_, node) => weights[node] > 0),
    misfit,
    parameterCount: parameters.length,
    measure,
  };
}

/** The envelope that fits best once each parameter is charged `cost` of misfit. */
export function simplestOf<T extends Envelope>(envelopes: T[], cost: number): T {
  const charged = ({ misfit, parameterCount }: Envelope) => misfit + cost * parameterCount;
  return envelopes.reduce((best, envelope) => (charged(envelope) < charged(best) ? envelope : best));
}
