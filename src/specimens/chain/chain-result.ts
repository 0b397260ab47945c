import { widened, type Measured } from "../../core/measured.ts";
import type { Run } from "../../kinds/run.ts";
import type { Ringing } from "../../test-kinds/decay/findings.ts";

export interface ChainPoint {
  /** ȳ, the amplitude at mid-span over the span. */
  relativeAmplitude: number;
  absorption: Measured;
  /** Fₐ as the tension gauge measured it at this amplitude. */
  dynamicLoadN?: number;
  /** Each model's ψ here; absent outside the model's range. */
  published?: number;
  energyBalance?: number;
  linkByLink?: number;
}

/** What one pluck says about a chain. */
export interface ChainResult {
  source: "displacement" | "tension";
  /** F₀. */
  staticTensionN?: Measured;
  /** Without a gauge, F₀ is the set-point or else follows from the frequency of the small swings. */
  tensionFrom?: "gauge" | "set-point" | "frequency";
  /** Relative standard uncertainty that every ȳ shares, from the calibration and the span. */
  amplitudeRelativeU?: number;
  peakTensionN?: Measured;
  modalStiffnessNPerM?: Measured;
  /** The ȳ at which ψ is stated, and ψ there if the curve passes it. */
  referenceAmplitude?: number;
  referenceAbsorption?: Measured;
  points: ChainPoint[];
  curve: ChainPoint[];
}

export interface ChainFinding extends Ringing {
  chain?: ChainResult;
}

/** The static tension of a pluck, or else the one that was set. */
export const tensionOf = ({ chain, setPointN }: Run<ChainFinding>) =>
  chain?.staticTensionN?.value ?? setPointN;

/**
 * ψ on a run's pooled curve, interpolated on logarithmic axes; absent beyond its ends. Where the curve slopes,
 * an error in the scale of ȳ is one in ψ, so the run's `amplitudeRelativeU` adds to the uncertainty.
 */
export function absorptionAt(
  curve: ChainPoint[],
  relativeAmplitude: number,
  amplitudeRelativeU = 0,
): Measured | undefined {
  const index = curve.findIndex((point, place) => place > 0 && point.relativeAmplitude <= relativeAmplitude);
  if (index < 0 || relativeAmplitude > curve[0].relativeAmplitude) return undefined;
  const [above, below] = [curve[index - 1], curve[index]];
  const logWidth = Math.log(above.relativeAmplitude / below.relativeAmplitude);
  const logRise = Math.log(above.absorption.value / below.absorption.value);
  const share = Math.log(relativeAmplitude / below.relativeAmplitude) / logWidth;
  const value = below.absorption.value * Math.exp(share * logRise);
  const u = below.absorption.u + share * (above.absorption.u - below.absorption.u);
  return Number.isFinite(value)
    ? widened({ value, u }, (amplitudeRelativeU * logRise) / logWidth)
    : undefined;
}

/** Most plucks pass through it once the first mode swings alone. */
export const USUAL_REFERENCE = 0.01;

export function withReference<Found extends ChainFinding>(
  result: Found,
  referenceAmplitude = USUAL_REFERENCE,
): Found {
  if (!result.chain) return result;
  const { referenceAbsorption: _, ...chain } = result.chain;
  const referenceAbsorption = absorptionAt(chain.curve, referenceAmplitude, chain.amplitudeRelativeU);
  return {
    ...result,
    chain: { ...chain, referenceAmplitude, ...(referenceAbsorption && { referenceAbsorption }) },
  };
}
