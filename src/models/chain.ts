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
  /** ψ with the rig's own loss, whether in range or not; absent where Fₐ is unknown or not positive. */
  absorption: (chain: Chain, state: ChainState) => number | undefined;
  /** Why the model does not hold here, if it does not. `tensionSlack` widens the range of F₀ by that share. */
  outsideRange: (chain: Chain, state: ChainState, tensionSlack?: number) => string | undefined;
}

/** A tension set to the edge of the range is never measured exactly there. */
export const MEASURED_TENSION_SLACK = 0.02;

/** Both models take the slope of the span to be small. */
export const GREATEST_RELATIVE_AMPLITUDE = 0.03;

/** The energy balance takes the amplitude as steady over a swing, which costs it under 1 % up to this ψ. */
const GREATEST_BALANCED_ABSORPTION = 1;

/** 6π, rounded as the publication's table rounds it. */
const PUBLISHED_FACTOR = 18.9;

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

/** f·d₂/(a·ȳ), which both models share. */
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
    const dynamicLoadN = state.dynamicLoadN ?? fittedDynamicLoadN(chain, state);
    if (dynamicLoadN === undefined) return undefined;
    const staticShare = state.tensionN / (state.tensionN + dynamicLoadN);
    return (32 / Math.PI) * frictionOverAmplitude(chain, state) * staticShare + chain.rigAbsorption;
  },
  outsideRange(chain, state, tensionSlack) {
    if (state.dynamicLoadN === undefined) return published.outsideRange(chain, state, tensionSlack);
    const nearlyStuck = (energyBalance.absorption(chain, state) ?? 0) > GREATEST_BALANCED_ABSORPTION;
    return nearlyStuck ? `the model holds up to ψ = ${GREATEST_BALANCED_ABSORPTION}` : tooSteep(state);
  },
};

export const CHAIN_MODELS = { published, energyBalance };

/** A model's ψ at a measured state; absent outside its range. */
export function absorptionInRange(model: ChainModel, chain: Chain, state: ChainState): number | undefined {
  return model.outsideRange(chain, state, MEASURED_TENSION_SLACK)
    ? undefined
    : model.absorption(chain, state);
}
