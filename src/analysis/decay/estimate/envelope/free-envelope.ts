import { fitLinear } from "../../../numerics/least-squares.ts";
import { mean, spreadSample } from "../../../numerics/statistics.ts";
import { fitEnvelope, fitsTheNoise, stepsOf, type Envelope } from "./envelope.ts";
import type { Nodes } from "./nodes.ts";

/** An envelope that assumes no law: the logarithm of each step's loss is a sum of terms in that of its amplitude. */
export interface FreeEnvelope extends Envelope {
  /** Each has a value for every step. The exponential has none. */
  terms: number[][];
}

const MAX_KNEES_TRIED = 20;
/** A further term needs three nodes to spare, and must take χ² below this share. */
const [MIN_SPARE_NODES, MAX_CHI_SQUARED_RATIO] = [3, 0.95];
/** Dry friction can stop a swing at or short of the centre, where there is no logarithm. These shares stand in. */
const FLOORS = { ofFirst: 0.01, ofExponential: 0.05 };

/** One decrement at every amplitude. The coefficient is the logarithm of the whole fall. */
export function fitExponential(nodes: Nodes): FreeEnvelope | undefined {
  const { amplitudes } = nodes;
  const steps = amplitudes.length - 1;
  const halved = amplitudes.findIndex((amplitude) => amplitude < amplitudes[0] / 2);
  const reference = halved > 0 ? halved : steps;
  const envelope = fitEnvelope(nodes, {
    guess: [
      (steps / reference) *
        Math.log(amplitudes[0] / Math.max(amplitudes[reference], FLOORS.ofFirst * amplitudes[0])),
    ],
    amplitudesFor(first, [fall]) {
      const ratio = Math.exp(-fall / steps);
      let amplitude = first / ratio;
      return amplitudes.map(() => (amplitude *= ratio));
    },
  });
  return envelope && { ...envelope, terms: [] };
}

function fitTerms(nodes: Nodes, terms: number[][], guess: number[]): FreeEnvelope | undefined {
  const amplitudesFor = (first: number, coefficients: number[]) => {
    const amplitudes = [first];
    for (let step = 0; step < terms[0].length; step++) {
      let logLoss = 0;
      for (let term = 0; term < terms.length; term++) logLoss += coefficients[term] * terms[term][step];
      amplitudes.push(amplitudes[step] - Math.exp(logLoss));
    }
    return amplitudes;
  };
  const envelope = fitEnvelope(nodes, { guess, amplitudesFor });
  return envelope && { ...envelope, terms };
}

/** A loss that is a power of the amplitude, which covers each pure damping law. */
function fitPowerLaw(nodes: Nodes, exponential: Envelope): FreeEnvelope | undefined {
  const fitted = stepsOf(exponential.amplitudes);
  const levels = stepsOf(nodes.amplitudes).map(({ middle }, step) =>
    Math.log(Math.max(middle, FLOORS.ofExponential * fitted[step].middle)),
  );
  const level = mean(levels);
  const logShare = Math.log(fitted[0].fall / fitted[0].middle);
  return fitTerms(nodes, [levels.map(() => 1), levels.map((each) => each - level)], [logShare + level, 1]);
}

/** Adds the bend or the knee that would gain most, judged on the fit made linear. */
function withBestTerm(nodes: Nodes, envelope: FreeEnvelope): FreeEnvelope | undefined {
  const levels = envelope.terms[1];
  const knees = spreadSample(levels.length - 2, MAX_KNEES_TRIED, (step) => levels[levels.length - 2 - step]);
  const candidates = [
    levels.map((level) => level ** 2),
    ...knees.map((knee) => levels.map((level) => Math.max(0, level - knee))),
  ];
  const { residuals, columns } = envelope.linearised();
  const steps = stepsOf(envelope.amplitudes);
  const chiSquares = candidates.map((term) => {
    let change = 0;
    const column = nodes.weights.map(
      (weight, node) => weight * (node > 0 ? (change += steps[node - 1].fall * term[node - 1]) : 0),
    );
    return fitLinear([...columns, column], residuals)?.misfit ?? Infinity;
  });
  return fitTerms(
    nodes,
    [...envelope.terms, candidates[chiSquares.indexOf(Math.min(...chiSquares))]],
    [...envelope.coefficients, 0],
  );
}

/**
 * Envelopes with ever more terms, from `simplest` on, until one fits as well as the noise allows. Beyond a power law,
 * some nodes are always left over to judge the fit by.
 */
export function refineEnvelope(nodes: Nodes, simplest: FreeEnvelope, maxTerms: number): FreeEnvelope[] {
  const envelopes = [simplest];
  for (let last = simplest; last.terms.length < maxTerms;) {
    const spare = nodes.usableCount - last.parameterCount;
    if (last.terms.length > 0 && (fitsTheNoise(last) || spare < MIN_SPARE_NODES)) break;
    const next = last.terms.length === 0 ? fitPowerLaw(nodes, last) : withBestTerm(nodes, last);
    if (!next || (last.terms.length > 0 && next.chiSquared > MAX_CHI_SQUARED_RATIO * last.chiSquared)) break;
    envelopes.push((last = next));
  }
  return envelopes;
}
