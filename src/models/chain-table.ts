import type { Warning } from "../core/warning.ts";
import {
  byModel,
  CHAIN_MODELS,
  dynamicLoadOf,
  spanFrequencyHz,
  type ChainModelId,
  type ChainState,
} from "./chain.ts";
import type { Chain } from "./specimen.ts";

/** The grid of the published calculation. */
export const PUBLISHED_TENSIONS_N = [250, 500, 750, 1000];
export const PUBLISHED_AMPLITUDES = [0.015, 0.02, 0.025, 0.03];

/** What the theory says at one tension and amplitude. */
export interface ChainPrediction extends ChainState {
  /** At small amplitude. */
  frequencyHz: number;
  /** Outside a model's range its value is an extrapolation, and a warning says so. */
  absorption: Partial<Record<ChainModelId, number>>;
  inRange: Record<ChainModelId, boolean>;
  warnings: Warning[];
}

export function predictChain(chain: Chain, state: ChainState): ChainPrediction {
  const warnings = Object.values(CHAIN_MODELS).flatMap((model) => {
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
    dynamicLoadN: dynamicLoadOf(chain, state),
    frequencyHz: spanFrequencyHz(chain, state.tensionN),
    absorption: byModel((model) => model.absorption(chain, state)),
    inRange: byModel((model) => !model.outsideRange(chain, state)),
    warnings,
  };
}
