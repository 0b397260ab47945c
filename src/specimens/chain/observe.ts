/** Turns stored plucks into the points that models are judged on. */
import { groupByForce } from "../../analysis/repeats.ts";
import type { ObservedRun, Point } from "../../analysis/validation/model.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { SetOf } from "../../kinds/theory.ts";
import type { ChainState } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import { tensionOf, type ChainFinding, type ChainPoint, type ChainResult } from "./chain-result.ts";

export type ChainSet = SetOf<Chain, ChainFinding>;

export interface ChainConditions extends ChainState {
  chain: Chain;
}

/** Neighbouring half cycles share a turning point: too high a one lowers the ψ before it and raises the one after. */
const halfCycleCorrelation = (places: number) => (places === 1 ? -0.5 : 0);

/** A full cycle spans four turning points, two at its start and two at its end, and one starts every half cycle. */
const fullCycleCorrelation = (places: number) => [0.25, -0.5, -0.25][places - 1] ?? 0;

/** A chain sticks off centre, so the centre is fitted. Few swings can leave it out by this share of the largest. */
const CENTRE_RELATIVE_U = 0.005;

/** A wrong centre lengthens the swings to one side and shortens the others, so ψ goes up and down in turn. */
function centreErrorPattern(points: ChainPoint[]): number[] {
  const centreU = CENTRE_RELATIVE_U * (points.at(0)?.relativeAmplitude ?? 0);
  return points.map(({ relativeAmplitude, absorption }, index) => {
    // ψ = 4·ln(Aₖ/Aₖ₊₁), and the two amplitudes lie a factor e^(ψ/8) to either side of the point's.
    const shift = (8 * centreU * Math.cosh(absorption.value / 8)) / relativeAmplitude;
    return (-1) ** index * shift;
  });
}

function chainPoint(point: ChainPoint, result: ChainResult, set: ChainSet): Point<ChainConditions> | [] {
  const { staticTensionN, tensionFrom = "gauge", amplitudeRelativeU = 0 } = result;
  if (!staticTensionN) return [];
  const { relativeAmplitude, dynamicLoadN, absorption } = point;
  const conditions = { chain: set.specimen, tensionN: staticTensionN.value, relativeAmplitude, dynamicLoadN };
  const calibration = set.calibration ?? set.label;
  const forceFactor = 1 + staticTensionN.u / staticTensionN.value;
  const pulledHarder = {
    tensionN: conditions.tensionN * forceFactor,
    dynamicLoadN: dynamicLoadN && dynamicLoadN * (tensionFrom === "gauge" ? forceFactor : 1),
  };
  return {
    at: relativeAmplitude,
    conditions,
    measured: absorption,
    sharedErrors: [
      {
        source: `${calibration}: amplitude from ${result.source}`,
        conditions: { ...conditions, relativeAmplitude: relativeAmplitude * (1 + amplitudeRelativeU) },
        measuredFactor: 1,
      },
      {
        source: `${calibration}: tension from ${tensionFrom}`,
        conditions: { ...conditions, ...pulledHarder },
        measuredFactor: 1,
      },
    ],
  };
}

/** Every ψ of every pluck whose tension is known. */
export function observeChain(sets: ChainSet[]): ObservedRun<ChainConditions>[] {
  const plucks = sets.flatMap((set) => set.results.map((result) => ({ set, result })));
  return groupByForce(plucks, ({ result }) => tensionOf(result)).flatMap(({ forceN, items }) =>
    items.flatMap(({ set, result: { run, chain, releaseS } }) => {
      if (!chain || forceN === undefined) return [];
      return {
        set: set.label,
        run,
        setting: `${formatNumber(forceN, 3)} N`,
        points: chain.points.flatMap((point) => chainPoint(point, chain, set)),
        correlation: releaseS === undefined ? halfCycleCorrelation : fullCycleCorrelation,
        pattern:
          chain.source === "displacement" && releaseS === undefined
            ? centreErrorPattern(chain.points)
            : undefined,
      };
    }),
  );
}
