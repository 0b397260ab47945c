import type { Point } from "./conjugate.ts";
import { evenSteps } from "./numerics.ts";
import { forBoth, type Both, type Pair } from "./pair.ts";
import { pitchCircleOf, type Tooth } from "./profiles.ts";

/** Points on each tip land and each root land. */
const LAND_STEPS = 6;

/**
 * A run of teeth about the gear's centre, clockwise. Tooth 0 stands on the +y axis, turned clockwise by `turnRad`.
 * A pointed tooth ends where its flanks cross.
 */
export function toothRun(tooth: Tooth, teeth: number, first: number, count: number, turnRad = 0): Point[] {
  const side = tooth.filter(({ halfAngleRad }) => halfAngleRad >= 0);
  const [root, tip] = [side[0], side[side.length - 1]];
  const pitchRad = (2 * Math.PI) / teeth;
  const land = (radiusMm: number, fromRad: number, toRad: number) =>
    toRad - fromRad < 1e-9
      ? []
      : evenSteps(fromRad, toRad, LAND_STEPS)
          .slice(1, -1)
          .map((halfAngleRad) => ({ radiusMm, halfAngleRad }));
  const period = [
    ...side.map(({ radiusMm, halfAngleRad }) => ({ radiusMm, halfAngleRad: -halfAngleRad })),
    ...land(tip.radiusMm, -tip.halfAngleRad, tip.halfAngleRad),
    ...side.toReversed(),
    ...land(root.radiusMm, root.halfAngleRad, pitchRad - root.halfAngleRad),
  ];
  return Array.from({ length: count }, (_, index) => turnRad + (first + index) * pitchRad).flatMap(
    (centreRad) =>
      period.map(({ radiusMm, halfAngleRad }) => ({
        xMm: radiusMm * Math.sin(centreRad + halfAngleRad),
        yMm: radiusMm * Math.cos(centreRad + halfAngleRad),
      })),
  );
}

/** Both gears in the frame of the mesh, with one pair of flanks touching at the pitch point. */
export function meshOutlines(pair: Pair, teeth: Both<Tooth>, mostTeeth = Infinity): Both<Point[]> {
  return forBoth((side) => {
    const gear = pair.gears[side];
    const count = Math.min(gear.teeth, mostTeeth);
    const turnRad = -pitchCircleOf(pair, gear).halfAngleRad;
    const sign = side === 0 ? 1 : -1;
    return toothRun(teeth[side], gear.teeth, -Math.floor(count / 2), count, turnRad).map(({ xMm, yMm }) => ({
      xMm: sign * xMm,
      yMm: sign * (yMm - gear.pitchRadiusMm),
    }));
  });
}
