import { pitchReducedRadiusMm } from "./contact.ts";
import type { Both, Pair } from "./pair.ts";

/** What the pinion transmits, and over what width. */
export interface Load {
  torqueNm: number;
  widthMm: number;
  modulusGPa: Both<number>;
  /** K_Hβ, for load that gathers at one end of the teeth. */
  concentrationFactor: number;
  /** K_Hv. */
  dynamicFactor: number;
  /** K_ε. */
  overlapFactor: number;
}

export interface PitchLoading {
  /** M/r_b, along the line of action. */
  normalForceN: number;
  /** q, with the load factors. */
  lineLoadNPerMm: number;
  stressMPa: number;
  /** The same with the tangential load in place of the normal one, which understates the stress. */
  tangential: { lineLoadNPerMm: number; stressMPa: number };
}

export function torqueOfPowerNm(powerKw: number, speedRpm: number): number {
  return (powerKw * 1000) / ((speedRpm * 2 * Math.PI) / 60);
}

/** Between two cylinders whose Poisson's ratio is 0.3. */
function hertzStressMPa(lineLoadNPerMm: number, reducedRadiusMm: number, modulusGPa: Both<number>): number {
  const reducedModulusMPa = (2000 * modulusGPa[0] * modulusGPa[1]) / (modulusGPa[0] + modulusGPa[1]);
  return 0.418 * Math.sqrt((lineLoadNPerMm * reducedModulusMPa) / reducedRadiusMm);
}

const loadFactor = (load: Load) => load.concentrationFactor * load.dynamicFactor * load.overlapFactor;

/** Load and Hertz stress at the pitch point. Elsewhere, multiply the stress by the contact's `stressRatio`. */
export function pitchLoading(pair: Pair, load: Load): PitchLoading {
  const reducedRadiusMm = pitchReducedRadiusMm(pair, pair.workingAngleRad);
  const under = (forceN: number) => {
    const lineLoadNPerMm = (forceN * loadFactor(load)) / load.widthMm;
    return { lineLoadNPerMm, stressMPa: hertzStressMPa(lineLoadNPerMm, reducedRadiusMm, load.modulusGPa) };
  };
  const normalForceN = (1000 * load.torqueNm) / pair.gears[0].baseRadiusMm;
  return {
    normalForceN,
    ...under(normalForceN),
    tangential: under(normalForceN * Math.cos(pair.workingAngleRad)),
  };
}
