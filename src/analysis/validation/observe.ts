/** Turns stored results into the points that models are judged on. */
import { formatNumber } from "../../core/number-text.ts";
import type { ChainState } from "../../models/chain.ts";
import type { Bearing, Chain, Specimen } from "../../models/specimen.ts";
import type { ResultSet } from "../campaign.ts";
import { forceOf, groupByForce } from "../repeats.ts";
import type { ChainPoint, ChainResult } from "../run-result.ts";
import type { ObservedRun, Point } from "./model.ts";

export type SetOf<Kind extends Specimen> = ResultSet & { specimen: Kind };

export interface ChainConditions extends ChainState {
  chain: Chain;
}

export interface BearingConditions {
  loadN: number;
  bearing: Bearing;
}

/** Neighbouring half cycles share a turning point: too high a one lowers the ψ before it and raises the one after. */
const halfCycleCorrelation = (places: number) => (places === 1 ? -0.5 : 0);

/** A cycle's stiffnesses all come from one fitted curve and one zero. */
const loadCycleCorrelation = () => 0.9;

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

function chainPoint(point: ChainPoint, result: ChainResult, set: SetOf<Chain>): Point<ChainConditions> | [] {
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

/** ψ of every half cycle of every pluck whose tension is known. */
export function observeChain(sets: SetOf<Chain>[]): ObservedRun<ChainConditions>[] {
  const plucks = sets.flatMap((set) => set.results.map((result) => ({ set, result })));
  return groupByForce(plucks, ({ result }) => forceOf(result)).flatMap(({ forceN, items }) =>
    items.flatMap(({ set, result: { run, chain } }) => {
      if (!chain || forceN === undefined) return [];
      return {
        set: set.label,
        run,
        setting: `${formatNumber(forceN, 3)} N`,
        points: chain.points.flatMap((point) => chainPoint(point, chain, set)),
        correlation: halfCycleCorrelation,
        pattern: chain.source === "displacement" ? centreErrorPattern(chain.points) : undefined,
      };
    }),
  );
}

/** The secant stiffness along every load cycle. */
export function observeBearing(sets: SetOf<Bearing>[]): ObservedRun<BearingConditions>[] {
  return sets.flatMap(({ label, calibration = label, specimen: bearing, results }) =>
    results.flatMap(({ run, stiffness }) => {
      if (!stiffness) return [];
      // The uncertainty at the greatest load is nearly all calibration, so all of it is taken as shared.
      const measuredFactor = 1 + stiffness.secant.u / stiffness.secant.value;
      return {
        set: label,
        run,
        setting: bearing.film?.thicknessMm ? `${formatNumber(bearing.film.thicknessMm)} mm film` : "No film",
        points: stiffness.curve.map(({ load, secant }) => {
          const conditions = { loadN: load, bearing };
          const sharedErrors = [{ source: calibration, conditions, measuredFactor }];
          return { at: load, conditions, measured: secant, sharedErrors };
        }),
        correlation: loadCycleCorrelation,
      };
    }),
  );
}
