import type { Point, ToothPoint } from "./conjugate.ts";
import { evenSteps } from "./numerics.ts";
import { forBoth, GEAR_NAMES, type Both, type Pair } from "./pair.ts";
import { pitchCircleOf, type Profiles, type Tooth } from "./profiles.ts";

export const OUTLINE_PARTS = [...GEAR_NAMES, "rack"] as const;

/** A profile to export. A gear's is closed, and the rack's open. */
export interface Outline {
  part: (typeof OUTLINE_PARTS)[number];
  /** A gear's centre, or the point of the rack's pitch line that is at the pitch point. */
  centre: Point;
  points: Point[];
}

/** Points on each tip land and each root land. */
const LAND_STEPS = 6;

/** The pieces of a tooth share their ends, and a land may have no width at all. */
function coincide(first: ToothPoint, second: ToothPoint): boolean {
  return Math.hypot(first.radiusMm / second.radiusMm - 1, first.halfAngleRad - second.halfAngleRad) < 1e-7;
}

/**
 * A run of teeth about the gear's centre, clockwise. Tooth 0 stands on the +y axis, turned clockwise by `turnRad`.
 * A pointed tooth ends where its flanks cross.
 */
function toothRun(tooth: Tooth, teeth: number, first: number, count: number, turnRad = 0): Point[] {
  const side = tooth.filter(({ halfAngleRad }) => halfAngleRad >= 0);
  const [root, tip] = [side[0], side[side.length - 1]];
  const pitchRad = (2 * Math.PI) / teeth;
  const land = (radiusMm: number, fromRad: number, toRad: number) =>
    evenSteps(fromRad, toRad, LAND_STEPS).map((halfAngleRad) => ({ radiusMm, halfAngleRad }));
  const period = [
    ...side.map(({ radiusMm, halfAngleRad }) => ({ radiusMm, halfAngleRad: -halfAngleRad })),
    ...land(tip.radiusMm, -tip.halfAngleRad, tip.halfAngleRad),
    ...side.toReversed(),
    ...land(root.radiusMm, root.halfAngleRad, pitchRad - root.halfAngleRad),
  ].filter((point, index, all) => index + 1 < all.length && !coincide(point, all[index + 1]));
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

/** Three teeth of the rack that meshes with the pinion, to the working depth, in the frame of the mesh. */
function rackOutline(pair: Pair, flank: Point[]): Point[] {
  const { halfAngleRad, radiusMm } = pitchCircleOf(pair, pair.gears[0]);
  const mirrored = flank.map(({ xMm, yMm }) => ({ xMm: -2 * halfAngleRad * radiusMm - xMm, yMm }));
  const space = [...mirrored, ...flank.toReversed()];
  return [-1, 0, 1, 2].flatMap((place) =>
    space.map(({ xMm, yMm }) => ({ xMm: xMm + place * pair.pitchMm, yMm })),
  );
}

/** The whole pinion, wheel and rack, in mesh about the pitch point. */
export function outlinesOf(pair: Pair, { teeth, rack }: Profiles): Outline[] {
  const [pinion, wheel] = meshOutlines(pair, teeth);
  return [
    { part: "pinion", centre: { xMm: 0, yMm: -pair.gears[0].pitchRadiusMm }, points: pinion },
    { part: "wheel", centre: { xMm: 0, yMm: pair.gears[1].pitchRadiusMm }, points: wheel },
    { part: "rack", centre: { xMm: 0, yMm: 0 }, points: rackOutline(pair, rack) },
  ];
}
