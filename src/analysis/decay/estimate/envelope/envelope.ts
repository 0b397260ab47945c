import type { Measured } from "../../../../core/measured.ts";
import { DIFFERENCE_STEP, fitResiduals, propagate } from "../../../numerics/least-squares.ts";
import { dot } from "../../../numerics/statistics.ts";
import { once } from "../../signal/once.ts";
import type { Nodes } from "./nodes.ts";
import { exceedsChance } from "../../signal/noise.ts";

/** A family of smooth decays. Amplitudes are shares of the nodes' scale, and coefficients are of order one. */
export interface EnvelopeModel {
  guess: number[];
  /** The amplitude at every node. */
  amplitudesFor(first: number, coefficients: number[]): number[];
}

interface Solution {
  coefficients: number[];
  amplitudes: number[];
}

/** A smooth decay through the nodes. */
export interface Envelope extends Solution {
  /** One for each of the nodes' centre terms. */
  centreShifts: number[];
  /** In standard uncertainties, for the usable nodes. */
  residuals: number[];
  chiSquared: number;
  parameterCount: number;
  /** The residuals at every node, and how they change with each parameter. */
  linearised(): { residuals: number[]; columns: number[][] };
  /** Any function of the solution, with its uncertainty when the noise's variance is `excess` times what was assumed. */
  measure(quantity: (solution: Solution) => number, excess: number): Measured;
}

/** A further parameter must lower χ² by this much, or 3.5 standard deviations. */
export const SIGNIFICANT_GAIN = 12;

/** Fits the first amplitude, the model's coefficients and the centre to all the nodes at once. */
export function fitEnvelope(nodes: Nodes, model: EnvelopeModel): Envelope | undefined {
  const { amplitudes, weights, centreTerms, sharedErrors } = nodes;
  const start = [amplitudes[0], ...model.guess, ...centreTerms.map(() => 0)];
  if (start.length > nodes.usableCount) return undefined;
  const firstShift = 1 + model.guess.length;
  const solutionOf = (parameters: number[]): Solution => {
    const coefficients = parameters.slice(1, firstShift);
    return { coefficients, amplitudes: model.amplitudesFor(parameters[0], coefficients) };
  };
  const residualsAt = (parameters: number[]) => {
    const residuals = solutionOf(parameters).amplitudes;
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
  const { parameters, covariance, misfit: chiSquared } = fit;
  const solution = solutionOf(parameters);
  const residuals = residualsAt(parameters);
  const nudged = parameters.map((value, i) => parameters.with(i, value + DIFFERENCE_STEP));
  const nudgedSolutions = once(() => nudged.map(solutionOf));
  const columns = once(() =>
    nudged.map((each) => residualsAt(each).map((moved, node) => (residuals[node] - moved) / DIFFERENCE_STEP)),
  );
  const sharedShifts = once(() =>
    sharedErrors.map((error) => {
      const pulls = columns().map((column) =>
        dot(
          column,
          error.map((size, node) => size * weights[node]),
        ),
      );
      return covariance.map((row) => dot(row, pulls));
    }),
  );
  return {
    ...solution,
    centreShifts: parameters.slice(firstShift),
    residuals: residuals.filter((_, node) => weights[node] > 0),
    chiSquared,
    parameterCount: parameters.length,
    linearised: () => ({ residuals, columns: columns() }),
    measure(quantity, excess) {
      const value = quantity(solution);
      const gradient = nudgedSolutions().map((each) => (quantity(each) - value) / DIFFERENCE_STEP);
      const shared = sharedShifts().reduce((total, shift) => total + dot(shift, gradient) ** 2, 0);
      return { value, u: Math.sqrt(excess * propagate(covariance, gradient) + shared) };
    },
  };
}

export function fitsTheNoise({ chiSquared, residuals, parameterCount }: Envelope): boolean {
  return !exceedsChance(chiSquared, residuals.length - parameterCount);
}

/** The envelope that fits best once `penalty` is added to χ² for each parameter. */
export function simplestOf<T extends Envelope>(envelopes: T[], penalty: number): T {
  const penalised = ({ chiSquared, parameterCount }: Envelope) => chiSquared + penalty * parameterCount;
  return envelopes.reduce((best, envelope) => (penalised(envelope) < penalised(best) ? envelope : best));
}

/** From each node to the next: the mean amplitude, and how much is lost. */
export function stepsOf(amplitudes: number[]): { middle: number; fall: number }[] {
  return amplitudes
    .slice(1)
    .map((next, k) => ({ middle: (amplitudes[k] + next) / 2, fall: amplitudes[k] - next }));
}
