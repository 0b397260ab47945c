import type { Measured } from "../../core/measured.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import type { Bearing } from "../../models/specimen.ts";
import type { Capture, Finding } from "../capture.ts";
import { decayFindings } from "../decay-finding.ts";
import { extent, median } from "../numerics/statistics.ts";
import { noiseOf, rangeOf, reversals } from "./smoothing.ts";

const SWING = { noises: 8, shareOfRange: 0.1 };
const LEAST_TURNS = 5;
/** The last stretch of a capture, in which a tap has died away and noise has not. */
const END_SHARE = 0.15;

/** A tap swings to both sides of its resting place and dies away. Load cycles go one way, or keep their size. */
export function rings(values: Float64Array): boolean {
  const [least, greatest] = extent(values);
  const range = greatest - least;
  const threshold = Math.min(Math.max(SWING.noises * noiseOf(values), SWING.shareOfRange * range), range / 4);
  const turns = reversals(values, threshold);
  if (turns.length < LEAST_TURNS) return false;
  const rest = median(values);
  const lastSwing = Math.abs(values[turns[turns.length - 2]] - values[turns[turns.length - 3]]);
  const atEnd = rangeOf(values.subarray(Math.floor((1 - END_SHARE) * values.length)));
  return Math.min(greatest - rest, rest - least) > range / 5 && Math.max(lastSwing, atEnd) < range / 2;
}

/** The mass rings on the support and the frame in series, so their compliances add. */
function lessFrame(stiffness: Measured, frameCompliance: Measured): Measured | undefined {
  const compliance = 1 / stiffness.value - frameCompliance.value;
  const complianceU = Math.hypot(stiffness.u / stiffness.value ** 2, frameCompliance.u);
  return compliance > 0 ? { value: 1 / compliance, u: complianceU / compliance ** 2 } : undefined;
}

function withStiffness(finding: Finding, bearing: Bearing | undefined, frameUmPerN: Measured): Finding {
  const tap: Finding = { ...finding, test: "tap" };
  const warned = (code: string, message: string) => ({
    ...tap,
    warnings: [...tap.warnings, { code, message }],
  });
  if (!finding.decay) {
    return { ...tap, repeatBecause: "No ring-down was found. Tap harder, once, with the load held steady." };
  }
  if (bearing?.tapMassKg === undefined) {
    return warned(
      "no-tap-mass",
      "Give the specimen's tapMassKg in the rig file to get a stiffness from a tap.",
    );
  }
  const massKg = { value: bearing.tapMassKg, u: bearing.massRelativeU * bearing.tapMassKg };
  const { value, u } = modalStiffnessNPerM(massKg, finding.decay.naturalFrequencyHz);
  const dynamicStiffnessNPerUm = lessFrame({ value: value / 1e6, u: u / 1e6 }, frameUmPerN);
  if (dynamicStiffnessNPerUm) return { ...tap, dynamicStiffnessNPerUm };
  return warned(
    "frame-too-soft",
    "The mass rings faster than the frame alone would allow. Check tapMassKg and the frame's compliance.",
  );
}

/** Dynamic stiffness m·(2π·fₙ)² of each ring-down. It is a tangent stiffness, at the load that was held. */
export function tapFindings(
  capture: Capture,
  bearing: Bearing | undefined,
  frameUmPerN: Measured,
): Finding[] {
  return decayFindings(capture, capture.vibration ?? capture.displacement).map((finding) =>
    withStiffness(finding, bearing, frameUmPerN),
  );
}
