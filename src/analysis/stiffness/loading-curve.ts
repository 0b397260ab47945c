import type { Measured } from "../../core/measured.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { sumOfSquares } from "../numerics/statistics.ts";
import { bestLaw, fitContactLaw, type ContactLaw, type CurveSample } from "./contact-law.ts";
import { curveSamples, type Frame } from "./curve-samples.ts";
import type { LoadingBranch } from "./loading-branch.ts";
import { lawsAround, widestThatHolds } from "./local-reading.ts";
import { rangeOf } from "./smoothing.ts";

/** The specimen's position against the load, with the frame's deflection taken out. */
export interface LoadingCurve {
  /** The force reading at no load. */
  zero: Measured;
  greatestLoad: number;
  /** The level at which the cycle begins: above 0 if it is preloaded. */
  startLevel: number;
  /** Fitted from end to end, and whether it describes the curve. */
  law: ContactLaw;
  followsLaw: boolean;
  exponent?: Measured;
  slope?: Measured;
  /** Where the curve meets zero load. */
  contact: Measured;
  /** How much earlier the contact lies if the zero is lower by its uncertainty. */
  contactShift: number;
  /** Position and its derivative in the level, at a level from 0 to 1. */
  readAt(level: number): { position: Measured; compliance?: Measured };
}

/** The scatter about the law, over the deflection, above which the law does not describe the curve. */
const LAW_MISFIT = 0.015;
/** Such a curve is followed by parabolas, which presume nothing about its toe. */
const PARABOLA = 2;
/** Differences between windows below these shares do not matter. */
const TOLERANCE = { position: 0.0005, compliance: 0.002 };

/** The straight line of load on position between 10 and 90 % of the greatest load. */
function slopeOf(samples: CurveSample[], greatestLoad: number): Measured | undefined {
  const start = samples.findIndex(({ level }) => level >= 0.1);
  const end = samples.findLastIndex(({ level }) => level <= 0.9) + 1;
  const middle = start >= 0 && end - start >= 3 ? samples.slice(start, end) : samples;
  const positions = middle.map(({ position }) => position);
  return fitLine(
    positions,
    middle.map(({ level }) => level * greatestLoad),
  )?.slope;
}

/** The root mean square by which the law misses, beyond the noise. */
function scatterAbout(law: ContactLaw, samples: CurveSample[]): number {
  const excess = Math.max(0, law.misfit - samples.length);
  return Math.sqrt(excess / sumOfSquares(samples.map(({ weight }) => weight)));
}

/** Undefined if too few samples carry load. */
export function loadingCurveOf(
  branch: LoadingBranch,
  zero: Measured,
  frame?: Frame,
): LoadingCurve | undefined {
  const greatestLoad = branch.peakForce.value - zero.value;
  const samples = curveSamples(branch, zero.value, frame);
  const whole = bestLaw(samples);
  if (!whole) return undefined;
  const { law, lawExponent, exponent } = whole;

  const travel = rangeOf(samples.map(({ position }) => position));
  const followsLaw = scatterAbout(law, samples) <= LAW_MISFIT * travel;
  const form = followsLaw ? whole : { law, lawExponent: PARABOLA };
  const lawsAt = (level: number) => lawsAround(samples, form, level, branch.noise.force / greatestLoad);
  const positionBy = (laws: ContactLaw[], level: number) =>
    widestThatHolds(
      laws.map((local) => local.positionAt(level)),
      TOLERANCE.position * travel,
    );
  const { value, u } = branch.peakDisplacement;
  const peakAsRead = { value: value - (frame?.deflectionAt(greatestLoad) ?? 0), u };
  const raised = samples.map((sample) => ({ ...sample, level: sample.level + zero.u / greatestLoad }));
  return {
    zero,
    greatestLoad,
    startLevel: (branch.start.force.value - zero.value) / greatestLoad,
    law,
    followsLaw,
    exponent,
    slope: slopeOf(samples, greatestLoad),
    contact: positionBy(lawsAt(0), 0),
    contactShift: law.positionAt(0).value - (fitContactLaw(raised, lawExponent) ?? law).positionAt(0).value,
    readAt(level) {
      // Wide windows say nothing about a curve that follows no law.
      const laws = lawsAt(level).slice(followsLaw ? 0 : -1);
      const compliances = laws.map((local) => local.complianceAt(level)).filter(({ value }) => value > 0);
      const tolerance = TOLERANCE.compliance * (compliances.at(-1)?.value ?? 0);
      return {
        position: level === 1 && !followsLaw ? peakAsRead : positionBy(laws, level),
        compliance: compliances.length > 0 ? widestThatHolds(compliances, tolerance) : undefined,
      };
    },
  };
}
