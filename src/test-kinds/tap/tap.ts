import { scaled, type Measured } from "../../core/measured.ts";
import type { TestContext, TestKind } from "../../kinds/test-kind.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import { RINGING } from "../decay/decay.ts";
import { decayFindings, isNotForWantOfForce, type DecayFinding, type Ringing } from "../decay/findings.ts";
import { rings } from "./rings.ts";

export interface TapFinding extends Ringing<"tap"> {
  /** m·(2π·fₙ)². It is a tangent stiffness, at the load that was held. */
  dynamicStiffnessNPerUm?: Measured;
}

/** The mass rings on the support and the frame in series, so their compliances add. */
function lessFrame(stiffness: Measured, frameCompliance: Measured): Measured | undefined {
  const compliance = 1 / stiffness.value - frameCompliance.value;
  const complianceU = Math.hypot(stiffness.u / stiffness.value ** 2, frameCompliance.u);
  return compliance > 0 ? { value: 1 / compliance, u: complianceU / compliance ** 2 } : undefined;
}

function withStiffness(finding: DecayFinding, { massKg, frameCompliance }: TestContext): TapFinding {
  const tap: TapFinding = { ...finding, test: "tap" };
  const warned = (code: string, message: string) => ({
    ...tap,
    warnings: [...tap.warnings, { code, message }],
  });
  if (!finding.decay) {
    if (isNotForWantOfForce(finding.warnings)) return tap;
    return { ...tap, repeatBecause: "No ring-down was found. Tap harder, once, with the load held steady." };
  }
  if (!massKg) {
    return warned(
      "no-tap-mass",
      "Give the specimen's tapMassKg in the rig file to get a stiffness from a tap.",
    );
  }
  const stiffnessNPerUm = scaled(modalStiffnessNPerM(massKg, finding.decay.naturalFrequencyHz), 1e-6);
  const dynamicStiffnessNPerUm = lessFrame(stiffnessNPerUm, frameCompliance ?? { value: 0, u: 0 });
  if (dynamicStiffnessNPerUm) return { ...tap, dynamicStiffnessNPerUm };
  return warned(
    "frame-too-soft",
    "The mass rings faster than the frame alone would allow. Check tapMassKg and the frame's compliance.",
  );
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
  quantities: [
    {
      label: "dynamic stiffness",
      unit: "N/µm",
      of: (result) => result.dynamicStiffnessNPerUm,
      shown: "list",
      averagedAs: "Dynamic stiffness",
      names: {
        csv: "dynamic stiffness (N/µm)",
        influx: "dynamic_stiffness_n_per_um",
        plan: "dynamicStiffnessNPerUm",
      },
    },
    ...RINGING.quantities,
  ],
  entry: (result) => ({ ...RINGING.entry(result), dynamicStiffnessNPerUm: result.dynamicStiffnessNPerUm }),
};
