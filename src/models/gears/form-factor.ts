import { flankPoint, roundingTouch } from "./conjugate.ts";
import { cutterRounding, involutePoint, type BasicRack } from "./involute.ts";
import { boundary } from "./numerics.ts";
import type { Gear } from "./pair.ts";

/** For a load at the tip of the tooth, as in DIN 3990-3 method C. */
export interface FormFactor {
  /** Y_Fa, for the tooth as a cantilever. */
  bending: number;
  /** Y_Sa, for the notch of the fillet. */
  notch: number;
  /** The formula for Y_Sa holds where the section is 2 to 16 fillet radii thick. */
  inRange: boolean;
}

const TANGENT_RAD = Math.PI / 6;

/** The critical section, where the fillet's tangent lies at 30° to the tooth's centre line. */
function criticalSection(rack: BasicRack, gear: Gear) {
  const rounding = cutterRounding(rack, gear);
  const circle = involutePoint(rack, gear, gear.referenceRadiusMm);
  const tangentRad = (normalRad: number) =>
    normalRad - circle.halfAngleRad + roundingTouch(rounding, normalRad).travelMm / circle.radiusMm;
  const normalRad = boundary((angleRad) => tangentRad(angleRad) > TANGENT_RAD, Math.PI / 2, 0);
  const { radiusMm, halfAngleRad } = flankPoint(roundingTouch(rounding, normalRad), circle);

  // The rounding's centre traces a trochoid, and the fillet runs parallel to it.
  const centreDepthMm = -rounding.flankEnd.yMm - rounding.radiusMm * Math.sin(rounding.angleRad);
  const sine = Math.sin(normalRad);
  const trochoidRadiusMm = centreDepthMm ** 2 / (sine * (circle.radiusMm * sine ** 2 + centreDepthMm));
  return {
    thicknessMm: 2 * radiusMm * Math.sin(halfAngleRad),
    heightMm: radiusMm * Math.cos(halfAngleRad),
    filletRadiusMm: rounding.radiusMm + trochoidRadiusMm,
  };
}

/** The root stress is F_t/(b·m) times both factors. */
export function formFactor(rack: BasicRack, gear: Gear): FormFactor {
  const { thicknessMm, heightMm, filletRadiusMm } = criticalSection(rack, gear);
  const tipAngleRad = Math.acos(gear.baseRadiusMm / gear.tipRadiusMm);
  const forceAngleRad = tipAngleRad - involutePoint(rack, gear, gear.tipRadiusMm).halfAngleRad;
  const leverMm = gear.baseRadiusMm / Math.cos(forceAngleRad) - heightMm;

  const stoutness = thicknessMm / leverMm;
  const notchSharpness = thicknessMm / (2 * filletRadiusMm);
  return {
    bending:
      (6 * leverMm * rack.moduleMm * Math.cos(forceAngleRad)) / (thicknessMm ** 2 * Math.cos(rack.angleRad)),
    notch: (1.2 + 0.13 * stoutness) * notchSharpness ** (1 / (1.21 + 2.3 / stoutness)),
    inRange: notchSharpness >= 1 && notchSharpness < 8,
  };
}
