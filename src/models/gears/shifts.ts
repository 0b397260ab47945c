import { formatNumber } from "../../core/number-text.ts";
import { codeOf } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import type { Check } from "./check.ts";
import { engagementOf, involuteLine, type Engagement } from "./engagement.ts";
import { involute } from "./involute.ts";
import { evenSteps, leastBy } from "./numerics.ts";
import { checkPair, checkTeeth, USUAL_LIMITS, type MeshLimits } from "./pair-checks.ts";
import { basicRack, impossibleGeometry, involutePair, type Both, type PairDesign } from "./pair.ts";

export const SHIFT_GOALS = ["sliding", "stress"] as const;

/** Equal specific sliding at the two roots, or the least peak of Hertz stress along the line of action. */
export type ShiftGoal = (typeof SHIFT_GOALS)[number];

const COSTS: Record<ShiftGoal, (engagement: Engagement) => number> = {
  sliding: ({ firstContact, lastContact }) =>
    Math.abs(firstContact.specificSliding[0] - lastContact.specificSliding[1]),
  stress: ({ peak }) => peak.stressRatio,
};

/** No usable pair has shifts further than this from an equal split, in modules. */
const SEARCH_REACH = 3;
const FIRST_STEPS = 600;
/** Each refinement narrows the step tenfold, from 0.01 to 10⁻⁸. */
const REFINEMENTS = 6;

/** The sum of the shifts with which the gears mesh without backlash at this centre distance. */
export function shiftSumFor(design: PairDesign, centreDistanceMm: number): number {
  const { angleRad } = basicRack(design);
  const toothSum = design.teeth[0] + design.teeth[1];
  const baseDistanceMm = (design.moduleMm * toothSum * Math.cos(angleRad)) / 2;
  if (centreDistanceMm <= baseDistanceMm) {
    throw impossibleGeometry(
      `A centre distance of ${centreDistanceMm} mm is inside the base circles, which need over ` +
        `${formatNumber(baseDistanceMm, 5)} mm. Raise the centre distance, or lower the module or the teeth.`,
    );
  }
  const workingAngleRad = Math.acos(baseDistanceMm / centreDistanceMm);
  return (toothSum * (involute(workingAngleRad) - involute(angleRad))) / (2 * Math.tan(angleRad));
}

interface Trial {
  pinionShift: number;
  cost: number;
  /** The codes of the checks that it does not pass. */
  faults: string[];
}

const faultsOf = (checks: Check[]) => checks.flatMap(({ status, code }) => (status === "pass" ? [] : code));

function tryShift(design: PairDesign, shift: Both<number>, goal: ShiftGoal, limits: MeshLimits): Trial[] {
  try {
    const pair = involutePair({ ...design, shift });
    const teethFaults = faultsOf(checkTeeth(pair, limits));
    const faults = teethFaults.length > 0 ? teethFaults : faultsOf(checkPair(pair, limits));
    // On an involute mesh both stress and sliding peak at the ends, so one step is enough.
    return [{ pinionShift: shift[0], cost: COSTS[goal](engagementOf(pair, involuteLine(pair, 1))), faults }];
  } catch (error) {
    if (codeOf(error) === "impossible-geometry") return [];
    throw error;
  }
}

const isSound = ({ faults }: Trial) => faults.length === 0;
const inWords = ({ faults }: Trial) => faults.join(", ").replaceAll("-", " ");

function noSoundSplit(centreDistanceMm: number, shiftSum: number, trials: Trial[]) {
  const nearest = trials.length > 0 ? inWords(leastBy(trials, ({ faults }) => faults.length)) : "no flanks";
  return impossibleGeometry(
    `A centre distance of ${centreDistanceMm} mm needs a shift sum of ${formatNumber(shiftSum)}, and no split ` +
      `of it passes every check (${nearest}). Change the centre distance, the teeth or the limits.`,
  );
}

/** Splits the shift sum of a centre distance between the gears, among the splits that pass every check. */
export function chooseShifts(
  design: PairDesign,
  centreDistanceMm: number,
  goal: ShiftGoal,
  limits = USUAL_LIMITS,
): { shift: Both<number>; warnings: Warning[] } {
  const shiftSum = shiftSumFor(design, centreDistanceMm);
  const trialsAround = (middle: number, reach: number, steps: number) =>
    evenSteps(middle - reach, middle + reach, steps).flatMap((pinionShift) =>
      tryShift(design, [pinionShift, shiftSum - pinionShift], goal, limits),
    );
  const cheapest = (trials: Trial[]) => leastBy(trials, ({ cost }) => cost);

  let trials = trialsAround(shiftSum / 2, SEARCH_REACH, FIRST_STEPS);
  if (!trials.some(isSound)) throw noSoundSplit(centreDistanceMm, shiftSum, trials);
  let best = cheapest(trials.filter(isSound));
  for (let refinement = 0; refinement < REFINEMENTS; refinement++) {
    const step = (2 * SEARCH_REACH) / FIRST_STEPS / 10 ** refinement;
    trials = [best, ...trialsAround(best.pinionShift, step, 20)];
    best = cheapest(trials.filter(isSound));
  }

  const unchecked = cheapest(trials);
  const message = `The shifts stop short of the best ${goal}, at a limit: ${inWords(unchecked)}.`;
  return {
    shift: [best.pinionShift, shiftSum - best.pinionShift],
    warnings: isSound(unchecked) ? [] : [{ code: "shifts-limited", message }],
  };
}
