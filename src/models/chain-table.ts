import type { Warning } from "../core/warning.ts";
import { CHAIN_MODELS, fittedDynamicLoadN, spanFrequencyHz, type ChainState } from "./chain.ts";
import type { Chain } from "./specimen.ts";

/** The grid of the published calculation. */
export const PUBLISHED_TENSIONS_N = [250, 500, 750, 1000];
export const PUBLISHED_AMPLITUDES = [0.015, 0.02, 0.025, 0.03];

/** What the theory says at one tension and amplitude. */
export interface ChainPrediction extends ChainState {
  /** At small amplitude. */
  frequencyHz: number;
  /** Outside a model's range its value is an extrapolation, and a warning says so. */
  absorption: { published?: number; energyBalance?: number };
  inRange: { published: boolean; energyBalance: boolean };
  warnings: Warning[];
}

export function predictChain(chain: Chain, state: ChainState): ChainPrediction {
  const { published, energyBalance } = CHAIN_MODELS;
  const warnings = [published, energyBalance].flatMap((model) => {
    const reason = model.outsideRange(chain, state);
    if (!reason) return [];
    const outcome = model.absorption(chain, state) === undefined ? "has no value" : "is extrapolated";
    const message = `The ${model.name.toLowerCase()} model is outside its range and ${outcome}: ${reason}.`;
    return { code: "outside-range", message };
  });
  if (chain.breakingLoadKn !== undefined && state.tensionN >= 1000 * chain.breakingLoadKn) {
    warnings.push({ code: "breaks", message: `${chain.name} breaks at ${chain.breakingLoadKn} kN.` });
  }
  return {
    ...state,
    dynamicLoadN: state.dynamicLoadN ?? fittedDynamicLoadN(chain, state),
    frequencyHz: spanFrequencyHz(chain, state.tensionN),
    absorption: {
      published: published.absorption(chain, state),
      energyBalance: energyBalance.absorption(chain, state),
    },
    inRange: {
      published: !published.outsideRange(chain, state),
      energyBalance: !energyBalance.outsideRange(chain, state),
    },
    warnings,
  };
}
