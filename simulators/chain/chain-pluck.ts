import { samplePlant, type PlantSamples, type SamplingOptions } from "../parts/plant.ts";
import { ChainPlant, type ChainOptions } from "./chain-plant.ts";
import { RELEASE_AFTER_S } from "./chain-rig.ts";
import type { TurningPoint } from "./span.ts";

export interface TrueHalfCycle {
  /** √(Aₖ·Aₖ₊₁) over the span. */
  relativeAmplitude: number;
  /** ψ = 4·ln(Aₖ/Aₖ₊₁). */
  absorption: number;
  frequencyHz: number;
}

export interface ChainPluck extends PlantSamples {
  spanM: number;
  releaseS: number;
  /** Exact, on the time base of the samples. */
  turningPoints: TurningPoint[];
  /** From the exact turning points, for every half cycle that crosses the centre. */
  halfCycles: TrueHalfCycle[];
}

/** One pluck as plain arrays (rest, draw, hold, decay, rest), with the truth that an analysis should find. */
export function chainPluck(options: ChainOptions & SamplingOptions = {}): ChainPluck {
  const plant = new ChainPlant(options);
  const samples = samplePlant(plant, [{ kind: "pluck" }], options);
  const releaseS = samples.motionStartsS[0] + RELEASE_AFTER_S;
  const turningPoints = plant.turningPoints.map((point) => ({ ...point, timeS: point.timeS + releaseS }));
  const halfCycles = turningPoints.slice(1).flatMap((to, index) => {
    const from = turningPoints[index];
    if (from.displacementM * to.displacementM >= 0) return [];
    return {
      relativeAmplitude: Math.sqrt(-from.displacementM * to.displacementM) / plant.spanM,
      absorption: 4 * Math.log(-from.displacementM / to.displacementM),
      frequencyHz: 0.5 / (to.timeS - from.timeS),
    };
  });
  return { ...samples, spanM: plant.spanM, releaseS, turningPoints, halfCycles };
}

/** The true ψ at any amplitude, interpolated on logarithmic axes; undefined outside the half cycles. */
export function trueAbsorptionAt({ halfCycles }: ChainPluck, relativeAmplitude: number): number | undefined {
  const index = halfCycles.findIndex((halfCycle) => halfCycle.relativeAmplitude < relativeAmplitude);
  if (index < 1) return undefined;
  const [above, below] = [halfCycles[index - 1], halfCycles[index]];
  const share =
    Math.log(relativeAmplitude / above.relativeAmplitude) /
    Math.log(below.relativeAmplitude / above.relativeAmplitude);
  return above.absorption * (below.absorption / above.absorption) ** share;
}
