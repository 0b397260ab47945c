/** The energy that a taut chain span loses in its first transverse mode. docs/models.md gives the sources. */
import { formatNumber } from "../core/number-text.ts";
import type { Chain, DynamicLoadFit, Range } from "./specimen.ts";

export interface ChainState {
  /** F₀. */
  tensionN: number;
  /** ȳ, the amplitude at mid-span over the span. */
  relativeAmplitude: number;
  /** Fₐ, where a tension gauge measured it. */
  dynamicLoadN?: number;
}

export interface ChainModel {
  name: string;
  /** Its own standard uncertainty, as a share that all its values have in common. */
  relativeU?: number;
  /** ψ with the rig's own loss, whether in range or not; absent where Fₐ is unknown or not positive. */
  absorption: (chain: Chain, state: ChainState) => number | undefined;
  /** Why the model does not hold here, if it does not. `tensionSlack` widens the range of F₀ by that share. */
  outsideRange: (chain: Chain, state: ChainState, tensionSlack?: number) => string | undefined;
}

/** A tension set to the edge of the range is never measured exactly there. */
export const MEASURED_TENSION_SLACK = 0.02;

/** The models take the slope of the span to be small. */
export const GREATEST_RELATIVE_AMPLITUDE = 0.03;

/** The energy balance takes the amplitude as steady over a swing, which costs it under 1 % up to this ψ. */
const GREATEST_BALANCED_ABSORPTION = 1;

/** 6π, rounded as the publication's table rounds it. */
const PUBLISHED_FACTOR = 18.9;

const GRAVITY_M_PER_S2 = 9.80665;

/** S against η: friction flattens the span's flanks, so its joints turn less than a sine's would. From simulation. */
const SHAPE_FACTORS = [
  [0.015, 0.935],
  [0.03, 0.92],
  [0.05, 0.897],
  [0.07, 0.884],
  [0.1, 0.865],
  [0.14, 0.85],
  [0.17, 0.81],
  [0.25, 0.76],
];
/** Beyond this the chain is about to stick, and the table only keeps a fit of the friction on course. */
const ETA_RANGE = [0.015, 0.14];
/** The table is good to ±0.015, and a pluck off centre lowers it by a few per cent more. */
const SHAPE_RELATIVE_U = 0.02;
/** The formula leaves sag out, which costs it about this share of ψ at most. */
const GREATEST_SAG_SHARE = 0.06;

const NO_FIT = "the chain has no fit k₁…k₆ of its dynamic load";

export function spanM({ pitchMm, joints }: Chain): number {
  return (pitchMm * (joints - 1)) / 1000;
}

/** Small-amplitude frequency of the first mode. */
export function spanFrequencyHz(chain: Chain, tensionN: number): number {
  return Math.sqrt(tensionN / chain.massKgPerM) / (2 * spanM(chain));
}

export function modalMassKg(chain: Chain): number {
  return (chain.massKgPerM * spanM(chain)) / 2;
}

/** What k₁…k₆ multiply to give the peak tension, F₀ + Fₐ. */
export function peakTensionTerms({ tensionN, relativeAmplitude }: ChainState): number[] {
  return [
    1,
    relativeAmplitude,
    tensionN,
    relativeAmplitude ** 2,
    relativeAmplitude * tensionN,
    tensionN ** 2,
  ];
}

/** Fₐ from the chain's fit, in its range or not. */
export function fittedDynamicLoadN({ dynamicLoadFit }: Chain, state: ChainState): number | undefined {
  if (!dynamicLoadFit) return undefined;
  const peakN = peakTensionTerms(state).reduce((sum, term, index) => sum + term * dynamicLoadFit.k[index], 0);
  return peakN > state.tensionN ? peakN - state.tensionN : undefined;
}

/** Fₐ/ȳ² of a sine, from a stated E·A. */
export function stretchN({ axialStiffnessN }: Chain): number | undefined {
  return axialStiffnessN && (axialStiffnessN * Math.PI ** 2) / 4;
}

/** Fₐ as it was measured, or else as E·A gives it. */
function knownDynamicLoadN(
  chain: Chain,
  { dynamicLoadN, relativeAmplitude }: ChainState,
): number | undefined {
  const riseOverSquareN = stretchN(chain);
  return dynamicLoadN ?? (riseOverSquareN && riseOverSquareN * relativeAmplitude ** 2);
}

/** Fₐ from the best source there is. */
export function dynamicLoadOf(chain: Chain, state: ChainState): number | undefined {
  return knownDynamicLoadN(chain, state) ?? fittedDynamicLoadN(chain, state);
}

/** What sag adds to a level span's stiffness, as a share of what F₀ gives: 512·EA·(sag/a)²/π⁴ (Irvine and Caughey, 1974). */
export function sagShare(chain: Chain, tensionN: number, riseOverSquareN: number): number {
  const relativeSag = (chain.massKgPerM * GRAVITY_M_PER_S2 * spanM(chain)) / (8 * tensionN);
  return (2048 * Math.max(0, riseOverSquareN) * relativeSag ** 2) / (Math.PI ** 6 * tensionN);
}

/** η = f·d₂/(a·ȳ), which all the models share. */
function frictionOverAmplitude(chain: Chain, { relativeAmplitude }: ChainState): number {
  return (chain.friction * chain.pinDiameterMm) / 1000 / (spanM(chain) * relativeAmplitude);
}

function outsideFit(fit: DynamicLoadFit, state: ChainState, tensionSlack: number): string | undefined {
  const within = (value: number, [least, greatest]: Range, slack: number) =>
    value >= least * (1 - slack - 1e-9) && value <= greatest * (1 + slack + 1e-9);
  const words = (range: Range) => range.map((bound) => formatNumber(bound)).join(" to ");
  if (!within(state.tensionN, fit.tensionN, tensionSlack)) {
    return `the fit of the dynamic load holds for tensions of ${words(fit.tensionN)} N`;
  }
  if (!within(state.relativeAmplitude, fit.relativeAmplitude, 0)) {
    return `the fit of the dynamic load holds for relative amplitudes of ${words(fit.relativeAmplitude)}`;
  }
  return undefined;
}

function tooSteep({ relativeAmplitude }: ChainState): string | undefined {
  return relativeAmplitude > GREATEST_RELATIVE_AMPLITUDE * (1 + 1e-9)
    ? `the model assumes a relative amplitude of at most ${GREATEST_RELATIVE_AMPLITUDE}`
    : undefined;
}

/** ψ = 18.9·f·d₂/(ȳ·a·K), with K = Fₐ/F₀ from the fit k₁…k₆. */
const published: ChainModel = {
  name: "Published",
  absorption(chain, state) {
    const dynamicLoadN = fittedDynamicLoadN(chain, state);
    if (dynamicLoadN === undefined) return undefined;
    const loadRatio = dynamicLoadN / state.tensionN;
    return (PUBLISHED_FACTOR * frictionOverAmplitude(chain, state)) / loadRatio + chain.rigAbsorption;
  },
  outsideRange({ dynamicLoadFit }, state, tensionSlack = 0) {
    return dynamicLoadFit ? (outsideFit(dynamicLoadFit, state, tensionSlack) ?? tooSteep(state)) : NO_FIT;
  },
};

/** ψ = 32·f·d₂·F₀/(π·a·ȳ·(F₀ + Fₐ)), with the measured Fₐ where there is one. */
const energyBalance: ChainModel = {
  name: "Energy balance",
  absorption(chain, state) {
    const dynamicLoadN = dynamicLoadOf(chain, state);
    if (dynamicLoadN === undefined) return undefined;
    const staticShare = state.tensionN / (state.tensionN + dynamicLoadN);
    return (32 / Math.PI) * frictionOverAmplitude(chain, state) * staticShare + chain.rigAbsorption;
  },
  outsideRange(chain, state, tensionSlack) {
    if (knownDynamicLoadN(chain, state) === undefined)
      return published.outsideRange(chain, state, tensionSlack);
    const nearlyStuck = (energyBalance.absorption(chain, state) ?? 0) > GREATEST_BALANCED_ABSORPTION;
    return nearlyStuck ? `the model holds up to ψ = ${GREATEST_BALANCED_ABSORPTION}` : tooSteep(state);
  },
};

/** S(η), held beyond the ends of its table. */
export function shapeFactor(eta: number): number {
  const index = SHAPE_FACTORS.findIndex(([at]) => at > eta);
  if (index <= 0) return SHAPE_FACTORS[index === 0 ? 0 : SHAPE_FACTORS.length - 1][1];
  const [[lowEta, low], [highEta, high]] = SHAPE_FACTORS.slice(index - 1);
  return low + ((high - low) * (eta - lowEta)) / (highEta - lowEta);
}

/** ψ = S(η)·32·η·(F₀ + Fₐ/3)/(π·(F₀ + Fₐ)). Friction follows the tension of the moment. Derived from simulation. */
const linkByLink: ChainModel = {
  name: "Link by link",
  relativeU: SHAPE_RELATIVE_U,
  absorption(chain, state) {
    const dynamicLoadN = dynamicLoadOf(chain, state);
    if (dynamicLoadN === undefined) return undefined;
    const eta = frictionOverAmplitude(chain, state);
    const tensionShare = (state.tensionN + dynamicLoadN / 3) / (state.tensionN + dynamicLoadN);
    return shapeFactor(eta) * (32 / Math.PI) * eta * tensionShare + chain.rigAbsorption;
  },
  outsideRange(chain, state, tensionSlack) {
    const unknown =
      knownDynamicLoadN(chain, state) === undefined && published.outsideRange(chain, state, tensionSlack);
    if (unknown) return unknown;
    const [least, greatest] = ETA_RANGE;
    const eta = frictionOverAmplitude(chain, state);
    if (!(eta >= least && eta <= greatest))
      return `the model holds for f·d₂/(a·ȳ) of ${least} to ${greatest}`;
    const riseOverSquareN = (dynamicLoadOf(chain, state) ?? 0) / state.relativeAmplitude ** 2;
    return sagShare(chain, state.tensionN, riseOverSquareN) > GREATEST_SAG_SHARE
      ? "the span sags too much at this tension"
      : tooSteep(state);
  },
};

export const CHAIN_MODELS = { published, energyBalance, linkByLink };
export type ChainModelId = keyof typeof CHAIN_MODELS;

/** Something of each model, by its id. */
export function byModel<Value>(of: (model: ChainModel) => Value): Record<ChainModelId, Value> {
  return { published: of(published), energyBalance: of(energyBalance), linkByLink: of(linkByLink) };
}

/** A model's ψ at a measured state; absent outside its range. */
export function absorptionInRange(model: ChainModel, chain: Chain, state: ChainState): number | undefined {
  return model.outsideRange(chain, state, MEASURED_TENSION_SLACK)
    ? undefined
    : model.absorption(chain, state);
}
