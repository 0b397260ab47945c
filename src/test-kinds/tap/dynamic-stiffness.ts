import { scaled, type Measured } from "../../core/measured.ts";
import type { Quantity } from "../../kinds/quantity.ts";
import type { Finding } from "../../kinds/run.ts";

export interface DynamicStiffness {
  /** A tangent stiffness, at the load that was held. */
  dynamicStiffnessNPerUm?: Measured;
}

export const DYNAMIC_STIFFNESS: Quantity<DynamicStiffness> = {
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
};

/** The mass rings on the support and the frame in series, so their compliances add. The frame's is in µm/N. */
export function withDynamicStiffness<Found extends Finding>(
  finding: Found,
  modalNPerM: Measured,
  frameCompliance: Measured = { value: 0, u: 0 },
): Found & DynamicStiffness {
  const { value, u } = scaled(modalNPerM, 1e-6);
  const compliance = 1 / value - frameCompliance.value;
  const complianceU = Math.hypot(u / value ** 2, frameCompliance.u);
  if (compliance > 0)
    return {
      ...finding,
      dynamicStiffnessNPerUm: { value: 1 / compliance, u: complianceU / compliance ** 2 },
    };
  const message =
    "It rings as if it were stiffer than the frame alone. Check the frame's compliance, and tapMassKg or the hammer's calibration.";
  return { ...finding, warnings: [...finding.warnings, { code: "frame-too-soft", message }] };
}
