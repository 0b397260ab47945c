import { fitLinear } from "../../../numerics/least-squares.ts";
import { sum } from "../../../numerics/statistics.ts";
import { frequencyRatio } from "./backbone.ts";
import {
  fitEnvelope,
  fitsTheNoise,
  SIGNIFICANT_GAIN,
  simplestOf,
  stepsOf,
  type Envelope,
} from "./envelope.ts";
import { cyclesIn, type Nodes } from "./nodes.ts";
import type { DampingLaw, LawPart } from "../../result/decay.ts";

type Kind = LawPart["kind"];
/** Aₖ − Aₖ₊₁, the amplitude lost in one half cycle, against (Aₖ + Aₖ₊₁)/2. */
type Loss = (amplitude: number) => number;

export interface LawFit extends Envelope {
  kinds: Kind[];
  stiffening: number;
}

/** The power of the velocity to which each kind of force is proportional. */
const POWERS: Record<Kind, number> = { coulomb: 0, viscous: 1, quadratic: 2 };
const SINGLES: Kind[][] = [["viscous"], ["coulomb"], ["quadratic"]];
const MIXTURES: Kind[][] = [
  ["viscous", "coulomb"],
  ["viscous", "quadratic"],
  ["coulomb", "quadratic"],
  ["viscous", "coulomb", "quadratic"],
];
/** A part that takes this much of the energy names the law. */
const RULING_SHARE = 0.9;
/** A law that fits clearly worse than a free envelope is still named if its losses are within this share of it. */
const MAX_LOSS_MISMATCH = 0.25;
/** Guards for trial steps of a fit: the least stiffness, as a share, and the slowest convergence worth extrapolating. */
const [MIN_STIFFNESS, MAX_AITKEN_RATIO] = [0.1, 0.7];

/**
 * The work of each force over a half cycle, divided by the spring force that it works against. A spring that stiffens
 * swings faster and gives up less amplitude for the same work.
 */
function lossOf(kinds: Kind[], coefficients: number[], stiffening: number, halfCycles: number): Loss {
  const [dry, viscous, quadratic] = (["coulomb", "viscous", "quadratic"] as const).map(
    (kind) => (coefficients[kinds.indexOf(kind)] ?? 0) / halfCycles,
  );
  if (stiffening === 0) return (amplitude) => dry + amplitude * (viscous + amplitude * quadratic);
  return (amplitude) => {
    const speed = amplitude * frequencyRatio(stiffening, amplitude);
    return (
      (dry + speed * (viscous + speed * quadratic)) /
      Math.max(MIN_STIFFNESS, 1 + stiffening * amplitude * amplitude)
    );
  };
}

/** Each step's loss depends on its own mean amplitude, and is solved for by two substitutions and Aitken's extrapolation. */
function decayFrom(first: number, loss: Loss, { amplitudes: measured, stride }: Nodes): number[] {
  const amplitudes = [first];
  for (let step = 0; step < measured.length - 1; step++) {
    const guess = measured[step] - measured[step + 1];
    const once = stride * loss(amplitudes[step] - guess / 2);
    const twice = stride * loss(amplitudes[step] - once / 2);
    const ratio = (twice - once) / (once - guess);
    amplitudes.push(
      amplitudes[step] - (ratio < MAX_AITKEN_RATIO ? guess + (once - guess) / (1 - ratio) : twice),
    );
  }
  return amplitudes;
}

/** Fits one law to the turning points. On telling dry from viscous friction by them, see Liang and Feeny (1998). */
export function fitLaw(
  nodes: Nodes,
  smooth: Envelope,
  kinds: Kind[],
  stiffening: number,
): LawFit | undefined {
  const lossFor = (coefficients: number[]) => lossOf(kinds, coefficients, stiffening, 2 * cyclesIn(nodes));
  const steps = stepsOf(smooth.amplitudes);
  const columns = kinds.map((kind) => {
    const loss = lossFor(kinds.map((other) => Number(other === kind)));
    return steps.map(({ middle }) => loss(middle));
  });
  const guess = fitLinear(
    columns,
    steps.map(({ fall }) => fall / nodes.stride),
  )?.parameters;
  const amplitudesFor = (first: number, coefficients: number[]) =>
    decayFrom(first, lossFor(coefficients), nodes);
  const envelope = guess && fitEnvelope(nodes, { guess, amplitudesFor });
  return envelope && { ...envelope, kinds, stiffening };
}

/** Every law worth comparing. Mixtures are tried only if no single law fits as well as the smooth envelope. */
export function fitLaws(nodes: Nodes, smooth: Envelope, stiffening: number): LawFit[] {
  const fitAll = (laws: Kind[][]) =>
    [...new Set([0, stiffening])].flatMap((spring) =>
      laws.flatMap((kinds) => fitLaw(nodes, smooth, kinds, spring) ?? []),
    );
  const singles = fitAll(SINGLES);
  const isEnough = (fit: LawFit) =>
    fit.chiSquared < smooth.chiSquared + SIGNIFICANT_GAIN / 2 && fitsTheNoise(fit);
  const fits = singles.some(isEnough) ? singles : [...singles, ...fitAll(MIXTURES)];
  return fits.filter(({ coefficients }) => coefficients.every((coefficient) => coefficient > 0));
}

function partsOf(nodes: Nodes, fit: LawFit, excess: number): LawPart[] {
  const { kinds, coefficients, stiffening } = fit;
  const steps = stepsOf(fit.amplitudes).filter(({ middle }) => middle > 0);
  const works = kinds.map((kind, part) =>
    sum(
      steps.map(
        ({ middle }) =>
          coefficients[part] * middle * (middle * frequencyRatio(stiffening, middle)) ** POWERS[kind],
      ),
    ),
  );
  return kinds.map((kind, part) => {
    const toDecrement = ({ coefficients: changed }: { coefficients: number[] }) => {
      const light = changed[part] / cyclesIn(nodes);
      return kind === "viscous"
        ? 4 * Math.atanh(Math.min(light / 4, 0.99))
        : light * nodes.scale ** (1 - POWERS[kind]);
    };
    return { kind, coefficient: fit.measure(toDecrement, excess), share: works[part] / sum(works) };
  });
}

/** The RMS difference of two envelopes' losses, as a share of the loss, weighted by the energy lost. */
function lossMismatch(fit: Envelope, reference: Envelope): number {
  const fitted = stepsOf(fit.amplitudes);
  const steps = stepsOf(reference.amplitudes);
  const squares = steps.map(({ middle, fall }, step) => middle * fall * (fitted[step].fall / fall - 1) ** 2);
  return Math.sqrt(sum(squares) / sum(steps.map(({ middle, fall }) => middle * fall)));
}

/** Names the simplest law that fits. `excess` scales the noise's variance, and `smooth` is the best fit of any shape. */
export function identifyLaw(nodes: Nodes, fits: LawFit[], smooth: Envelope, excess: number) {
  const undetermined = { law: "undetermined" as DampingLaw, lawParts: [] as LawPart[], fit: undefined };
  if (fits.length === 0) return undetermined;
  const fit = simplestOf(fits, SIGNIFICANT_GAIN * excess);
  const isRival = ({ kinds, chiSquared }: LawFit) =>
    kinds.length === 1 &&
    kinds[0] !== fit.kinds[0] &&
    chiSquared < fit.chiSquared + (SIGNIFICANT_GAIN / 2) * excess;
  if (fit.parameterCount >= nodes.usableCount || fits.some(isRival)) return undetermined;
  if (
    fit.chiSquared > smooth.chiSquared + 2 * SIGNIFICANT_GAIN * excess &&
    lossMismatch(fit, smooth) > MAX_LOSS_MISMATCH
  )
    return undetermined;
  const lawParts = partsOf(nodes, fit, excess).sort((left, right) => right.share - left.share);
  const law: DampingLaw = lawParts[0].share >= RULING_SHARE ? lawParts[0].kind : "mixed";
  return { law, lawParts, fit };
}
