import { pitchLoading, type Load } from "./load.ts";
import type { Pair } from "./pair.ts";

/** One value for each of a shaft's two supports. */
export interface AtSupports<Each> {
  a: Each;
  b: Each;
}

/** The pinion's shaft, which is rigid, on supports A and B. */
export interface Shaft {
  spanMm: number;
  /** Along the shaft toward B. Below zero or beyond the span, the gear overhangs. */
  gearFromAMm: number;
  /** γ₀, as built. It is positive where the shaft stands further from the wheel at A than at B. */
  misalignmentMrad: number;
  /** c, for each millimetre of face width. */
  meshStiffnessNPerMmUm: number;
}

export interface GearOnShaft {
  pair: Pair;
  /** Its concentration factor is not used: that is what is being found. */
  load: Load;
  shaft: Shaft;
}

/** What a pair of support stiffnesses does to the mesh. */
export interface Alignment {
  /** γ, with its sign. */
  misalignmentMrad: number;
  /** K_Hβ. */
  concentrationFactor: number;
  /** σ_H at the pitch point. */
  stressMPa: number;
}

/** The share of the tooth force that each support takes. That of an overhung gear's far support is negative. */
export function reactionsN({ pair, load, shaft }: GearOnShaft): AtSupports<number> {
  const { normalForceN } = pitchLoading(pair, load);
  const shareOfB = shaft.gearFromAMm / shaft.spanMm;
  return { a: normalForceN * (1 - shareOfB), b: normalForceN * shareOfB };
}

/** The built-in misalignment, less what the mesh's own moment pulls straight, plus the tilt of unequal deflections. */
function misalignmentMrad(gear: GearOnShaft, stiffnessNPerUm: AtSupports<number>): number {
  const { shaft, load } = gear;
  const { a, b } = stiffnessNPerUm;
  const supportsAgainstTilt = shaft.spanMm ** 2 / (1 / a + 1 / b);
  const meshAgainstTilt = (shaft.meshStiffnessNPerMmUm * load.widthMm ** 3) / 12;
  const reactions = reactionsN(gear);
  // Micrometres over millimetres are milliradians.
  const tiltMrad = (reactions.a / a - reactions.b / b) / shaft.spanMm;
  return shaft.misalignmentMrad / (1 + meshAgainstTilt / supportsAgainstTilt) + tiltMrad;
}

/** From secant stiffnesses, which may be infinite, through misalignment and Petrusevich's K_Hβ to contact stress. */
export function alignmentOn(gear: GearOnShaft, stiffnessNPerUm: AtSupports<number>): Alignment {
  const { pair, load, shaft } = gear;
  const misalignment = misalignmentMrad(gear, stiffnessNPerUm);
  const meanLoadNPerMm = pitchLoading(pair, { ...load, concentrationFactor: 1 }).lineLoadNPerMm;
  const gapUm = load.widthMm * Math.abs(misalignment);
  const slenderness = load.widthMm / (2 * pair.gears[0].pitchRadiusMm);
  const concentrationFactor =
    1 + (0.4 * shaft.meshStiffnessNPerMmUm * gapUm) / meanLoadNPerMm + 0.1 * slenderness ** 2;
  return {
    misalignmentMrad: misalignment,
    concentrationFactor,
    stressMPa: pitchLoading(pair, { ...load, concentrationFactor }).stressMPa,
  };
}
