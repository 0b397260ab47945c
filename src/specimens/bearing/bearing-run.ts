import type { Stiffness } from "../../analysis/stiffness/types.ts";
import { widened } from "../../core/measured.ts";
import { inRigUnits, type Capture } from "../../kinds/capture.ts";
import { noFinding } from "../../kinds/run.ts";
import type { SpecimenContext } from "../../kinds/specimen-kind.ts";
import type { TestKind } from "../../kinds/test-kind.ts";
import type { Bearing } from "../../models/specimen.ts";
import type { StiffnessFinding } from "../../test-kinds/stiffness/load-cycles.ts";
import { withTangent, type RingingBearing } from "./ringing.ts";

export type BearingFinding = StiffnessFinding & RingingBearing;

/** A secant less certain than this is not worth keeping when the test can be repeated. */
const MAX_RELATIVE_U = 0.1;

/** A lag between the channels may have passed for stiffness. */
const NO_VERDICT_WITH = ["unknown-delay", "loop-reversed", "uncertain-timing"];

/**
 * In a bearing with clearance one ball touches first, and carries a few newtons alone until its neighbours join it.
 * Noise can hide that stretch, which blurs the contact by about this share of the clearance, up to a limit.
 */
const FIRST_BALL = { shareOfClearance: 0.07, maxShareOfDeflection: 0.005 };

function withBlurredContact(cycle: Stiffness): Stiffness {
  const { clearance, secant, greatestLoad, amplitude, curve } = cycle;
  if (!clearance) return cycle;
  const deflectionUm = greatestLoad.value / secant.value;
  const blurUm = Math.min(
    FIRST_BALL.shareOfClearance * Math.abs(clearance.value),
    FIRST_BALL.maxShareOfDeflection * deflectionUm,
  );
  return {
    ...cycle,
    clearance: { value: clearance.value, u: Math.hypot(clearance.u, blurUm) },
    secant: amplitude ? secant : widened(secant, blurUm / deflectionUm),
    curve: curve.map((point) => ({ ...point, secant: widened(point.secant, blurUm / point.deflection) })),
  };
}

function judged(finding: BearingFinding): BearingFinding {
  if (!finding.stiffness) return finding;
  const stiffness = withBlurredContact(finding.stiffness);
  const isVague = stiffness.secant.u > MAX_RELATIVE_U * stiffness.secant.value;
  const repeatBecause =
    finding.repeatBecause ??
    [...finding.warnings, ...stiffness.warnings].find(({ code }) => NO_VERDICT_WITH.includes(code))
      ?.message ??
    (isVague ? "The stiffness is too uncertain. Load further." : undefined);
  return { ...finding, ...(repeatBecause && { repeatBecause }), stiffness };
}

/** A test with the bearing's mass and the frame's give. Load cycles come out in N and µm. */
export function bearingFindings(
  test: TestKind,
  capture: Capture,
  bearing: Bearing,
  { frame }: SpecimenContext,
): BearingFinding[] {
  const { tapMassKg, massRelativeU } = bearing;
  const context = {
    frameCompliance: frame && widened({ value: frame.complianceUmPerKn / 1000, u: 0 }, frame.relativeU),
    massKg: tapMassKg === undefined ? undefined : widened({ value: tapMassKg, u: 0 }, massRelativeU),
  };
  if (test.drive.command === "pluck")
    return test
      .analyse(capture, context)
      .map((found) => withTangent(found, capture, bearing, context.frameCompliance));
  const read = inRigUnits(capture);
  if (read) return test.analyse(read, context).map(judged);
  return [
    noFinding(test.id, capture, "A bearing needs a displacement and a force, each with its unit. Give both."),
  ];
}
