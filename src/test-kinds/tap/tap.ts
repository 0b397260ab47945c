import type { TestContext, TestKind } from "../../kinds/test-kind.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import { RINGING } from "../decay/decay.ts";
import { decayFindings, isNotForWantOfForce, type DecayFinding, type Ringing } from "../decay/findings.ts";
import { DYNAMIC_STIFFNESS, withDynamicStiffness, type DynamicStiffness } from "./dynamic-stiffness.ts";
import { rings } from "./rings.ts";

export interface TapFinding extends Ringing<"tap">, DynamicStiffness {}

function withStiffness(finding: DecayFinding, { massKg, frameCompliance }: TestContext): TapFinding {
  const tap: TapFinding = { ...finding, test: "tap" };
  if (!finding.decay) {
    if (isNotForWantOfForce(finding.warnings)) return tap;
    return { ...tap, repeatBecause: "No ring-down was found. Tap harder, once, with the load held steady." };
  }
  if (massKg)
    return withDynamicStiffness(
      tap,
      modalStiffnessNPerM(massKg, finding.decay.naturalFrequencyHz),
      frameCompliance,
    );
  const message = "Give the specimen's tapMassKg in the rig file to get a stiffness from a tap.";
  return { ...tap, warnings: [...tap.warnings, { code: "no-tap-mass", message }] };
}

export const tap: TestKind<TapFinding> = {
  ...RINGING,
  id: "tap",
  order: 3,
  words: { name: "Tap", run: "tap" },
  drive: { command: "pluck", byHand: () => "tap the shaft once" },
  recognises({ displacement, vibration }) {
    const motion = displacement ?? vibration;
    return motion !== undefined && rings(motion.values.filter(Number.isFinite));
  },
  analyse: (capture, context) =>
    decayFindings(capture, capture.vibration ?? capture.displacement).map((finding) =>
      withStiffness(finding, context),
    ),
  quantities: [DYNAMIC_STIFFNESS, ...RINGING.quantities],
  entry: (result) => ({ ...RINGING.entry(result), dynamicStiffnessNPerUm: result.dynamicStiffnessNPerUm }),
};
