import {
  filletTouches,
  flankPoint,
  rackPoint,
  seenFromWheel,
  type Point,
  type RollingCircle,
  type Rounding,
  type ToothPoint,
  type Touch,
} from "./conjugate.ts";
import { involuteLine } from "./engagement.ts";
import { involutePoint, involuteTooth } from "./involute.ts";
import { evenSteps } from "./numerics.ts";
import { forBoth, type Both, type Gear, type Pair } from "./pair.ts";

/** One side of a tooth, from the root circle up to the tip. The other side is its mirror image. */
export type Tooth = ToothPoint[];

export interface Profiles {
  teeth: Both<Tooth>;
  /** The flank of the rack that generates both, about the pitch point. */
  rack: Point[];
}

/** The least radius left at a cutter's tip, in modules. */
const LEAST_ROUNDING = 0.1;

/** A synthesised tooth is as thick on the pitch circle as the involute one, so there is no backlash either. */
export const pitchCircleOf = ({ rack }: Pair, gear: Gear): RollingCircle =>
  involutePoint(rack, gear, gear.pitchRadiusMm);

/**
 * The tip of the rack that cuts the root. From the deepest contact its flank runs on straight for as long as a
 * rounding would be too wide for the tooth space, but never so far that it undercuts the working flank.
 */
function cutterTip(pair: Pair, gear: Gear, deepest: Touch): { straight: Touch[]; rounding: Rounding } {
  const { angleRad } = deepest;
  const [sine, cosine] = [Math.sin(angleRad), Math.cos(angleRad)];
  const end = rackPoint(deepest);
  const depthMm = Math.max(0, gear.pitchRadiusMm - gear.rootRadiusMm + end.yMm);
  const widthMm = pair.pitchMm / 2 - pitchCircleOf(pair, gear).halfAngleRad * gear.pitchRadiusMm - end.xMm;

  const toFullRoundMm = (depthMm * cosine - widthMm * (1 - sine)) / (1 - sine);
  const toPointMm = (widthMm - LEAST_ROUNDING * pair.rack.moduleMm * cosine) / sine;
  const toUndercutMm = (gear.pitchRadiusMm * sine + deepest.distanceMm) * Math.tan(angleRad);
  const runMm = Math.max(0, Math.min(toFullRoundMm, toPointMm, toUndercutMm));

  const straight = evenSteps(runMm, 0, 8).map((alongMm) => ({
    angleRad,
    distanceMm: deepest.distanceMm - alongMm / Math.tan(angleRad),
    travelMm: deepest.travelMm - alongMm / sine,
  }));
  const radiusMm = Math.min((depthMm - runMm * cosine) / (1 - sine), (widthMm - runMm * sine) / cosine);
  return {
    straight: runMm > 0 ? straight.slice(0, -1) : [],
    rounding: { flankEnd: rackPoint(straight[0]), angleRad, radiusMm: Math.max(0, radiusMm) },
  };
}

/** The contacts that cut the root, from the root circle up to just short of the working flank. */
function rootTouches(pair: Pair, gear: Gear, deepest: Touch): Touch[] {
  const { straight, rounding } = cutterTip(pair, gear, deepest);
  return [...filletTouches(rounding, 24).slice(0, -1), ...straight];
}

/** The profiles that touch along the given line of action. */
export function conjugateProfiles(pair: Pair, line: Touch[]): Profiles {
  const distinct = line.filter(
    (touch, index) => Math.abs(touch.travelMm - (line[index - 1]?.travelMm ?? Infinity)) > 1e-9,
  );
  const touches: Both<Touch[]> = [distinct, distinct.map(seenFromWheel).reverse()];
  const teeth = forBoth((side) => {
    const gear = pair.gears[side];
    const circle = pitchCircleOf(pair, gear);
    return [...rootTouches(pair, gear, touches[side][0]), ...touches[side]].map((touch) =>
      flankPoint(touch, circle),
    );
  });
  return { teeth, rack: distinct.map(rackPoint) };
}

/** The teeth of an involute pair as its basic rack cuts them, undercut included. */
export function involuteProfiles(pair: Pair): Profiles {
  const { rack, gears } = pair;
  return {
    teeth: forBoth((side) => involuteTooth(rack, gears[side], gears[side].tipRadiusMm)),
    rack: involuteLine(pair, 1).map(rackPoint),
  };
}

/** Along the tip circle; negative where the flanks have crossed. */
export function tipThicknessMm(tooth: Tooth): number {
  const { radiusMm, halfAngleRad } = tooth[tooth.length - 1];
  return 2 * radiusMm * halfAngleRad;
}
