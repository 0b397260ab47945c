import type { ToothPoint } from "./conjugate.ts";
import { evenSteps, interpolate } from "./numerics.ts";
import { mateOf, type Both, type Pair, type Side } from "./pair.ts";
import { pitchCircleOf, type Tooth } from "./profiles.ts";

const POSITIONS = 160;
/** Of the mate's flank, counted down from its tip corner. */
const EVERY_NTH_POINT = 6;

/** How deep a point lies in a tooth, along the circle through it; or below the root circle, radially. */
function depthInMm(radii: number[], halfAngles: number[], { radiusMm, halfAngleRad }: ToothPoint): number {
  if (radiusMm > radii[radii.length - 1]) return 0;
  if (radiusMm < radii[0]) return radii[0] - radiusMm;
  return (interpolate(radii, halfAngles, radiusMm) - Math.abs(halfAngleRad)) * radiusMm;
}

/** The greatest depth to which the mate's tooth enters this gear's as they roll through the mesh. */
export function overlapMm(pair: Pair, teeth: Both<Tooth>, side: Side): number {
  const gear = pitchCircleOf(pair, pair.gears[side]);
  const mate = pitchCircleOf(pair, pair.gears[mateOf(side)]);
  const radii = teeth[side].map(({ radiusMm }) => radiusMm);
  const halfAngles = teeth[side].map(({ halfAngleRad }) => halfAngleRad);
  const matePoints = teeth[mateOf(side)].toReversed().filter((_, index) => index % EVERY_NTH_POINT === 0);
  const spanMm = Math.min(2 * pair.pitchMm, (Math.PI / 2) * Math.min(gear.radiusMm, mate.radiusMm));

  let deepestMm = 0;
  for (const travelMm of evenSteps(-spanMm, spanMm, POSITIONS)) {
    for (const { radiusMm, halfAngleRad } of matePoints) {
      const onMateRad = travelMm / mate.radiusMm + mate.halfAngleRad - halfAngleRad;
      const xMm = radiusMm * Math.sin(onMateRad);
      const aboveCentreMm = pair.centreDistanceMm - radiusMm * Math.cos(onMateRad);
      const onGear = {
        radiusMm: Math.hypot(xMm, aboveCentreMm),
        halfAngleRad: gear.halfAngleRad + Math.atan2(xMm, aboveCentreMm) - travelMm / gear.radiusMm,
      };
      deepestMm = Math.max(deepestMm, depthInMm(radii, halfAngles, onGear));
    }
  }
  return deepestMm;
}

/** An overlap under a thousandth of a module is only the error of the profiles' chords. */
export const isInterference = ({ rack }: Pair, depthMm: number) => depthMm > 1e-3 * rack.moduleMm;
