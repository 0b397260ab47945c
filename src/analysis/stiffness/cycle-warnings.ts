import type { Measured } from "../../core/measured.ts";
import { formatPercent } from "../../core/percent-text.ts";
import type { Warning } from "../../core/warning.ts";
import { indexOfGreatest, mean } from "../numerics/statistics.ts";
import type { Frame } from "./curve-samples.ts";
import type { LoadRecord } from "./load-record.ts";
import type { LoadingBranch } from "./loading-branch.ts";
import type { LoadingCurve } from "./loading-curve.ts";
import type { Stiffness } from "./types.ts";

/** Shares above which each matter deserves a word. */
const NOTABLE = {
  offset: 0.01,
  preload: 0.05,
  secantU: 0.02,
  tangentU: 0.05,
  frame: 0.5,
  openLoop: 0.02,
  beyondFrame: 1.05,
};
const FEW_MEANS = 15;
/** A polygon with fewer corners than this misses over 2 % of an ellipse. */
const FEW_IN_LOOP = 18;
/** The force is back where it began within this share of the greatest load. */
const SAME_LEVEL = 0.005;
/** A specimen that carries less than this share of its greatest load at its furthest has given way. */
const GAVE_WAY_LEVEL = 0.7;
/** A negative ψ smaller than this is rounding. */
const NEGLIGIBLE_ABSORPTION = 0.001;

type Check = [applies: boolean, code: string, message: string];

const warningsAmong = (checks: Check[]) =>
  checks.filter(([applies]) => applies).map(([, code, message]) => ({ code, message }));

function frameChecks(greatestLoad: number, deflection: number, frame?: Frame): Check[] {
  const frameShare = frame ? 1 / (1 + deflection / frame.deflectionAt(greatestLoad)) : 0;
  return [
    [
      frameShare > NOTABLE.frame,
      "soft-frame",
      `The frame gives ${formatPercent(frameShare)} of the displacement, so the result depends closely on its compliance.`,
    ],
    [
      frame !== undefined && greatestLoad > NOTABLE.beyondFrame * frame.knownUpTo,
      "beyond-reference",
      "The load goes beyond that of the reference run, so the frame's deflection is extrapolated.",
    ],
  ];
}

const energyCheck = (absorption?: Measured): Check => [
  absorption !== undefined && -absorption.value > Math.max(3 * absorption.u, NEGLIGIBLE_ABSORPTION),
  "loop-reversed",
  "The loop gives out energy, which no specimen does. One channel drifts, or lags the other: measure the lag on a blank in Calibrate, or give delayMs in the rig file.",
];

/** How far from its start the displacement ends, beyond what noise explains. */
function openingOf(cycle: LoadRecord, branch: LoadingBranch): number {
  const ends = [mean(cycle.displacement.slice(-branch.quietSize)), ...cycle.displacement.slice(-1)];
  const opening = Math.min(...ends.map((end) => Math.abs(end - branch.start.displacement.value)));
  return opening > 4 * Math.hypot(branch.noise.displacement, branch.start.displacement.u) ? opening : 0;
}

export function cycleWarnings(
  figures: Omit<Stiffness, "warnings">,
  cycle: LoadRecord,
  branch: LoadingBranch,
  curve: LoadingCurve,
  frame?: Frame,
): Warning[] {
  const { secant, tangent, energyLost, absorption, relaxation } = figures;
  const { greatestLoad, startLevel, followsLaw } = curve;
  const deflection = greatestLoad / secant.value;
  const offset = Math.abs(curve.zero.value) / greatestLoad;
  const endLevel = (mean(cycle.force.slice(-branch.quietSize)) - curve.zero.value) / greatestLoad;
  const unloaded = energyLost && Math.abs(endLevel - startLevel) < SAME_LEVEL;
  const opening = unloaded ? openingOf(cycle, branch) / deflection : 0;
  const furthest = indexOfGreatest(cycle.displacement);
  const gaveWay =
    cycle.force[furthest] - curve.zero.value < GAVE_WAY_LEVEL * greatestLoad && !energyLost && !relaxation;

  return warningsAmong([
    [
      !followsLaw,
      "no-contact-law",
      "No power law describes this curve, so it has no exponent, and the secant counts from the start of the cycle or the first touch.",
    ],
    [
      offset > NOTABLE.offset,
      "force-offset",
      "The force does not read zero with no load on. Loads count from that reading.",
    ],
    [
      followsLaw && startLevel > NOTABLE.preload,
      "preloaded",
      `The cycle starts at ${formatPercent(startLevel)} of its greatest load, so the secant rests on an extrapolation. If that is an offset, zero the force.`,
    ],
    [
      secant.u > NOTABLE.secantU * secant.value || tangent.u > NOTABLE.tangentU * tangent.value,
      "uncertain",
      `The secant is uncertain by ${formatPercent(secant.u / secant.value)} and the tangent by ${formatPercent(tangent.u / tangent.value)}. Load more slowly or further.`,
    ],
    [
      branch.force.length < FEW_MEANS,
      "few-samples",
      "Few samples were taken while loading. Load more slowly or sample faster.",
    ],
    ...frameChecks(greatestLoad, deflection, frame),
    [
      opening > NOTABLE.openLoop,
      "open-loop",
      `The displacement ends ${formatPercent(opening)} of the deflection away from its start: a set, backlash or a drifting sensor.`,
    ],
    energyCheck(absorption),
    [
      gaveWay,
      "gave-way",
      "The specimen gave way after the greatest load. The figures describe it up to that load.",
    ],
  ]);
}

export function loopWarnings(
  { secant, absorption, amplitude }: Required<Pick<Stiffness, "secant" | "absorption" | "amplitude">>,
  samples: number,
  opening: number,
  frame?: Frame,
): Warning[] {
  return warningsAmong([
    [
      secant.u > NOTABLE.secantU * secant.value,
      "uncertain",
      `The peak-to-peak stiffness is uncertain by ${formatPercent(secant.u / secant.value)}. Cycle more slowly or further.`,
    ],
    [
      samples < FEW_IN_LOOP,
      "few-samples",
      "Few samples outline the loop, which cuts its area short. Sample faster.",
    ],
    [
      opening > NOTABLE.openLoop,
      "open-loop",
      `The displacement ends ${formatPercent(opening)} of its swing away from its start: creep, a set or a drifting sensor.`,
    ],
    ...frameChecks(secant.value * amplitude.value, amplitude.value, frame),
    energyCheck(absorption),
  ]);
}
