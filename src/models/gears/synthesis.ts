import { formatNumber } from "../../core/number-text.ts";
import { verdict, type Check } from "./check.ts";
import { possibleContactAt, type Contact, type LinePoint } from "./contact.ts";
import { engagementOf, linePointAt, type Engagement } from "./engagement.ts";
import { isInterference, overlapMm } from "./interference.ts";
import { traceLine, type LineDesign } from "./line-of-action.ts";
import { evenSteps, radians } from "./numerics.ts";
import { checkContactRatio, checkTip, USUAL_LIMITS } from "./pair-checks.ts";
import { forBoth, GEAR_NAMES, impossibleGeometry, type Both, type Pair } from "./pair.ts";
import { conjugateProfiles, tipThicknessMm, type Profiles } from "./profiles.ts";

/** The mesh that a composed line of action makes, on the blanks of an involute pair. */
export interface Synthesis {
  design: LineDesign;
  line: LinePoint[];
  engagement: Engagement;
  profiles: Profiles;
  tipThicknessMm: Both<number>;
  checks: Check[];
}

function checkInterference(pair: Pair, { teeth }: Profiles): Check {
  const overlapsMm = forBoth((side) => overlapMm(pair, teeth, side));
  const worse = overlapsMm[0] >= overlapsMm[1] ? 0 : 1;
  if (!isInterference(pair, overlapsMm[worse])) {
    return verdict("interference", "pass", "Rolled through the mesh, the teeth nowhere overlap", "");
  }
  const finding = `Rolled through the mesh, its mate cuts ${formatNumber(overlapsMm[worse], 2)} mm into the ${GEAR_NAMES[worse]}`;
  return verdict("interference", "fail", finding, "Give the line larger radii, or lower the addendum");
}

function checkPitchPoint({ pitchPoint }: Engagement): Check[] {
  const finding = "The line touches the pitch line, so Hertz stress has no bound at the pitch point";
  return pitchPoint
    ? []
    : [verdict("pitch-point", "warn", finding, "Raise pitchAngleDeg for a drive that carries load")];
}

/** Contact, profiles and checks for a line of action. It throws where no flanks can follow the line. */
export function synthesise(pair: Pair, design: LineDesign, limits = USUAL_LIMITS): Synthesis {
  const line = traceLine(pair, design);
  const engagement = engagementOf(pair, line);
  const profiles = conjugateProfiles(pair, line);
  const tipsMm = forBoth((side) => tipThicknessMm(profiles.teeth[side]));
  const remedy = "Give the line larger radii or a smaller pitchAngleDeg";
  const checks = [
    checkContactRatio(engagement.contactRatio, limits, remedy),
    ...forBoth((side) => checkTip(side, tipsMm[side] / pair.rack.moduleMm, limits, remedy)),
    checkInterference(pair, profiles),
    ...checkPitchPoint(engagement),
  ];
  return { design, line, engagement, profiles, tipThicknessMm: tipsMm, checks };
}

/** The contact at one point of a line, were the line to pass through it at other slopes λ. */
export function slopeSweep(pair: Pair, line: LinePoint[], distanceMm: number): Contact[] {
  const [firstMm, lastMm] = [line[0].distanceMm, line[line.length - 1].distanceMm];
  if (distanceMm === 0 || distanceMm < firstMm || distanceMm > lastMm) {
    throw impossibleGeometry(
      `slopeAtMm is ${distanceMm}, but the slope can change only on the line and off the pitch point. ` +
        `Give a distance from ${Math.ceil(firstMm * 100) / 100} to ${Math.floor(lastMm * 100) / 100} mm, other than 0.`,
    );
  }
  const point = linePointAt(line, "distanceMm", distanceMm);
  return evenSteps(-10, 20, 30).flatMap((slopeDeg) => {
    const turnRadPerMm = Math.tan(radians(slopeDeg)) / distanceMm;
    const contact = possibleContactAt(pair, { ...point, turnRadPerMm });
    return contact ? { ...contact, slopeDeg } : [];
  });
}
