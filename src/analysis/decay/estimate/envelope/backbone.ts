import type { Measured } from "../../../../core/measured.ts";
import { fitLinear, fitResiduals } from "../../../numerics/least-squares.ts";
import { sum } from "../../../numerics/statistics.ts";
import { SIGNIFICANT_GAIN } from "./envelope.ts";
import type { Nodes } from "./nodes.ts";
import { exceedsChance, excessVariance } from "../../signal/noise.ts";

/** How the frequency depends on the amplitude. */
export interface Backbone {
  /** A mean weighted by the square of the amplitude. */
  frequencyHz: Measured;
  /** β in the spring force k·y·(1 + β·y²), for y as a share of the nodes' scale. Zero unless it is significant. */
  stiffening: number;
  frequencyAtHz(amplitude: number): number;
}

/** A softening spring is held to these values of β and β·y², since at −1 it would no longer swing back. */
const [MIN_STIFFENING, MIN_STRETCH] = [-0.5, -0.9];

/**
 * The frequency of a Duffing spring over its small-amplitude frequency (Nayfeh and Mook 1979). The period is an elliptic
 * integral, and this is two steps of the arithmetic–geometric mean that gives it.
 */
export function frequencyRatio(stiffening: number, amplitude: number): number {
  const stretch = Math.max(MIN_STRETCH, stiffening * amplitude * amplitude);
  const [upper, lower] = [Math.sqrt(1 + stretch), Math.sqrt(1 + stretch / 2)];
  return ((upper + lower) / 2 + Math.sqrt(upper * lower)) / 2;
}

/** The half period against amplitude: a Duffing spring's, with a correction in proportion to the amplitude. */
function halfPeriodAt([, small, stiffening = 0, correction = 0]: number[], amplitude: number): number {
  return (small * (1 + correction * amplitude)) / frequencyRatio(stiffening, amplitude);
}

/** What the times' own uncertainties leave in a line's slope. In a short decay the poorly timed ends make it the greater part. */
function slopeVarianceS2({ timeVariancesS2 }: Nodes, weights: number[], covariance: number[][]): number {
  const [withStart, withSlope] = covariance[1];
  return sum(
    weights.map((weight, node) =>
      weight === 0 ? 0 : (weight ** 2 * (withStart + withSlope * node)) ** 2 * timeVariancesS2[node],
    ),
  );
}

/** Fits the times of the turning points, given a smooth amplitude for each node. */
export function fitBackbone(nodes: Nodes, amplitudes: number[]): Backbone | undefined {
  const { timesS, stride } = nodes;
  const stepS = (timesS[timesS.length - 1] - timesS[0]) / (timesS.length - 1);
  const times = timesS.map((timeS) => (timeS - timesS[0]) / stepS);
  // An error in amplitude of one part in a thousand comes with one in phase of a milliradian.
  const weights = nodes.weights.map((weight, node) => weight * Math.abs(amplitudes[node]) * Math.PI * stride);
  const residualsAt = (parameters: number[]) => {
    let time = parameters[0];
    return times.map((measured, node) => {
      if (node > 0) time += halfPeriodAt(parameters, (amplitudes[node - 1] + amplitudes[node]) / 2);
      return weights[node] * (measured - time);
    });
  };
  const line = fitLinear(
    [weights, weights.map((weight, node) => weight * node)],
    times.map((time, node) => time * weights[node]),
  );
  if (!line) return undefined;

  const fits = [line];
  for (let last = line; fits.length < 3 && last.parameters.length + 2 <= nodes.usableCount;) {
    if (fits.length > 1 && !exceedsChance(last.misfit, nodes.usableCount - last.parameters.length)) break;
    const next = fitResiduals(residualsAt, [...last.parameters, 0]);
    if (!next) break;
    fits.push((last = next));
  }
  const fullest = fits[fits.length - 1].parameters;
  const excess = excessVariance(
    residualsAt(fullest).filter((_, node) => weights[node] > 0),
    fullest.length,
  );
  const penalised = fits.map(({ misfit }, terms) => misfit / excess + SIGNIFICANT_GAIN * terms);
  const chosen = fits[penalised.indexOf(Math.min(...penalised))] ?? line;
  const frequencyOf = (halfPeriod: number) => stride / (2 * halfPeriod * stepS);
  const value = frequencyOf(line.parameters[1]);
  const slopeVariance = Math.max(
    excess * line.covariance[1][1],
    slopeVarianceS2(nodes, weights, line.covariance) / stepS ** 2,
  );
  return {
    frequencyHz: { value, u: (value * Math.sqrt(slopeVariance)) / line.parameters[1] },
    stiffening: chosen === line ? 0 : Math.max(MIN_STIFFENING, fits[1].parameters[2]),
    frequencyAtHz: (amplitude) => frequencyOf(halfPeriodAt(chosen.parameters, amplitude)),
  };
}
